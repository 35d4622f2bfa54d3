"""The Lexicon menu. The rest is loaded only when there is a lexicon."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from app.ui import preferences
from app.ui.actions import Action
from app.ui.review.suggestions import LOOPS_PREFERENCE, Suggestions
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.ui.lexicon.browser import LexiconBrowser
    from app.ui.lexicon.commands import LexiconCommands
    from app.ui.lexicon.live import LiveLexicon
    from app.ui.lexicon.suggester import Suggester

PREFERENCE = "lexicon/chosen"


class LexiconMenu(QObject):
    changed = Signal()  # `live` has read another lexicon

    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.live: LiveLexicon | None = None
        self._commands: LexiconCommands | None = None
        self._browser: LexiconBrowser | None = None
        self._chosen: Path | None = None  # by hand, for documents whose corpus has none
        self.suggester: Suggester | None = None
        self._inspector = window.features["review"].panel.inspector
        self._suggestions: Suggestions = self._inspector.suggestions
        self._suggestions.follow_typing(self._inspector.value)
        self._add_actions()
        self._session.project_changed.connect(self._follow_document)
        window.saved.connect(self._follow_document)  # under another name, it may be in another corpus

    @property
    def commands(self) -> LexiconCommands:
        """Raises UserError if there is no lexicon, and the user makes none."""
        if self.live is None:
            self._find_one()
        if self.live is None:
            raise UserError(tr("There is no lexicon yet: make or open one in the Lexicon menu."))
        if self._commands is None:
            from app.ui.lexicon.commands import LexiconCommands

            self._commands = LexiconCommands(self._window, self.live)
        return self._commands

    @property
    def browser(self) -> LexiconBrowser:
        if self._browser is None:
            from app.ui.lexicon.browser import LexiconBrowser

            self._browser = LexiconBrowser(self._window, self.commands)
        return self._browser

    def create(self) -> None:
        from app.formats.lexicon.folder import SUFFIX, LexiconFolder

        if corpus := self._window.choose_folder(tr("The corpus folder, where the lexicon will lie")):
            path = next((each for each in sorted(corpus.glob(f"[!.]*{SUFFIX}"))), corpus / (tr("lexicon") + SUFFIX))
            self._choose(LexiconFolder.open(path, create=True, with_examples=False).path)

    def open(self) -> None:
        from app.formats.lexicon.folder import SUFFIX, LexiconFolder

        if folder := self._window.choose_folder(tr("The lexicon, or the corpus folder that holds it")):
            path = next(iter(sorted(folder.glob(f"[!.]*{SUFFIX}"))), folder)
            self._choose(LexiconFolder.open(path, with_examples=False).path)

    def _add_actions(self) -> None:
        session, action = self._session, partial(Action, menu="lexicon", needs_document=False)

        for record in (
            action("lexicon.browse", tr("Entries"), lambda: self.browser.present(), keys=("Ctrl+Shift+D",), group=0),
            action(
                "lexicon.look_up",
                tr("Look the selected sign up"),
                lambda: self.browser.look_up(),
                keys=("Ctrl+Shift+E",),
                group=0,
                icon="search",
                enabled=lambda: bool(session.tracks and (session.selection or session.range)),
            ),
            action("lexicon.groups", tr("Unglossed signs that look alike"), lambda: self.browser.group(), group=0),
            action(
                "lexicon.loops",
                tr("Loop an example of each suggestion"),
                self._show_loops,
                group=1,
                checked=preferences.flag(LOOPS_PREFERENCE, True),
            ),
            action(
                "lexicon.add_documents", tr("Add glossed documents…"), lambda: self.commands.add_documents(), group=2
            ),
            action(
                "lexicon.add_videos", tr("Add a folder of sign videos…"), lambda: self.commands.add_videos(), group=2
            ),
            action("lexicon.add_lists", tr("Add a vocabulary or a table…"), lambda: self.commands.add_lists(), group=2),
            action(
                "lexicon.link",
                tr("Link the gloss tiers to the lexicon…"),
                lambda: self.commands.link(),
                group=4,
                icon="link",
            ),
            action("lexicon.export", tr("Export the entries…"), lambda: self.commands.export(), group=4, icon="export"),
            action("lexicon.new", tr("New lexicon…"), self.create, group=7),
            action("lexicon.open", tr("Open a lexicon…"), self.open, group=7, icon="folder"),
        ):
            self._window.add_action(record)

    def _find_one(self) -> None:
        self._follow_document()
        if self.live is None and (last := preferences.text(PREFERENCE)) and not self._session.project:
            self._use(Path(last) if Path(last).is_dir() else None)
        if self.live is None:
            choices = {"new": tr("New lexicon…"), "open": tr("Open a lexicon…"), "cancel": tr("Cancel")}
            detail = tr("A lexicon lies in the corpus folder, and serves every document in it.")
            if (choice := self._window.ask(tr("There is no lexicon here yet."), detail, choices)) != "cancel":
                (self.create if choice == "new" else self.open)()

    def _choose(self, path: Path) -> None:
        self._chosen = path
        self._use(path)
        self.browser.present()

    def _follow_document(self) -> None:
        from app.formats.lexicon.folder import find_lexicon

        if project := self._session.project:
            self._use(find_lexicon(project.path.parent, project.document.conventions) or self._chosen)

    def _use(self, path: Path | None) -> None:
        if self.live and path in (self.live.folder.path, self.live.folder.path / "lexicon.json"):
            return
        if self.live:
            self.live.close()
        if self._browser:
            self._browser.close()
            self._browser.deleteLater()
        if self.suggester:
            self.suggester.panel.hide()
            self.suggester.panel.deleteLater()
        self.live, self.suggester, self._commands, self._browser = None, None, None, None
        self._suggestions.lexicon = None
        if path:
            self._start(path)

    def _start(self, path: Path) -> None:
        from app.ui.lexicon.live import LiveLexicon
        from app.ui.lexicon.suggester import Suggester

        conventions = self._session.document.conventions
        corpus = conventions.path.parent if conventions.path and conventions.lexicon == path else None
        self.live = LiveLexicon(self._window, path, corpus)
        self.live.changed.connect(self.changed)
        self.suggester = self._suggestions.lexicon = Suggester(self._window, self.live)
        self.suggester.panel.picked.connect(self._suggestions.click)
        # Above the field, whose list of completions would hide it.
        column = self._inspector.layout()
        column.insertWidget(column.indexOf(self._inspector.value), self.suggester.panel)
        preferences.remember(PREFERENCE, str(self.live.folder.path))

    def _show_loops(self, are_wanted: bool) -> None:
        preferences.remember(LOOPS_PREFERENCE, are_wanted)
        self._session.suggestions_changed.emit()


def install(window: Workbench) -> LexiconMenu:
    return LexiconMenu(window)

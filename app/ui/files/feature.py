"""The File menu, and files dropped on the window."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction

from app.formats.eaf.etf import LSF_TEMPLATE, apply_template, write_template
from app.formats.exchange.convert import IMPORT_SUFFIXES
from app.formats.project.keeping import replacing
from app.ui.actions import Action
from app.ui.files.opener import DOCUMENT_SUFFIXES, Opener
from app.ui.files.recent import recent_files
from app.ui.files.safeguards import Safeguards
from app.ui.files.versions_dialog import VersionsDialog
from app.ui.files.videos import VideoLinks
from app.ui.files.videos_dialog import VideosDialog
from app.ui.workbench import Workbench
from resources.messages import tr


class FileMenu:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        self.opener = opener = Opener(window)
        self.links = VideoLinks(window)
        self.safeguards = Safeguards(window, opener)
        self._recent: list[QAction] = []
        always = partial(Action, needs_document=False)
        window.add_action(always("file.open", tr("Open…"), opener.choose, "file", ("Ctrl+O",), 0, "open"))
        window.commands.menu("file/recent").aboutToShow.connect(self._list_recent)
        window.commands.add_submenu("file/new", tr("New from a template"), 0)
        window.commands.add_submenu("file/template", tr("Template"), 2)
        new_lsf, add_lsf = partial(self._new_from, LSF_TEMPLATE), partial(self._add_tiers, LSF_TEMPLATE)
        for action in (
            always("file.demo", tr("Synthetic signer"), opener.open_demo, "file/examples", group=0),
            always("file.new_lsf", tr("Signloom's LSF template…"), new_lsf, "file/new", ("Ctrl+N",)),
            always("file.new_other", tr("Another template…"), self._new_from, "file/new"),
            Action("file.save", tr("Save"), opener.save, "file", ("Ctrl+S",), 1, "save"),
            Action("file.save_as", tr("Save as…"), opener.save_as, "file", ("Ctrl+Shift+S",), 1),
            Action(
                "file.restore",
                tr("Restore an earlier version…"),
                self._show_versions,
                "file",
                group=1,
                enabled=self._can_restore,
            ),
            Action("file.videos", tr("Videos…"), self._show_videos, "file", group=2, icon="video"),
            Action("template.add_lsf", tr("Add the tiers of the LSF template"), add_lsf, "file/template"),
            Action("template.add", tr("Add the tiers of a template…"), self._add_tiers, "file/template"),
            Action("template.save", tr("Save these tiers as a template…"), self._save_template, "file/template"),
            Action("file.close", tr("Close"), opener.close, "file", ("Ctrl+W",), 9),
            always("file.quit", tr("Quit"), window.close, "file", ("Ctrl+Q",), 9),
        ):
            window.add_action(action)
        window.files_dropped.connect(self._take_dropped)

    def _list_recent(self) -> None:
        menu = self._window.commands.menu("file/recent")
        for action in self._recent:
            action.deleteLater()
            menu.removeAction(action)
        self._recent = [
            menu.addAction(str(path).replace("&", "&&"), partial(self.opener.open_all, [path]))
            for path in recent_files()
        ]
        if not self._recent:
            self._recent = [menu.addAction(tr("No recent files"))]
            self._recent[0].setEnabled(False)

    def _can_restore(self) -> bool:
        project = self._window.session.project
        return project is not None and self.opener.is_users_own(project)

    def _show_versions(self) -> None:
        assert self._window.session.project is not None
        VersionsDialog(self._window, self._window.session.project).show()

    def _show_videos(self) -> None:
        VideosDialog(self._window, self.links).show()

    def _choose_template(self) -> Path | None:
        return self._window.choose_file(tr("Template"), f"{tr('ELAN templates')} (*.etf *.eaf)")

    def _new_from(self, template: Path | None = None) -> None:
        template = template or self._choose_template()
        if template and (videos := self.links.choose_several(tr("The video to annotate, or those of a dialogue"))):
            self.opener.open_all(videos, template)

    def _add_tiers(self, template: Path | None = None) -> None:
        if template := template or self._choose_template():
            project = self._window.session.project
            assert project is not None
            apply_template(project.document, template)
            project.load_vocabularies()

    def _save_template(self) -> None:
        if path := self._window.choose_target(tr("Template"), "template.etf", f"{tr('ELAN templates')} (*.etf)"):
            with replacing(path) as kept:
                write_template(self._window.session.document, path)
            for note in kept:
                self._window.banner.say(note)
            self._window.notify(tr("Saved {file}", file=path))

    def _take_dropped(self, paths: list[Path]) -> None:
        has_project = self._window.session.project is not None
        if paths[0].suffix.lower() == ".etf":
            (self._add_tiers if has_project else self._new_from)(paths[0])
            return
        if paths[0].suffix.lower() in map(str.lower, IMPORT_SUFFIXES):
            if has_project:
                for path in paths:
                    self._window.features["exchange"].import_file(path)
            else:
                text = tr("Open a video or an ELAN file first, then drop {file} to import it.", file=paths[0].name)
                self._window.warn(text)
            return
        if has_project and not any(path.suffix.lower() in DOCUMENT_SUFFIXES or path.is_dir() for path in paths):
            choices = {"open": tr("Open it"), "add": tr("Add it to this document"), "cancel": tr("Cancel")}
            answer = self._window.ask(tr("What should be done with {file}?", file=paths[0].name), "", choices)
            if answer == "add":
                self.links.add(paths)
            if answer != "open":
                return
        self.opener.open_all(paths)


def install(window: Workbench) -> FileMenu:
    return FileMenu(window)

"""Glossing a page of signs at once: the likely occurrences of an entry, or a group of look-alikes."""

from collections.abc import Generator
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.analysis.lexicon.comparing import DESCRIPTOR, MOST_SIGNS_IN_PROFILE, profile_from
from app.analysis.lexicon.reglossing import glossing
from app.analysis.lexicon.suggesting import Match
from app.analysis.lexicon.unglossed import corpus_documents, unglossed_in
from app.formats.lexicon.lexicon import Lexicon
from app.ui.jobs import Job
from app.ui.lexicon.clips import entry_clip, occurrence_clip
from app.ui.lexicon.commands import LexiconCommands
from app.ui.lexicon.entry_page import PICTURE
from app.ui.loops.page import ClipPage
from app.ui.loops.single import ClipLoop
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count
from trackers.likeness.signers import SignerProfile
from trackers.progress import Progress

Found = tuple[Lexicon, list[list[int]]]


class UnglossedPage(QWidget):
    """Only what is in view is glossed, so a long group takes several pages."""

    job_started = Signal(object)

    def __init__(self, window: Workbench, commands: LexiconCommands) -> None:
        super().__init__()
        self._window, self._commands, self._live = window, commands, commands.live
        self.gloss = ""  # whose occurrences are looked for; empty for groups
        self._signs = Lexicon(self._live.folder.path)
        self._pages: list[tuple[int, list[int]]] = []  # each with its group's rank
        self._struck: set[int] = set()
        self._current, self._group_count = 0, 0
        self._job: Job | None = None
        self.title, self.hint = label(style="heading"), label(style="muted", wrap=True)
        self.page = ClipPage(window, PICTURE, strikable=True)
        self.page.setAccessibleName(tr("Unglossed signs"))
        self.page.struck_changed.connect(self._follow_striking)
        self.previous_button = button(tr("Previous page"), partial(self._turn, -1), "previous")
        self.next_button = button(tr("Next page"), partial(self._turn, 1), "next")
        self.accept_button = button("", self._accept, primary=True)
        self.page.chosen.connect(lambda _: self.accept_button.click())
        column = QVBoxLayout(self)
        column.addLayout(row_of((self.title, 1), button(tr("Group the look-alikes"), self.search, "grid")))
        column.addWidget(self.hint)
        self.model = ClipLoop(window, "")  # an example of the entry
        self.model.setFixedSize(PICTURE)
        self.model.hide()
        pictures = row_of(self.model, (self.page, 1))
        pictures.setAlignment(self.model, Qt.AlignmentFlag.AlignTop)
        column.addLayout(pictures, 1)
        column.addLayout(row_of(self.previous_button, self.next_button, None, self.accept_button))
        self._show(tr("Here you can gloss a page of signs at once."))

    def search(self, gloss: str = "") -> None:
        """For an entry's occurrences; without a gloss, for groups."""
        self._window.finish_typing()
        ranker, opened = self._live.ready.ranker, self._live.open_document()
        lexicon, corpus, is_ours = ranker.lexicon, self._live.corpus, self._live.takes_document
        entry = lexicon.rank_of(gloss)

        def work() -> Generator[Progress, None, Found]:
            closed = [each for each in corpus_documents(lexicon, corpus) if not opened or each != opened.path]
            changes = yield from unglossed_in(lexicon, closed)
            signs = Lexicon(lexicon.path, [*changes, *([opened.unglossed(lexicon)] if opened and is_ours else [])])
            if not len(signs.rows):
                return signs, []
            groups = ranker.groups_in(signs) if entry is None else [ranker.likeliest_of(entry, signs)]
            return signs, [group.tolist() for group in groups if len(group)]

        if self._job:
            self._job.cancel()
        self.gloss, self._pages = gloss, []
        self.model.setVisible(entry is not None)
        self.model.play(None if entry is None else entry_clip(lexicon, Match(entry)))
        self._show(tr("Searching…"))
        self._job = self._window.run_job(tr("Searching the unglossed signs"), work, self._take, outlives_project=True)
        self.destroyed.connect(self._job.cancel)
        self.job_started.emit(self._job)

    def _take(self, found: Found) -> None:
        self._signs, groups = found
        self.page.show_clips([occurrence_clip(self._signs, group[0]) for group in groups[:1]])  # for a tile's size
        size, self._struck, self._current, self._group_count = self.page.capacity, set(), 0, len(groups)
        self._pages = [
            (rank, group[first : first + size])
            for rank, group in enumerate(groups)
            for first in range(0, len(group), size)
        ]
        nothing = tr("No unglossed sign was found. Only the recordings that are tracked are searched.")
        self._show(tr("No unglossed signs look alike.") if len(self._signs.rows) and not self.gloss else nothing)
        self.page.setFocus()

    def _numbers(self) -> list[int]:
        return self._pages[self._current][1] if self._pages else []

    def _kept(self) -> list[int]:
        return [number for number in self._numbers() if number not in self._struck]

    def _show(self, placeholder: str = "") -> None:
        numbers = self._numbers()
        self.page.placeholder = placeholder
        struck = [row for row, number in enumerate(numbers) if number in self._struck]
        self.page.show_clips([occurrence_clip(self._signs, number) for number in numbers], struck)
        hints = [tr("Click those that are another sign, to strike them out.")] if numbers else []
        if self.gloss:
            self.title.setText(tr("The unglossed signs most like “{gloss}”", gloss=self.gloss))
        elif numbers:
            rank = self._pages[self._current][0] + 1
            self.title.setText(tr("Group {rank} of {count}", rank=rank, count=self._group_count))
            hints += [tr("Most like: {glosses}.", glosses=", ".join(like))] if (like := self._likeliest()) else []
        else:
            self.title.setText(tr("Unglossed signs"))
        self.hint.setText(" ".join(hints))
        self.previous_button.setEnabled(bool(numbers) and self._current > 0)
        self.next_button.setEnabled(self._current + 1 < len(self._pages))
        self._follow_striking()

    def _likeliest(self) -> list[str]:
        ranker, number = self._live.ready.ranker, self._numbers()[0]
        sign = self._signs.description(number, DESCRIPTOR)
        matches = [] if sign is None else ranker.rank([sign], self._profile_of(number))
        return [ranker.lexicon.entries[match.entry].gloss for match in matches]

    def _profile_of(self, number: int) -> SignerProfile | None:
        own = self._signs.examples_with("signer", self._signs.example(number).signer)[:MOST_SIGNS_IN_PROFILE]
        return profile_from(self._signs.descriptions(own))

    def _follow_striking(self) -> None:
        numbers = self._numbers()
        self._struck = self._struck - set(numbers) | {numbers[row] for row in self.page.struck}
        self.accept_button.setText(tr_count("Gloss {count} sign…", "Gloss {count} signs…", len(self._kept())))
        self.accept_button.setEnabled(bool(self._kept()))

    def _turn(self, step: int) -> None:
        self._current += step
        self._show()

    def _accept(self) -> None:
        signs, page = list(map(self._signs.example, self._kept())), self._pages[self._current]
        plan = partial(glossing, self._commands.lexicon, self._live.corpus, signs)
        explanation = tr("These signs get the gloss, and those that are proposals are accepted.")
        dialog = self._commands.preview(tr("Gloss many signs"), explanation, plan, self.gloss)
        dialog.committed.connect(partial(self._drop, page))
        if self.gloss:
            dialog.start_preview()

    def _drop(self, page: tuple[int, list[int]], *_: object) -> None:
        self._pages = [each for each in self._pages if each is not page]
        self._current = max(min(self._current, len(self._pages) - 1), 0)
        self._show(tr("No page is left."))

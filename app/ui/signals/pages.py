"""A page of looping close-ups of one kind of signal: the expert strikes out the wrong ones and accepts the rest."""

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut
from PySide6.QtWidgets import QComboBox, QDialog, QVBoxLayout

from app.analysis.nonmanual import TIERS
from app.analysis.review.bulk import decide_page, signals_by_source
from app.document import Change, Proposal
from app.ui.editing.texts import percent_text
from app.ui.loops.clips import Clip
from app.ui.loops.page import ClipPage
from app.ui.player.clock_text import clock_text
from app.ui.player.framings import close_box, shot_of
from app.ui.player.tier_video import signer_shown
from app.ui.player.transport import rate_text
from app.ui.widgets import button, label, refill, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

CONTEXT_MS = 240  # a signal is a change, which shows only against what came before
PICTURE = QSize(146, 126)
SIZE = QSize(1130, 720)


class SignalPages(QDialog):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.setWindowTitle(tr("Non-manual signals"))
        self.proposals: list[Proposal] = []  # those of the page
        self._groups: dict[str, list[Proposal]] = {}
        self._first = 0  # the page's place in its group
        self._struck: set[str] = set()  # kept over a change of page, and over an undo
        self.kinds, self.rates = QComboBox(), QComboBox()
        self.page = ClipPage(window, PICTURE, strikable=True)
        self.place, self.outcome = label(style="muted"), label(wrap=True)
        self.previous = button(tr("Previous page"), lambda: self._turn(-1), "previous")
        self.next = button(tr("Skip this page"), lambda: self._turn(1), "next")
        self.examine = button(tr("Open in the editor"), self._examine, "edit")
        self.undo = button(tr("Undo"), self._undo, "undo")
        self.confirm = button("", self._decide, primary=True)
        self._lay_out()
        self._refilling = QTimer(self, singleShot=True, interval=0)
        self._refilling.timeout.connect(self._read_again)
        self.kinds.activated.connect(self._choose_kind)
        self.rates.activated.connect(lambda: setattr(self.page.clock, "rate", self.rates.currentData()))
        self.page.struck_changed.connect(self._note_struck)
        self.page.loaded.connect(self._show_state)
        self._session.document_changed.connect(self._follow)
        self._session.project_changed.connect(self.hide)
        window.closing.connect(self.hide)
        for keys, control in (
            (("Return", "Enter"), self.confirm),
            (("PgUp",), self.previous),
            (("PgDown",), self.next),
            (("E",), self.examine),
            (("Ctrl+Z",), self.undo),
        ):
            shortcut = QShortcut(self)
            shortcut.setAutoRepeat(False)
            shortcut.setKeys([QKeySequence(key) for key in keys])
            shortcut.activated.connect(control.click)
            control.setToolTip(QKeySequence(keys[-1]).toString(QKeySequence.SequenceFormat.NativeText))
            control.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def begin(self) -> None:
        """On the kind of the current proposal, or else of the tier under review."""
        session = self._session
        session.playback.pause()
        self.show()
        self.raise_()
        self.activateWindow()
        self._struck.clear()
        self.outcome.clear()
        self._read_again()
        tier = current.tier if (current := session.current) else session.queue.scope.tier
        if source := next((source for source, group in self._groups.items() if group[0].tier == tier), None):
            self.kinds.setCurrentIndex(self.kinds.findData(source))
        self._choose_kind()

    def _lay_out(self) -> None:
        self.kinds.setAccessibleName(tr("What to review"))
        self.kinds.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.kinds.setMaxVisibleItems(26)
        self.rates.setAccessibleName(tr("Playback speed"))
        refill(self.rates, [*((rate_text(rate), rate) for rate in (1.0, 0.5, 0.25)), (tr("Still"), 0.0)])
        self.page.placeholder = tr("Everything is reviewed")
        hint = label(
            tr("Strike out the wrong ones: a click, or the arrows and Space. Enter accepts the rest."), "muted", True
        )
        column = QVBoxLayout(self)
        column.addLayout(row_of(self.kinds, (hint, 1), self.rates))
        column.addWidget(self.page, 1)
        column.addLayout(
            row_of(self.previous, self.next, self.place, (self.outcome, 1), self.examine, self.undo, self.confirm)
        )
        self.resize(SIZE.boundedTo(self.screen().availableSize() - QSize(20, 40)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refilling.start()

    def _follow(self, change: Change) -> None:
        if self.isVisible() and (change.proposals or change.structure):
            self._refilling.start()

    def _read_again(self) -> None:
        self._refilling.stop()
        before, self._groups = self.kinds.currentData(), signals_by_source(self._session.document)
        refill(self.kinds, ((f"{self._name(group[0])}  ({len(group)})", key) for key, group in self._groups.items()))
        if self.kinds.currentData() != before or self._first >= len(self._group):
            self._first = 0
        self._fill()

    def _name(self, proposal: Proposal) -> str:
        kind = tr(TIERS[proposal.kind])
        return f"{signer_shown(self._session, proposal).label} – {kind}" if len(self._session.signers) > 1 else kind

    @property
    def _group(self) -> list[Proposal]:
        return self._groups.get(self.kinds.currentData(), [])

    def _fill(self) -> None:
        """Only as many as are in view, so that nothing is accepted unseen."""
        count = self.page.capacity
        proposals = self._group[self._first : self._first + count]
        if proposals != self.proposals or not self.page.clips:
            self.proposals = proposals
            self.page.upcoming = list(map(self._clip, self._group[self._first + count : self._first + 2 * count]))
            struck = [row for row, proposal in enumerate(proposals) if proposal.id in self._struck]
            self.page.show_clips(list(map(self._clip, proposals)), struck)
            self.page.go_to(0)
        elif (struck := [row for row, each in enumerate(proposals) if each.id in self._struck]) != sorted(
            self.page.struck
        ):
            self.page.show_clips(self.page.clips, struck)
        self._show_state()

    def _clip(self, proposal: Proposal) -> Clip:
        signer = signer_shown(self._session, proposal)
        caption = " · ".join(
            filter(None, (clock_text(proposal.start)[:-2], proposal.value or percent_text(proposal.confidence)))
        )
        if (video := self._session.video_of(signer)) is None:
            return Clip(None, caption=caption)
        start, end = proposal.start, proposal.end
        box = close_box(self._session, signer, video, start - CONTEXT_MS, end + CONTEXT_MS, shot_of(proposal))
        return Clip(video.path, start + video.origin_ms, end + video.origin_ms, box, CONTEXT_MS, caption)

    def _show_state(self) -> None:
        count, struck, total = len(self.proposals), len(self.page.struck), len(self._group)
        self.confirm.setText(tr("Accept {kept}, reject {struck}", kept=count - struck, struck=struck))
        self.confirm.setEnabled(count > 0 and all(map(self.page.reel, range(count))))
        self.previous.setEnabled(self._first > 0)
        self.next.setEnabled(self._first + count < total or len(self._groups) > 1)
        self.examine.setEnabled(count > 0)
        self.undo.setEnabled(self._session.document.history.can_undo)
        place = tr("{first} to {last} of {count}", first=self._first + 1, last=self._first + count, count=total)
        self.place.setText(place if count else "")

    def _note_struck(self) -> None:
        self._struck -= {proposal.id for proposal in self.proposals}
        self._struck |= {self.proposals[row].id for row in self.page.struck}
        self._show_state()

    def _choose_kind(self) -> None:
        self._first = 0
        self._fill()
        self.page.setFocus()

    def _turn(self, pages: int) -> None:
        """Past the last page of a kind comes the next kind."""
        self._first = max(self._first + pages * self.page.capacity, 0)
        if self._first >= len(self._group):
            self._first = 0
            self.kinds.setCurrentIndex((self.kinds.currentIndex() + 1) % self.kinds.count())
        self._fill()

    def _decide(self) -> None:
        if self._refilling.isActive():  # the page on show is no longer the document's
            return
        acceptance = decide_page(self._session.document, self.proposals, self._struck)
        text = tr(
            "Accepted: {accepted}. Rejected: {rejected}.",
            accepted=len(acceptance.annotations),
            rejected=len(self.page.struck),
        )
        left = len(self.proposals) - len(acceptance.annotations) - len(self.page.struck)
        if left:
            text = tr_count(
                "{count} stays to review: {cause}",
                "{count} stay to review: {cause}",
                left,
                cause=acceptance.refusals[0],
            )
        self.outcome.setText(text)
        self._first += left
        self._read_again()

    def _undo(self) -> None:
        """Shows the page that comes back."""
        before = {proposal.id for group in self._groups.values() for proposal in group}
        self._window.run_command("edit.undo")
        self.outcome.clear()
        self._read_again()
        for source, group in self._groups.items():
            if restored := [place for place, proposal in enumerate(group) if proposal.id not in before]:
                self.kinds.setCurrentIndex(self.kinds.findData(source))
                self._first = restored[0]
                self._fill()
                break

    def _examine(self) -> None:
        self.hide()
        self._session.go_to(self.proposals[max(self.page.currentIndex().row(), 0)])
        self._session.review_requested.emit()

"""Puts the review in the window, with its keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt

from app.analysis.review import reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.decisions import Acceptance, other_hand
from app.document import Proposal, Status
from app.ui.actions import Action
from app.ui.review.dialogs import RedirectDialog, ThresholdDialog, report
from app.ui.review.loop import Loop
from app.ui.review.panel import ReviewPanel
from app.ui.timeline.pointer import context_menus
from app.ui.workbench import Workbench
from resources.messages import tr

# On AZERTY the digits need Shift, so their unshifted signs are bound too.
SUGGESTION_KEYS = (("1", "&"), ("2", "É"), ("3", '"'), ("4", "'"), ("5", "("))


class Review:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.loop = Loop(self._session)
        self.panel = ReviewPanel(workbench)
        workbench.add_dock("review", tr("Proposals"), self.panel, "side")
        self._add_decisions()
        self._add_suggestions()
        for name in ("accept_above", "redirect", "loop"):
            self.panel.more.addAction(workbench.commands[f"review.{name}"])
        self.panel.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.panel.list.customContextMenuRequested.connect(self._pop_up)
        self.panel.list.picked.connect(lambda item: self._do(Cursor.go_to, item))
        self._session.review_requested.connect(self.start)

    def start(self) -> None:
        self._workbench.show_dock("review")
        self._workbench.focus_partition()
        self._do(reviewing.start)

    def accept(self, tier: str | None = None) -> None:
        self._do(reviewing.accept, tier)

    def _do(self, operation: Callable[..., Acceptance | None], *arguments: object) -> None:
        if acceptance := operation(self._session, *arguments):
            report(self._workbench, acceptance)
        self.loop.play()

    def _add_decisions(self) -> None:
        workbench, session = self._workbench, self._session

        def add(
            name: str, text: str, run: Callable[[], object], group: int, enabled: Callable[[], bool], *keys: str
        ) -> None:
            workbench.add_action(Action(f"review.{name}", text, run, "review", keys, group, enabled=enabled))

        def has_pending() -> bool:
            return session.document.count_proposals(status=Status.PENDING) > 0

        def has_work() -> bool:
            return has_pending() or isinstance(session.current, Proposal)

        def is_two_handed() -> bool:
            return other_hand(session.document, session.current) is not None

        both, reject, restore, step = (
            partial(self._do, operation)
            for operation in (reviewing.accept_both_hands, reviewing.reject, reviewing.restore, reviewing.step)
        )
        add("accept", tr("Accept and move on"), self.accept, 0, has_work, "Enter", "Return")
        add("accept_both", tr("Accept for both hands"), both, 0, is_two_handed, "B")
        add("reject", tr("Reject and move on"), reject, 0, lambda: bool(session.selection), "Del", "Backspace")
        add("restore", tr("Restore the rejected proposal"), restore, 0, self._is_on_rejected)
        add("next", tr("Next proposal"), step, 1, has_work, "Tab")
        add("previous", tr("Previous proposal"), partial(step, True), 1, has_work, "Shift+Tab")
        add(
            "accept_above", tr("Accept all above a confidence…"), lambda: ThresholdDialog(workbench).open(), 3, has_work
        )
        add("redirect", tr("Send proposals to another tier…"), lambda: RedirectDialog(workbench).open(), 3, has_pending)
        text, loop = tr("Loop the current proposal"), self.loop
        workbench.add_action(Action("review.loop", text, loop.set_wanted, "review", group=4, checked=loop.is_wanted))

    def _is_on_rejected(self) -> bool:
        current = self._session.current
        return isinstance(current, Proposal) and current.status is Status.REJECTED

    def _add_suggestions(self) -> None:
        self._workbench.commands.add_submenu("review/suggestions", tr("Take a suggested gloss"), 2)
        for rank, keys in enumerate(SUGGESTION_KEYS):
            self._workbench.add_action(
                Action(
                    f"review.suggestion_{rank + 1}",
                    tr("Suggestion {rank}", rank=rank + 1),
                    partial(self.panel.inspector.suggestions.pick, rank),
                    "review/suggestions",
                    keys,
                    enabled=lambda: len(self._session.selection) == 1,
                )
            )

    def _pop_up(self, point: QPoint) -> None:
        if item := self._session.current:
            context_menus.pop_up_on_item(self._workbench, item, self.panel.list.viewport().mapToGlobal(point))


def install(workbench: Workbench) -> Review:
    return Review(workbench)

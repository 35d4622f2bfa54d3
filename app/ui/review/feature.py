"""Puts the review in the window, with its keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt

from app.document import Proposal, Status
from app.ui.actions import Action
from app.ui.editing.items import current_item
from app.ui.review.dialogs import RedirectDialog, ThresholdDialog
from app.ui.review.panel import ReviewPanel
from app.ui.review.reviewer import Reviewer
from app.ui.timeline.pointer import context_menus
from app.ui.workbench import Workbench
from resources.messages import tr

# On AZERTY the digits need Shift, so their unshifted signs are bound too.
SUGGESTION_KEYS = (("1", "&"), ("2", "É"), ("3", '"'), ("4", "'"), ("5", "("))


class Review:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.reviewer = Reviewer(workbench)
        self.panel = ReviewPanel(workbench, self.reviewer)
        workbench.add_dock("review", tr("Proposals"), self.panel, "side")
        self._add_decisions()
        self._add_suggestions()
        for name in ("accept_above", "redirect", "loop"):
            self.panel.more.addAction(workbench.commands[f"review.{name}"])
        self.panel.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.panel.list.customContextMenuRequested.connect(self._pop_up)
        self._session.review_requested.connect(self.start)

    def start(self) -> None:
        self._workbench.show_dock("review")
        self._workbench.focus_partition()
        self.reviewer.start()

    def accept(self, tier: str | None = None) -> None:
        self.reviewer.accept(tier)

    def _add(
        self,
        name: str,
        text: str,
        run: Callable[[], object],
        keys: tuple[str, ...],
        group: int,
        enabled: Callable[[], bool],
    ) -> None:
        self._workbench.add_action(Action(f"review.{name}", text, run, "review", keys, group, enabled=enabled))

    def _add_decisions(self) -> None:
        workbench, reviewer, add = self._workbench, self.reviewer, self._add

        def has_work() -> bool:
            return reviewer.has_work or isinstance(current_item(self._session), Proposal)

        add("accept", tr("Accept and move on"), self.accept, ("Enter", "Return"), 0, has_work)
        add(
            "accept_both",
            tr("Accept for both hands"),
            reviewer.accept_both_hands,
            ("B",),
            0,
            lambda: bool(reviewer.twin()),
        )
        add(
            "reject",
            tr("Reject and move on"),
            reviewer.reject,
            ("Del", "Backspace"),
            0,
            lambda: bool(self._session.selection),
        )
        add("restore", tr("Restore the rejected proposal"), reviewer.restore, (), 0, self._is_on_rejected)
        add("next", tr("Next proposal"), reviewer.step, ("Tab",), 1, has_work)
        add("previous", tr("Previous proposal"), partial(reviewer.step, True), ("Shift+Tab",), 1, has_work)
        add(
            "accept_above",
            tr("Accept all above a confidence…"),
            lambda: ThresholdDialog(workbench, reviewer).open(),
            (),
            3,
            has_work,
        )
        add(
            "redirect",
            tr("Send proposals to another tier…"),
            lambda: RedirectDialog(workbench, reviewer).open(),
            (),
            3,
            lambda: reviewer.has_work,
        )
        workbench.add_action(
            Action(
                "review.loop",
                tr("Loop the current proposal"),
                reviewer.set_looping,
                "review",
                group=4,
                checked=reviewer.loops,
            )
        )

    def _is_on_rejected(self) -> bool:
        current = current_item(self._session)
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
        if item := current_item(self._session):
            context_menus.pop_up_on_item(self._workbench, item, self.panel.list.viewport().mapToGlobal(point))


def install(workbench: Workbench) -> Review:
    return Review(workbench)

"""Puts the review in the window, with its keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QBoxLayout, QWidget

from app.analysis.conventions.usual_names import own_names
from app.analysis.review import keys, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.decisions import Acceptance
from app.analysis.review.hand_edits import is_pending_sign
from app.analysis.review.items import is_pending
from app.document import Proposal, Status
from app.ui.actions import Action
from app.ui.review.dialogs import RedirectDialog, ThresholdDialog, report
from app.ui.review.glossing import Glossing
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
        self._other_suggestions: tuple[QWidget, Callable[[int], None]] | None = None
        self._add_decisions()
        self._add_suggestions()
        self._add_glossing()
        for name in ("glossing", "accept_above", "redirect", "loop"):
            self.panel.more.addAction(workbench.commands[f"review.{name}"])
        self.panel.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.panel.list.customContextMenuRequested.connect(self._pop_up)
        self.panel.list.picked.connect(lambda item: self._do(Cursor.go_to, item))
        self._session.review_requested.connect(self.start)

    def start(self) -> None:
        own_names()  # reads every language's catalogue, which the first acceptance would otherwise wait for
        self._workbench.show_dock("review")
        self._workbench.focus_partition()
        self._do(reviewing.start)

    def accept(self, tier: str | None = None) -> None:
        self._do(reviewing.accept, tier)

    def _do(self, operation: Callable[..., Acceptance | None], *arguments: object) -> None:
        self.panel.inspector.commit()
        if acceptance := operation(self._session, *arguments):
            report(self._workbench, acceptance)
        self.loop.play()

    def _add_decisions(self) -> None:
        workbench, session = self._workbench, self._session

        def add(
            name: str, text: str, run: Callable[[], object], group: int, enabled: Callable[[], bool], *bound: str
        ) -> None:
            workbench.add_action(Action(f"review.{name}", text, run, "review", bound, group, enabled=enabled))

        def bind(name: str, text: str, key: keys.ReviewKey, group: int, enabled: Callable[[], bool]) -> None:
            add(name, text, partial(self._do, key.run), group, enabled, *key.keys)

        def has_pending() -> bool:
            return session.document.count_proposals(status=Status.PENDING) > 0

        def has_work() -> bool:
            return has_pending() or isinstance(session.current, Proposal)

        def is_two_handed() -> bool:
            return len(session.current_hands) > 1

        def is_on_sign() -> bool:
            return is_pending_sign(session.current)

        bind("accept", tr("Accept and move on"), keys.ACCEPT, 0, has_work)
        add("accept_both", tr("Accept for both hands"), self.accept, 0, is_two_handed, "B")
        bind("reject", tr("Reject and move on"), keys.REJECT, 0, lambda: bool(session.selection))
        add(
            "restore",
            tr("Restore the rejected proposal"),
            partial(self._do, reviewing.restore),
            0,
            self._is_on_rejected,
        )
        bind("next", tr("Next proposal"), keys.NEXT, 1, has_work)
        bind("previous", tr("Previous proposal"), keys.PREVIOUS, 1, has_work)
        bind("change_hands", tr("Change which hands sign"), keys.CHANGE_HANDS, 2, is_on_sign)
        bind("switch_hand", tr("Go to the other hand, to give it its own edges"), keys.SWITCH_HAND, 2, is_two_handed)
        bind("add_missing", tr("Add a sign after the last accepted"), keys.ADD_MISSING, 2, lambda: bool(session.tracks))
        add(
            "accept_above", tr("Accept all above a confidence…"), lambda: ThresholdDialog(workbench).open(), 3, has_work
        )
        add("redirect", tr("Send proposals to another tier…"), lambda: RedirectDialog(workbench).open(), 3, has_pending)
        text, loop = tr("Loop the current proposal"), self.loop
        workbench.add_action(Action("review.loop", text, loop.set_wanted, "review", group=4, checked=loop.is_wanted))

    def _add_glossing(self) -> None:
        inspector = self.panel.inspector
        glossing = self.glossing = Glossing(self._workbench, inspector.value)
        text = tr("Type glosses directly")
        self._workbench.add_action(
            Action("review.glossing", text, glossing.switch, "review", ("Shift+F2",), 4, checked=glossing.is_on)
        )
        inspector.set_glossing(glossing.is_on)
        glossing.switched.connect(inspector.set_glossing)
        inspector.glossed.connect(self._accept_glossed)

    def _accept_glossed(self) -> None:
        if self.glossing.is_on and is_pending(self._session.current):
            self._workbench.run_command("review.accept")

    def _is_on_rejected(self) -> bool:
        current = self._session.current
        return isinstance(current, Proposal) and current.status is Status.REJECTED

    def _add_suggestions(self) -> None:
        self._workbench.commands.add_submenu("review/suggestions", tr("Take a suggested gloss"), 2)
        for rank, bound in enumerate(SUGGESTION_KEYS):
            self._workbench.add_action(
                Action(
                    f"review.suggestion_{rank + 1}",
                    tr("Suggestion {rank}", rank=rank + 1),
                    partial(self._take_suggestion, rank),
                    "review/suggestions",
                    bound,
                    enabled=lambda: len(self._session.selection) == 1,
                )
            )

    def offer_instead_of_glosses(self, widget: QWidget, pick: Callable[[int], None]) -> None:
        """Other suggestions, which take the number keys while their widget is not hidden."""
        inspector, self._other_suggestions = self.panel.inspector, (widget, pick)
        column = inspector.layout()
        assert isinstance(column, QBoxLayout)
        column.insertWidget(column.indexOf(inspector.suggestions), widget)

    def _take_suggestion(self, rank: int) -> None:
        if self._other_suggestions and not self._other_suggestions[0].isHidden():
            self._other_suggestions[1](rank)
        else:
            self.panel.inspector.suggestions.pick(rank)

    def _pop_up(self, point: QPoint) -> None:
        if item := self._session.current:
            context_menus.pop_up_on_item(self._workbench, item, self.panel.list.viewport().mapToGlobal(point))


def install(workbench: Workbench) -> Review:
    return Review(workbench)

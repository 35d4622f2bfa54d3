"""What the review keys do: decide on the current proposal, move on, and loop it."""

from collections.abc import Sequence

from app.document import Annotation, Change, Proposal, Status
from app.document.edits.review import accept_proposal, reopen_proposal, set_proposal_value
from app.ui import preferences
from app.ui.editing import items
from app.ui.editing.items import Item, current_item, is_pending
from app.ui.playback import Span
from app.ui.review.queue import Queue
from app.ui.review.scope import first_scope_with_work, scope_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count

LOOP = "review/loop"
SHORTEST_LOOP_MS = 240  # a shorter loop only flickers


def _loop_of(item: Item) -> Span:
    padding = max(SHORTEST_LOOP_MS - (item.end - item.start), 0) // 2
    return max(item.start - padding, 0), item.end + padding


class Reviewer:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.queue = Queue(self._session)
        self.loops = preferences.flag(LOOP, True)
        self._loop: Span | None = None
        self._session.selection_changed.connect(self._follow_selection)
        self._session.document_changed.connect(self._follow_change)

    @property
    def has_work(self) -> bool:
        return self._session.document.count_proposals(status=Status.PENDING) > 0

    def set_looping(self, loops: bool) -> None:
        self.loops = loops
        preferences.remember(LOOP, loops)
        if not loops:
            self._stop_loop()

    def go_to(self, item: Item) -> None:
        items.go_to_item(self._session, item)
        if self.loops and self._session.videos:
            self._play_loop(item)

    def step(self, backwards: bool = False) -> None:
        queue, session = self.queue, self._session
        if not queue.items and (scope := first_scope_with_work(session.document)):
            queue.show(scope)
        current = current_item(session)
        if following := queue.following(current if isinstance(current, Proposal) else session.playhead, backwards):
            self.go_to(following)

    def start(self) -> None:
        self.queue.show(self.queue.scope)
        if is_pending(current := current_item(self._session)) and current:
            self.go_to(current)
        else:
            self.step()

    def accept(self, tier: str | None = None) -> None:
        """The selected proposals; with none, go to the first one to decide on."""
        chosen = self.selected_proposals()
        if chosen:
            self._move_on(chosen, self.accept_all(chosen, tier))
        else:
            self.start()

    def accept_all(self, proposals: Sequence[Proposal], tier: str | None = None) -> list[Annotation]:
        """As one step. Those that do not fit stay pending, and the user is told why."""
        document, accepted, refusals = self._session.document, [], []
        with document.edit(tr("Accept proposal") if len(proposals) == 1 else tr("Accept proposals")):
            for proposal in proposals:
                try:
                    with document.edit(""):
                        annotation = accept_proposal(document, proposal.id, tier)
                        for hook in self._session.accept_hooks:
                            hook(document.proposal(proposal.id))
                    accepted.append(annotation)
                except UserError as refusal:
                    refusals.append(refusal)
        if refusals and not accepted:
            raise refusals[0]
        if refusals:
            text = tr(
                "Accepted: {accepted}. Left pending: {left}. {cause}",
                accepted=len(accepted),
                left=len(refusals),
                cause=refusals[0],
            )
            self._workbench.warn(text)
        elif len(accepted) > 1:
            self._workbench.notify(tr_count("{count} proposal accepted", "{count} proposals accepted", len(accepted)))
        return accepted

    def accept_both_hands(self) -> None:
        """The other hand's half takes the gloss too, unless it has one."""
        current, twin = current_item(self._session), self.twin()
        if not isinstance(current, Proposal) or twin is None:
            return
        with self._session.document.edit(tr("Accept proposals")):
            if not twin.value:
                twin = set_proposal_value(self._session.document, twin.id, current.value)
            accepted = self.accept_all([current, twin])
        self._move_on([current], accepted)

    def twin(self) -> Proposal | None:
        """The other hand's pending half of the current two-handed sign."""
        current = current_item(self._session)
        if not isinstance(current, Proposal) or not is_pending(current) or not current.details.get("two_handed"):
            return None
        signer = current.source.rpartition("/")[0]
        others = [
            other
            for other in self._session.document.proposals_between(None, current.start, current.end)
            if other.source != current.source
            and other.source.rpartition("/")[0] == signer
            and other.details.get("two_handed")
        ]
        return max(
            others, key=lambda other: min(other.end, current.end) - max(other.start, current.start), default=None
        )

    def reject(self) -> None:
        """Selected annotations are deleted by the same key."""
        chosen = items.selected_items(self._session)
        self._session.select(())
        items.discard(self._session.document, chosen)
        if rejected := [item for item in chosen if is_pending(item)]:
            self._move_on(rejected, [])

    def restorable(self) -> list[Proposal]:
        """The selected rejected proposals."""
        return [item for item in self.selected_proposals() if item.status is Status.REJECTED]

    def restore(self) -> None:
        document, chosen = self._session.document, self.restorable()
        with document.edit(tr("Restore proposal")):
            for proposal in chosen:
                reopen_proposal(document, proposal.id)
        if chosen:
            self.queue.show(self.queue.scope)
            self.go_to(document.proposal(chosen[-1].id))

    def selected_proposals(self) -> list[Proposal]:
        return [item for item in items.selected_items(self._session) if isinstance(item, Proposal)]

    def _move_on(self, decided: Sequence[Item], accepted: list[Annotation]) -> None:
        self.queue.show(self.queue.scope, self.queue.status)
        if following := self.queue.following(max(decided, key=items.time_order)):
            self.go_to(following)
        elif accepted:
            items.select_item(self._session, accepted[-1])
        else:
            self._session.set_range(None)

    def _play_loop(self, item: Item) -> None:
        playback = self._session.playback
        playback.play_span(*_loop_of(item), loop=True)
        self._loop = playback.span

    def _is_looping(self) -> bool:
        return self._loop is not None and self._session.playback.span is self._loop

    def _stop_loop(self) -> None:
        if self._is_looping():
            self._session.playback.pause()

    def _follow_selection(self) -> None:
        """The list goes to where the user picked a proposal."""
        self._stop_loop()
        document, queue, current = self._session.document, self.queue, current_item(self._session)
        if isinstance(current, Proposal) and len(self._session.selection) == 1:
            in_scope = queue.scope.holds(document, current)
            queue.show(queue.scope if in_scope else scope_of(document, current), current.status)

    def _follow_change(self, change: Change) -> None:
        current = current_item(self._session)
        if current and current.id in change.proposals and self._is_looping() and _loop_of(current) != self._loop:
            self._play_loop(current)

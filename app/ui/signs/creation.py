"""One key makes the sign under the playhead, with its edges found."""

from __future__ import annotations

from collections.abc import Iterator

from app.analysis.conventions.routing import Router
from app.analysis.review import decisions, listening
from app.analysis.run.findings import sign_destinations
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import SIGNS, settings_of
from app.analysis.signs.tiers import TierRoles
from app.document import EditRefused
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_provisional_tier
from app.document.records import MAX_TIME
from app.ui.playback import Span
from app.ui.signs.tuning import Tuning
from app.ui.workbench import Workbench
from resources.messages import tr
from trackers.events import Event


class Creation:
    def __init__(self, workbench: Workbench, tuning: Tuning) -> None:
        self._workbench, self._session, self._tuning = workbench, workbench.session, tuning

    def create(self) -> None:
        """On the active tier if it can hold signs, otherwise on the tier of the hand that signs."""
        session, document, time_ms = self._session, self._session.document, self._session.playhead
        roles = TierRoles(document, session.signers)
        active = session.active_tier if session.active_tier and document.has_tier(session.active_tier) else None
        signer = (roles.signer_of(active) if active else None) or session.signer
        tier = active if active in [each.name for each in roles.choices(signer)] else None
        if signer.key not in session.tracks:
            raise EditRefused(tr("Track the video first: a sign’s edges are found from the hands’ motion."))
        tracks, origin_ms, model = session.tracks[signer.key], session.origin_of(signer), self._tuning.model_for(signer)
        low, high = self._room(tier, time_ms) if tier else (0, MAX_TIME)

        def work() -> Iterator[tuple[Event | None]]:
            from app.analysis.signs.cache import recording_of

            segmentation = recording_of(tracks, signer.dominant).segmentation(model)
            yield (segmentation.sign_at(time_ms + origin_ms, (low + origin_ms, high + origin_ms), settings_of(signer)),)

        def add(found: tuple[Event | None]) -> None:
            with self._workbench.saying_why():
                if (sign := found[0]) is None:
                    raise EditRefused(tr("The hands have not been tracked at the playhead."))
                self._add(signer, tier, time_ms, (sign.start_ms - origin_ms, sign.end_ms - origin_ms), sign.hand)

        self._workbench.run_job("", work, on_item=add)

    def _room(self, tier_name: str, time_ms: int) -> Span:
        """The free stretch of a tier around a time."""
        document = self._session.document
        tier = document.tier(tier_name)
        if tier.at(time_ms):
            raise EditRefused(tr("There is already an annotation at the playhead on “{tier}”.", tier=tier_name))
        before, after = tier.before(time_ms), tier.after(time_ms)
        low, high = before.end if before else 0, after.start if after else MAX_TIME
        parent = document.tier(tier.parent).at(time_ms) if tier.parent else None
        return (max(low, parent.start), min(high, parent.end)) if parent else (low, high)

    def _add(self, signer: Signer, tier: str | None, time_ms: int, span: Span, hand: str | None) -> None:
        document = self._session.document
        with document.edit(tr("Create a sign")):
            tier = tier or self._tier_of_hand(signer, hand or "right")
            low, high = self._room(tier, time_ms)
            # A proposal there is this very sign: accepting it leaves no duplicate to reject.
            proposed = [each for each in document.proposals_between(tier, time_ms, time_ms + 1) if each.kind == "sign"]
            if proposed:
                annotation = decisions.accept_all(document, proposed[:1]).annotations[0]
            else:
                annotation = add_annotation(document, tier, max(span[0], low), min(span[1], high))
            listening.listen(self._session, [annotation])
        self._session.select_item(annotation)
        self._session.reveal_requested.emit(annotation.start, annotation.end)

    def _tier_of_hand(self, signer: Signer, hand: str) -> str:
        document = self._session.document
        roles = TierRoles(document, self._session.signers)
        for tier in document.tiers:
            if roles.receives_signs(tier.name, signer, hand):
                return tier.name
        router = Router(document, signer)
        name, _, model = sign_destinations(router, signer, SIGNS)[hand]
        if not document.has_tier(name):
            add_provisional_tier(document, name, router.participant, model)
        return name

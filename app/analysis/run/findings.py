"""Turns the events that an analysis found into proposals on a document's tiers."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import Any

from app.analysis.conventions.kinds import variant_of
from app.analysis.conventions.routing import Destination, Router
from app.analysis.run.analysis import Analysis
from app.analysis.signers.signer import Signer
from app.document import Annotation, Document, Origin, Proposal, Status
from app.document.edits.delivery import add_proposal, replace_proposals
from app.document.edits.provisional import drop_unused_tiers
from app.document.edits.review import rename_source
from app.document.edits.tiers import rename_tier
from app.document.records import MAX_TIME
from resources.messages import tr
from trackers.events import Event
from trackers.tracks import HANDS


@dataclass(frozen=True)
class Findings:
    signer: Signer
    analysis: Analysis
    events: list[Event]  # in the video's own time
    origin_ms: int
    span: tuple[int, int] | None = None  # they stand for the events that start in here; None is the whole video


def in_pieces(findings: Findings, size: int) -> list[Findings]:
    """Consecutive stretches of about `size` events, which delivered in order give what the whole gives."""
    if len(findings.events) <= size:
        return [findings]
    events = sorted(findings.events, key=lambda event: event.start_ms)
    starts = [event.start_ms for event in events]
    low, high = findings.span or (min(starts[0], findings.origin_ms), MAX_TIME)
    # Whatever starts before the document does is moved to its start, so it all belongs to the first piece.
    cuts = sorted({start for start in starts[size::size] if start > max(low, findings.origin_ms)})
    return [
        replace(findings, events=events[bisect_left(starts, start) : bisect_left(starts, stop)], span=(start, stop))
        for start, stop in pairwise([low, *cuts, high])
    ]


def deliver(document: Document, findings: Findings) -> None:
    """Only on the thread that owns the document. What a person decided is left alone."""
    signer, analysis, origin_ms = findings.signer, findings.analysis, findings.origin_ms
    prefix, router = f"{signer.key}/{analysis.name}/", Router(document, signer)
    known = [source.removeprefix(prefix) for source in document.sources if source.startswith(prefix)]
    by_output: dict[str, list[Proposal]] = {output: [] for output in (*analysis.tiers, *known)}
    models = {}
    for output, destination, proposal in _routed(findings, router):
        by_output.setdefault(output, []).append(proposal)
        models[destination.tier] = destination.model
    span = findings.span and (findings.span[0] - origin_ms, findings.span[1] - origin_ms)
    obstacles = _glosses_of_other_hand(document, findings, router)
    with document.edit(tr("Deliver proposals"), undoable=False):
        for output, proposals in by_output.items():
            if not proposals and output not in known:
                continue
            source = prefix + output
            former = document.tier_of_source(source)
            replace_proposals(
                document, source, proposals, span, participant=router.participant, models=models, obstacles=obstacles
            )
            is_unwanted = output.partition("/")[0] in router.conventions.unwanted
            if former and (is_unwanted or (proposals and former != proposals[-1].tier)):
                drop_unused_tiers(document)


def add_findings(document: Document, findings: Findings) -> list[Proposal]:
    """Inside an edit, beside the proposals already there. It takes no longer in a long document."""
    prefix, router = f"{findings.signer.key}/{findings.analysis.name}/", Router(document, findings.signer)
    added = [
        add_proposal(document, prefix + output, proposal, router.participant, destination.model)
        for output, destination, proposal in list(_routed(findings, router))
    ]
    return list(filter(None, added))


def sign_destinations(router: Router, signer: Signer, analysis: Analysis) -> dict[str, Destination]:
    """By hand. Empty for an analysis that proposes no signs."""
    return {
        hand: router.destination(f"{signer.key}/{analysis.name}/sign/{hand}", "sign", hand, label)
        for hand in HANDS
        if (label := analysis.tiers.get(f"sign/{hand}"))
    }


def _routed(findings: Findings, router: Router) -> Iterator[tuple[str, Destination, Proposal]]:
    signer, analysis, origin_ms = findings.signer, findings.analysis, findings.origin_ms
    settings: dict[str, Any] = {"method": signer.tracking.method} | {
        name: value
        for name, value in signer.options.get(analysis.name, {}).items()
        if not isinstance(value, list | dict)
    }
    origin = Origin(analysis.name, analysis.version, settings, signer.tracking.seed)
    hands_share_a_tier = len({each.tier for each in sign_destinations(router, signer, analysis).values()}) == 1
    destination_of = cache(router.destination)
    for event in findings.events:
        is_twin = hands_share_a_tier and event.hand == "left" and event.details.get("two_handed")
        if is_twin or event.kind in router.conventions.unwanted:
            continue
        output, label = _output_of(event, analysis), _label_of(event, analysis)
        hand = event.hand or event.details.get("facts", {}).get("hand", "")
        destination = destination_of(f"{signer.key}/{analysis.name}/{output}", event.kind, hand, label, event.subject)
        proposal = Proposal(
            tier=destination.tier,
            start=event.start_ms - origin_ms,
            end=event.end_ms - origin_ms,
            value=router.value(destination, event.kind, variant_of(event.kind, event.details), event.value, label),
            kind=event.kind,
            confidence=event.confidence,
            origin=origin,
            details=event.details,
        )
        yield output, destination, proposal


def _glosses_of_other_hand(
    document: Document, findings: Findings, router: Router
) -> Callable[[Proposal], list[Annotation]]:
    """Whoever glossed a stretch by hand, or accepted a one-handed sign, has looked at both hands.

    Half of a two-handed sign says less: it may be a held hand.
    """
    places = sign_destinations(router, findings.signer, findings.analysis).values()
    is_the_teams = {place.tier: bool(place.rule) for place in places if document.has_tier(place.tier)}

    def is_for_both_hands(gloss: Annotation) -> bool:
        for accepted in document.proposals_between(gloss.tier, gloss.start, gloss.end, Status.ACCEPTED):
            if accepted.annotation_id == gloss.id:
                return accepted.details.get("two_handed") is False
        return is_the_teams[gloss.tier] and bool(gloss.value)

    return lambda proposal: [
        gloss
        for tier in is_the_teams
        if proposal.kind == "sign" and tier != proposal.tier
        for gloss in document.tier(tier).between(proposal.start, proposal.end)
        if is_for_both_hands(gloss)
    ]


def withdraw(document: Document, signer_key: str, analysis_name: str = "") -> None:
    """Take back the untouched proposals of one of a signer's analyses, or of all."""
    prefix = f"{signer_key}/{analysis_name}/" if analysis_name else f"{signer_key}/"
    for source in document.sources:
        if source.startswith(prefix):
            replace_proposals(document, source, [])


def rename_subject(document: Document, signer: Signer, analysis: Analysis, kind: str, old: str, new: str) -> None:
    """What was proposed and decided about a subject follows it, and so does its tier if that bears its name."""
    before, after = (Event(kind, 0, 0, 1.0, subject=subject) for subject in (old, new))
    source, new_source = (f"{signer.key}/{analysis.name}/{_output_of(event, analysis)}" for event in (before, after))
    tier = Router(document, signer).destination(source, kind, "", _label_of(before, analysis), old).tier
    with document.edit(tr("Rename tier")):
        rename_source(document, source, new_source)
        if document.has_tier(tier):
            new_tier = tier.removesuffix(old) + new if tier.endswith(f" – {old}") else tier
            if not document.has_tier(new_tier):
                rename_tier(document, tier, new_tier)


def _output_of(event: Event, analysis: Analysis) -> str:
    if event.subject:
        return f"{event.kind}/{event.subject}"
    per_hand = f"{event.kind}/{event.hand}"
    return per_hand if event.hand and (per_hand in analysis.tiers or event.kind not in analysis.tiers) else event.kind


def _label_of(event: Event, analysis: Analysis) -> str:
    output = event.kind if event.subject else _output_of(event, analysis)
    return analysis.tiers.get(output, output)

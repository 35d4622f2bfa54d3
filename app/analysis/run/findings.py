"""Turns the events that an analysis found into proposals on a document's tiers."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from app.analysis.run.analysis import Analysis
from app.analysis.signers.signer import Signer
from app.document import Document, Origin, Proposal
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import rename_source
from app.document.edits.tiers import rename_tier
from app.document.records import MAX_TIME
from resources.messages import tr
from trackers.events import Event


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
    prefix = f"{signer.key}/{analysis.name}/"
    known = [source.removeprefix(prefix) for source in document.sources if source.startswith(prefix)]
    by_output: dict[str, list[Event]] = {output: [] for output in (*analysis.tiers, *known)}
    for event in findings.events:
        by_output.setdefault(_output_of(event, analysis), []).append(event)
    settings: dict[str, Any] = {"method": signer.tracking.method} | {
        name: value
        for name, value in signer.options.get(analysis.name, {}).items()
        if not isinstance(value, list | dict)
    }
    origin = Origin(analysis.name, analysis.version, settings, signer.tracking.seed)
    span = findings.span and (findings.span[0] - origin_ms, findings.span[1] - origin_ms)
    with document.edit(tr("Deliver proposals"), undoable=False):
        for output, events in by_output.items():
            source = prefix + output
            if not events:
                if output in known:
                    replace_proposals(document, source, [], span)
                continue
            tier = _tier_for(document, source, signer, _label_of(events[0], analysis))
            proposals = [
                Proposal(
                    tier=tier,
                    start=event.start_ms - origin_ms,
                    end=event.end_ms - origin_ms,
                    value=event.value,
                    kind=event.kind,
                    confidence=event.confidence,
                    origin=origin,
                    details=event.details,
                )
                for event in events
            ]
            replace_proposals(document, source, proposals, span, participant=signer.name or None)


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
    tier = document.redirection(source) or _tier_for(document, source, signer, _label_of(before, analysis))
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
    label = tr(analysis.tiers.get(output, output))
    return f"{label} – {event.subject}" if event.subject else label


def _tier_for(document: Document, source: str, signer: Signer, label: str) -> str:
    # A source keeps the tier it has, whatever it was renamed to and whichever language the window is in today.
    if tier := document.tier_of_source(source):
        return tier
    name = label if signer.key == Signer().key and not signer.name else f"{signer.label} – {label}"
    is_unusable = document.has_tier(name) and document.tier(name).parent is not None
    return f"{name} (Signloom)" if is_unusable else name

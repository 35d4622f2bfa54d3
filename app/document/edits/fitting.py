"""Fitting a proposal to a tier that a team already uses: into its gaps, and within its vocabulary."""

from collections.abc import Iterable
from dataclasses import replace

from app.document.document import Document
from app.document.edits.annotations import is_filler
from app.document.intervals import overlap
from app.document.records import Annotation, Constraint, Proposal
from app.document.vocabulary import fold

SHORTEST_ABBREVIATION = 4


def fitting_value(document: Document, tier: str, value: str) -> str:
    """The entry of the tier's vocabulary that spells, abbreviates or is described by a value; else nothing."""
    vocabulary = document.vocabulary_of(tier) if value and document.has_tier(tier) else None
    if vocabulary is None or not vocabulary.terms:
        return value
    language, wanted = document.tier(tier).spec.language, fold(value)
    if term := vocabulary.find(value, language):
        return vocabulary.in_language(term, language).value
    for matches in (
        lambda term: fold(term.value) == wanted,
        lambda term: fold(term.description) == wanted,
        lambda term: len(term.value) >= SHORTEST_ABBREVIATION and wanted.startswith(fold(term.value).rstrip(".")),
    ):
        found = {vocabulary.in_language(term, language).value for term in vocabulary.terms if matches(term)}
        if len(found) == 1:
            return found.pop()
    return ""


def in_gap(document: Document, proposal: Proposal, also: Iterable[Annotation | Proposal] = ()) -> Proposal | None:
    """Trimmed to the longest stretch that its tier's annotations, and `also`, leave free. None if under half is."""
    tier = document.store.tiers.get(proposal.tier)
    start, end = proposal.start, proposal.end
    standing = tier.between(start, end) if tier else []
    if tier and tier.is_symbolic:
        is_single = tier.constraint is Constraint.SYMBOLIC_ASSOCIATION
        covered = sum(overlap(item, start, end) for item in standing if item.value and is_single)
        return None if 2 * covered > end - start else proposal
    gaps = []
    for item in sorted([*(each for each in standing if not is_filler(document, each)), *also], key=lambda a: a.start):
        gaps.append((start, min(item.start, end)))
        start = max(start, item.end)
    start, end = max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
    return replace(proposal, start=start, end=end) if 2 * (end - start) >= proposal.end - proposal.start else None

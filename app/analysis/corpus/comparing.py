"""Chooses what to compare: two tiers, two annotators' files or folders, or proposals and the validated tier."""

import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

from app.analysis.corpus.agreement import Comparison
from app.analysis.corpus.files import documents_in, short_name
from app.document import Document, Status
from app.formats.exchange.convert import check_tiers, read_listing
from app.formats.exchange.listing import PROPOSED, REJECTED, ListedAnnotation
from app.formats.io.text import file_error, located
from app.formats.project.project import Project
from resources import system
from resources.messages import UserError, tr

Tiers = dict[str, list[ListedAnnotation]]


def annotations_by_tier(path: Path, warn: Callable[[str], None]) -> Tiers:
    listing = read_listing(path)
    for note in listing.notes:
        warn(located(path, note))
    tiers = listing.by_tier()
    return {name: [e for e in entries if e.status not in (PROPOSED, REJECTED)] for name, entries in tiers.items()}


def validated(document: Document, tier: str) -> list[ListedAnnotation]:
    return [ListedAnnotation(tier, item.start, item.end, item.value) for item in document.tier(tier).annotations]


def as_proposed(document: Document, tier: str) -> list[ListedAnnotation]:
    """A tier's proposals as the detector made them, whatever became of them since."""
    originals = (
        ListedAnnotation(tier, item.original_start, item.original_end, item.original_value, PROPOSED, item.kind)
        for item in document.proposals(tier)
    )
    return list(dict.fromkeys(originals))


def tiers_with_proposals(document: Document) -> list[str]:
    return [tier.name for tier in document.tiers if document.count_proposals(tier.name)]


def compare_proposals(
    place: Path, tiers: Sequence[str], validated_tiers: Sequence[str], warn: Callable[[str], None]
) -> list[Comparison]:
    """A is the annotations and B the proposals, on the same tier unless `validated_tiers` says otherwise."""
    comparisons, pending = [], 0
    for path in documents_in([place]):
        try:
            with Project.open(path, read_only=True) as project:
                document = project.document
                check_tiers([*tiers, *validated_tiers], [tier.name for tier in document.tiers], path)
                names = tiers or tiers_with_proposals(document)
                for name, other in zip(names, validated_tiers or names, strict=True):
                    comparisons.append(Comparison(validated(document, other), as_proposed(document, name), path))
                    pending += document.count_proposals(name, Status.PENDING) if name == other else 0
        except UserError as error:
            if not place.is_dir():
                raise
            warn(str(error))
    if not any(comparison.second for comparison in comparisons):
        raise file_error(place, tr("there are no proposals to compare"))
    if pending:
        warn(tr("Proposals not reviewed yet count as disagreements: {count}.", count=pending))
    return comparisons


def compare_annotators(
    first: Path, second: Path, first_tiers: Sequence[str], second_tiers: Sequence[str], warn: Callable[[str], None]
) -> list[Comparison]:
    """Files in any format, or folders whose documents are paired by name. By default, tiers pair by name too."""
    comparisons = []
    for path, other in _paired_files(first, second, warn):
        try:
            ours, theirs = annotations_by_tier(path, warn), annotations_by_tier(other, warn)
            check_tiers(first_tiers, ours, path)
            check_tiers(second_tiers or first_tiers, theirs, other)
            pairs = list(zip(first_tiers, second_tiers or first_tiers, strict=True)) or _paired_tiers(ours, theirs)
            if not pairs:
                raise file_error(path, tr("it shares no tier name with {other}; use --tier and --against", other=other))
            comparisons += [Comparison(ours[a], theirs[b], path) for a, b in pairs]
        except UserError as error:
            if not first.is_dir():
                raise
            warn(str(error))
    if not comparisons:
        raise file_error(first, tr("there is nothing to compare"))
    return comparisons


def _paired_tiers(ours: Tiers, theirs: Tiers) -> list[tuple[str, str]]:
    if len(ours) == len(theirs) == 1:
        return [(*ours, *theirs)]  # type: ignore[list-item]
    return [(name, name) for name in ours if name in theirs]


def _paired_files(first: Path, second: Path, warn: Callable[[str], None]) -> list[tuple[Path, Path]]:
    if not first.is_dir() and not second.is_dir():
        return [(first, second)]
    if not first.is_dir() or not second.is_dir():
        raise UserError(tr("Compare two files or two folders, not one of each."))
    ours, theirs = (
        # A Mac may have decomposed the accents of one annotator's file names.
        {unicodedata.normalize("NFC", short_name(path, folder)): path for path in documents_in([folder])}
        for folder in map(system.real_path, (first, second))
    )
    for name in sorted(ours.keys() ^ theirs.keys()):
        warn(tr("{file} is in only one of the folders, and is left out.", file=name))
    return [(ours[name], theirs[name]) for name in ours if name in theirs]

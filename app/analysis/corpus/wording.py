"""The figures of statistics and agreement in words, the same in the window and on the command line."""

from typing import Any

from app.analysis.corpus.agreement import Agreement, BoundaryDifferences, Disagreement, Problem
from app.analysis.corpus.statistics import (
    DETECTOR_COLUMNS,
    SHARED_OUT,
    TIER_COLUMNS,
    DetectorStatistics,
    TierStatistics,
)
from app.analysis.run.catalogue import all_analyses
from app.analysis.run.progress import minutes_and_seconds
from app.formats.exchange.listing import ListedAnnotation
from resources.messages import language, tr, tr_later
from signing_space.wording import KIND_LABELS

UNDEFINED = "–"
PROBLEMS: dict[Problem, str] = {
    "value": tr_later("Different values"),
    "boundary": tr_later("Boundaries apart"),
    "only_first": tr_later("Only in A"),
    "only_second": tr_later("Only in B"),
}


def percent(share: float | None) -> str:
    return UNDEFINED if share is None else f"{100 * share:.0f}\N{NO-BREAK SPACE}%"


def decimal(number: float | None) -> str:
    return UNDEFINED if number is None else f"{number:.3f}".replace(".", "," if language() == "fr" else ".")


def whole(number: int | None) -> str:
    return (
        UNDEFINED if number is None else f"{number:,}".replace(",", "\N{NO-BREAK SPACE}" if language() == "fr" else ",")
    )


def one_line(text: str) -> str:
    return " ".join(text.split())


def kind_label(kind: str) -> str:
    """The name of the tier that holds this kind and no other, or else its own. A user's kind stays as written."""
    if kind == "sign":
        return tr("Signs")
    for analysis in all_analyses():
        if kind in analysis.tiers and list(analysis.tiers.values()).count(analysis.tiers[kind]) == 1:
            return tr(analysis.tiers[kind])
    return tr(KIND_LABELS[kind]) if kind in KIND_LABELS else kind


def tier_cells(row: TierStatistics) -> list[str]:
    cells = {name: whole(getattr(row, name)) for name in list(TIER_COLUMNS)[1:]}
    return [row.tier, *(cells | {"total_ms": minutes_and_seconds(row.total_ms / 1000)}).values()]


def detector_cells(row: DetectorStatistics) -> list[str]:
    labels = {analysis.name: tr(analysis.label) for analysis in all_analyses()}
    cells = [labels.get(row.detector, row.detector), kind_label(row.kind)]
    for name in list(DETECTOR_COLUMNS)[2:]:
        share = row.share(name) if name in SHARED_OUT else None
        cells.append(whole(getattr(row, name)) + ("" if share is None else f" ({percent(share)})"))
    return cells


def agreement_lines(agreement: Agreement) -> list[tuple[str, str]]:
    tolerance = agreement.criteria.tolerance_ms
    return [
        (tr("Annotations in A and in B"), f"{whole(agreement.first_count)} / {whole(agreement.second_count)}"),
        (tr("Linked pairs"), f"{whole(len(agreement.links))} ({percent(agreement.linked_share)})"),
        (tr("Same value, among linked pairs"), percent(agreement.same_value_share)),
        (tr("Cohen's kappa, linked pairs"), decimal(agreement.kappa)),
        (tr("Cohen's kappa, unlinked included"), decimal(agreement.kappa_with_unlinked)),
        (tr("Overlap of linked pairs"), percent(agreement.linked_overlap)),
        (tr("Overlap of annotated time"), percent(agreement.time_overlap)),
        (tr("Starts, B minus A"), _differences(agreement.starts, tolerance)),
        (tr("Ends, B minus A"), _differences(agreement.ends, tolerance)),
    ]


def _differences(differences: BoundaryDifferences, tolerance_ms: int) -> str:
    if differences.mean is None or differences.median_absolute is None:
        return UNDEFINED
    return tr(
        "mean {mean} ms, median distance {median} ms, {share} within {tolerance} ms",
        mean=f"{round(differences.mean):+}",
        median=round(differences.median_absolute),
        share=percent(differences.within_tolerance),
        tolerance=tolerance_ms,
    )


def agreement_figures(agreement: Agreement) -> dict[str, Any]:
    """With fixed English names, for JSON."""
    names = ("linked_share", "same_value_share", "kappa", "kappa_with_unlinked", "linked_overlap", "time_overlap")
    figures = {"first": agreement.first_count, "second": agreement.second_count, "linked": len(agreement.links)}
    figures |= {name: getattr(agreement, name) for name in names}
    for edge, differences in (("start", agreement.starts), ("end", agreement.ends)):
        for name, unit in (("mean", "_ms"), ("median_absolute", "_ms"), ("within_tolerance", "")):
            figures[f"{edge}_{name}{unit}"] = getattr(differences, name)
    return figures | {"disagreements": len(agreement.disagreements)}


def disagreement_table(disagreements: list[Disagreement]) -> list[list[Any]]:
    def cells(entry: ListedAnnotation | None) -> list[Any]:
        return [entry.tier, entry.start, entry.end, entry.value] if entry else [None] * 4

    sides = [f"{side}_{name}" for side in "ab" for name in ("tier", "start_ms", "end_ms", "value")]
    rows = ([str(item.path or ""), item.problem, *cells(item.first), *cells(item.second)] for item in disagreements)
    return [["file", "problem", *sides], *rows]

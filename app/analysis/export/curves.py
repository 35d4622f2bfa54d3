"""A document's curves, for ELAN to show beside its tiers."""

from collections.abc import Iterable
from pathlib import Path

from app.analysis.run.pipeline import CurvesReady, refresh
from app.analysis.run.plan import Plan, plan_for
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.document.edits.links import set_linked_files
from app.formats.eaf.curves import Series, curve_warnings, write_elan_curves
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.exchange.convert import WriteOptions, convert
from app.formats.exchange.listing import ReadOptions
from app.formats.io.text import file_error
from app.formats.project.project import Project
from resources.messages import tr
from trackers.events import Curve


def series_of(signer: Signer, curves: Iterable[Curve]) -> list[Series]:
    """ELAN knows a curve by its name alone, so labels that repeat get their group, then their fixed name."""
    prefix = f"{signer.name} – " if signer.name else "" if signer.key == Signer().key else f"{signer.key} – "
    series: dict[str, Series] = {}
    for curve in curves:
        group = curve.group or curve.label
        label = curve.label if group.casefold() in curve.label.casefold() else f"{group} – {curve.label}"
        name = prefix + (f"{label} ({curve.name})" if prefix + label in series else label)
        series[name] = Series(name, curve.unit, prefix + group, curve.time_ms, curve.values)
    return list(series.values())


def stored_series(plans: Iterable[Plan]) -> list[Series]:
    series = []
    for plan in plans:
        curves = [curve for result in refresh(plan) if isinstance(result, CurvesReady) for curve in result.curves]
        series += series_of(plan.signer, curves)
    return series


def export_with_curves(source: Path, target: Path, options: WriteOptions) -> list[str]:
    with Project.open(source, read_only=True) as project:
        series = stored_series(plan_for(project, signer, needs_video=False) for signer in signers_of(project.document))
    if not series:
        raise file_error(source, tr("there are no curves yet; track the signer first"))
    notes = convert(source, target, ReadOptions(), options)
    document = read_eaf(target)
    set_linked_files(document, write_elan_curves(series, document.linked_files, target))
    write_eaf(document, target)
    return notes + curve_warnings(target)

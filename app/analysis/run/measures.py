"""Running the analyses' measures with as few decodings as they allow, and storing their rows so that they resume."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from contextlib import closing
from typing import Any

from app.analysis.run.analysis import Analysis
from app.analysis.run.plan import Plan
from app.analysis.run.progress import Notice
from app.analysis.tracks.store import row_count
from resources.messages import UserError, tr
from trackers.progress import Progress, as_part
from trackers.tracks import Channels, Tracks


class MeasureWriter:
    """Adds to one analysis's stored measure, from where it stopped."""

    def __init__(self, plan: Plan, analysis: Analysis) -> None:
        self._store, self._name = plan.store, analysis.name
        self.done = plan.store.resume_measure(analysis.name, plan.measure_setup(analysis))

    def add(self, first_frame: int, channels: Channels) -> None:
        """Rows that are stored already are skipped. Rows that would leave a gap are left for a later pass."""
        if 0 <= (known := self.done - first_frame) < row_count(channels):
            self._store.add_measure(self._name, self.done, {name: rows[known:] for name, rows in channels.items()})
            self.done = first_frame + row_count(channels)


def writers_for(plan: Plan, analyses: Iterable[Analysis]) -> dict[str, MeasureWriter]:
    return {analysis.name: MeasureWriter(plan, analysis) for analysis in analyses}


def complete_measures(plan: Plan, tracks: Tracks) -> Generator[Progress | Notice, None, Tracks]:
    """Measure whatever is not stored yet. Returns the tracks with every measure's channels."""
    passes = [
        [analysis for analysis in plan.measuring if analysis.while_tracking],
        [analysis for analysis in plan.measuring if analysis.after_tracking],
        *([analysis] for analysis in plan.measuring if analysis.measure),
    ]
    start, total = 0.0, sum(analysis.cost for analysis in plan.measuring) or 1.0
    for analyses in passes:
        share = sum(analysis.cost for analysis in analyses) / total
        yield from as_part(_complete(plan, analyses, tracks), start, share)
        start += share
        for analysis in analyses:
            tracks = plan.store.with_measure(tracks, analysis.name)[0]
    return tracks


def _complete(plan: Plan, analyses: list[Analysis], tracks: Tracks) -> Generator[Progress | Notice]:
    analyses = [each for each in analyses if not plan.store.has_measured(each.name, plan.measure_setup(each))]
    writers = writers_for(plan, analyses)
    if plan.video is not None and (left := [each for each in analyses if writers[each.name].done < len(tracks)]):
        start, label = min(writers[each.name].done for each in left), ", ".join(tr(each.label) for each in left)
        yield Progress(start / len(tracks), label)
        run = _seek if left[0].measure else _share_frames
        try:
            with closing(run(plan, left, tracks, start, writers)) as steps:
                for step in steps:
                    yield step if isinstance(step, Notice) else Progress(step.fraction, label)
        except UserError as error:
            # One analysis that cannot run, say for want of a click, is no reason to withhold the others.
            yield Notice(f"{label}: {error}")
    for name, writer in writers.items():
        if writer.done >= len(tracks):
            plan.store.finish_measure(name)


def _share_frames(
    plan: Plan, analyses: list[Analysis], tracks: Tracks, start: int, writers: dict[str, MeasureWriter]
) -> Generator[Progress | Notice]:
    from trackers.measuring import measure_along

    assert plan.video is not None
    measures = {}
    for analysis in analyses:
        try:
            if analysis.while_tracking:
                measures[analysis.name] = analysis.while_tracking(plan.signer.tracking)
            elif analysis.after_tracking:
                measures[analysis.name] = analysis.after_tracking(plan.inputs(analysis, tracks))
        except UserError as error:
            yield Notice(f"{tr(analysis.label)}: {error}")
    with closing(measure_along(plan.video, tracks.cut(start, len(tracks)), list(measures.values()))) as chunks:
        for chunk in chunks:
            for name, measure in measures.items():
                writers[name].add(chunk.first_frame, measure.channels(chunk))
            yield Progress(chunk.stop_frame / len(tracks))


def _seek(
    plan: Plan, analyses: list[Analysis], tracks: Tracks, start: int, writers: dict[str, MeasureWriter]
) -> Generator[Progress | Notice]:
    (analysis,), worked = analyses, 0.0
    assert analysis.measure is not None
    writer = writers[analysis.name]
    chunks: Any = analysis.measure(plan.inputs(analysis, tracks), start)
    with closing(chunks):
        for chunk in chunks:
            if not isinstance(chunk, Progress):
                writer.add(writer.done, chunk)
            worked = max(worked, chunk.fraction if isinstance(chunk, Progress) else writer.done / len(tracks))
            yield Progress(worked)

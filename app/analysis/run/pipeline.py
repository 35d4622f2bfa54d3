"""The analysis of one signer, as a generator: track, correct, measure, propose. The window and batches both run it."""

from __future__ import annotations

import time
from collections.abc import Collection, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from app.analysis.run.analysis import Analysis
from app.analysis.run.findings import Findings, deliver
from app.analysis.run.measures import complete_measures, writers_for
from app.analysis.run.plan import Plan, plan_for, signers_in_view, with_hints
from app.analysis.run.progress import Notice, Progress
from app.analysis.tracks.store import corrections_of, overwrite
from resources.messages import UserError, tr
from trackers.events import Curve
from trackers.progress import as_part
from trackers.tracks import Tracks, join

if TYPE_CHECKING:
    from app.formats.project.project import Project

UNSETTLED_MS = 1500
"""An event this near the end of unfinished tracks may still grow, so it waits for the next delivery."""
PREVIEW_SHARE = 0.1
"""The most time that early proposals may take from tracking. Their cost grows with the tracks, so they space out."""


@dataclass(frozen=True)
class TracksReady:
    signer_key: str
    tracks: Tracks | None
    unsure: list[tuple[int, int]]  # in document time


@dataclass(frozen=True)
class CurvesReady:
    signer_key: str
    analysis: str
    curves: list[Curve]  # in document time


Result = Progress | Notice | TracksReady | CurvesReady | Findings


def analyse(plan: Plan, preview: bool = False) -> Generator[Result]:
    """Do whatever is not stored yet, then propose. `preview` adds what a window shows: early signs, and curves."""
    plan.store.drop_damaged()
    is_usable = plan.store.complete and plan.store_is_current and not plan.afresh
    if is_usable and plan.store.steps[-1] != corrections_of(plan.signer.tracking):
        yield from as_part(_correct(plan), 0, 0)  # which tells whether a new click is on somebody else
    if plan.video and not plan.is_replacing:
        plan.store.successor.clear()
    is_tracked = plan.is_tracked and not plan.afresh
    # A measure that reads the tracker's own frames takes its time in the tracker's share.
    is_fused = not is_tracked and plan.signer.tracking.method == "fused"
    tracking_share = 1 / (1 + sum(each.cost for each in plan.measuring if not (is_fused and each.while_tracking)))
    if not is_tracked and (plan.store.complete or plan.is_replacing):
        yield from as_part(_track(plan.successor, preview), 0, tracking_share)
        plan.store.give_way_to_successor()
    elif not is_tracked:
        yield from as_part(
            _track(replace(plan, afresh=plan.afresh or plan.store.changes_person), preview), 0, tracking_share
        )
    tracks = yield from _correct(plan)
    assert tracks is not None
    if preview:
        yield _tracks_ready(plan, tracks)
        if _comes_early(plan):
            yield from _propose(plan, tracks, plan.analyses[:1], plan.analyses[:1])
    tracks = yield from as_part(complete_measures(plan, tracks), tracking_share, 1 - tracking_share)
    yield Progress(1.0, tr("Proposing"))
    yield _tracks_ready(plan, tracks)
    yield from _propose(plan, tracks, plan.analyses, plan.analyses if preview else [])


def refresh(plan: Plan, propose: Collection[str] = (), tracks: Tracks | None = None) -> Iterator[Result]:
    """Show the stored tracks with today's corrections and their curves, and propose again for some analyses.

    Give `tracks`, with their measures, when only the proposals are out of date.
    """
    drawn = plan.analyses if tracks is None else []
    if plan.is_replacing and plan.store_is_of_another_video:
        plan = plan.successor
    if tracks is None:
        tracks = yield from _correct(plan)
        if tracks is not None and plan.store.changes_person:
            yield Notice(tr("A click is on another person. Press Track to follow them beyond the frames round it."))
        for analysis in plan.measuring:
            if tracks is not None:
                tracks = plan.store.with_measure(tracks, analysis.name)[0]
        yield _tracks_ready(plan, tracks)
    if tracks is not None:
        yield from _propose(plan, tracks, [analysis for analysis in plan.analyses if analysis.name in propose], drawn)


def analyse_project(project: Project) -> Iterator[Progress | Notice]:
    """Analyse every signer and deliver the proposals, for a caller that owns the document. Nothing is saved."""
    signers = signers_in_view(project)
    for number, signer in enumerate(signers):
        plan = plan_for(project, signer)
        if not plan.is_complete:
            plan = with_hints(plan, project, plan.store.read())
        for result in as_part(analyse(plan), number / len(signers), 1 / len(signers)):
            if isinstance(result, Findings):
                deliver(project.document, result)
            elif isinstance(result, Progress | Notice):
                yield result


def _track(plan: Plan, preview: bool) -> Generator[Result]:
    from app.analysis.tracks.sources import tracked_chunks
    from trackers.video.reader import VideoReader

    assert plan.video is not None
    store, settings = plan.store, replace(plan.signer.tracking, hints=plan.hints)
    with VideoReader(plan.video) as reader:
        frame_count = reader.frame_count
    stored = store.read() if plan.store_is_current and not plan.afresh else None
    chunks = [stored] if stored else []
    start_frame = stored.stop_frame if stored else 0
    if stored:
        settings = store.resume(start_frame, settings)
    yield Progress(start_frame / frame_count, tr("Tracking"))
    warnings: list[str] = []
    previewed_ms, next_preview = 0, 0.0
    measures = {each.name: each.while_tracking(settings) for each in plan.analyses if each.while_tracking}
    alongside = [analysis for analysis in plan.analyses if analysis.name in measures]
    writers = writers_for(plan, alongside) if stored else {}
    with closing(
        tracked_chunks(plan.video, settings, start_frame, warnings.append, [*measures.values()])
    ) as new_chunks:
        for chunk in new_chunks:
            # Older tracks go only once there is something in their place, so a run that cannot start loses nothing.
            if chunk.first_frame == 0:
                store.begin(plan.video, settings)
                writers = writers_for(plan, alongside)
            for name, measure in measures.items():
                writers[name].add(chunk.first_frame, measure.channels(chunk))
            store.add(chunk)
            while warnings:
                yield Notice(warnings.pop(0))
            yield Progress(chunk.stop_frame / frame_count, tr("Tracking"))
            if not preview:
                continue
            chunks.append(chunk)
            if (began := time.monotonic()) >= next_preview and chunk.stop_frame < frame_count:
                chunks = [join(chunks)]
                previewed_ms = yield from _preview(plan, chunks[0], previewed_ms)
                next_preview = began + (time.monotonic() - began) / PREVIEW_SHARE
    store.finish()
    yield from map(Notice, warnings)


def _comes_early(plan: Plan) -> bool:
    """Signs come first and need no measure, so the expert can review them while the rest runs."""
    return bool(plan.analyses) and plan.analyses[0].name == "signs"


def _preview(plan: Plan, tracks: Tracks, from_ms: int) -> Generator[Result, None, int]:
    """Proposes the signs that start after `from_ms` and are settled, and returns where they stop."""
    yield _tracks_ready(plan, tracks)
    if not _comes_early(plan):
        return from_ms
    signs = plan.analyses[0]
    assert signs.propose is not None
    events = [event for event in signs.propose(plan.inputs(signs, tracks)) if event.kind == "sign"]
    horizon = int(tracks.time_ms[-1]) - UNSETTLED_MS
    until_ms = max(min([horizon, *(event.start_ms for event in events if event.end_ms > horizon)]), from_ms)
    settled = [event for event in events if from_ms <= event.start_ms < until_ms]
    yield Findings(plan.signer, signs, settled, plan.origin_ms, (from_ms, until_ms))
    yield from _propose(plan, tracks, [], [signs])
    return until_ms


def _correct(plan: Plan) -> Generator[Result, None, Tracks | None]:
    """The stored tracks, tracked again around each correction that they do not reflect yet."""
    if plan.store_is_of_another_video:
        return None
    store, settings = plan.store, replace(plan.signer.tracking, hints=plan.hints)
    wanted = corrections_of(settings)
    store.go_back_to(wanted)
    tracks = store.read()
    if tracks is None or plan.video is None or not plan.store_is_current or (applied := store.steps[-1]) == wanted:
        return tracks
    from trackers.hands.correction import retrack_around, shows_someone_else
    from trackers.hands.naming import swap_hands

    changed = [row for row in applied + wanted if (row in applied) != (row in wanted) and row[0] < tracks.stop_frame]
    swaps = [(row[0], row[1]) for row in changed if row[2] == "swap"]
    for swap in swaps:
        overwrite(tracks, swap_hands(tracks.cut(*swap), (swap,)))
    # A click names its hand whatever is swapped around it, so it has to be honoured again.
    swapped_clicks = {point.frame for point in settings.points for start, stop in swaps if start <= point.frame < stop}
    clicks = {row[0] for row in changed if row[2] != "swap"} | swapped_clicks
    stretches, changes_person = list(swaps), False
    for number, frame in enumerate(sorted(frame for frame in clicks if frame < tracks.stop_frame)):
        yield Progress(number / len(clicks), tr("Correcting"))
        stretch = retrack_around(plan.video, settings, tracks, frame, frame + 1)
        if settings.method == "fused" and any(row[0] == frame and row[2] == "head" for row in changed):
            changes_person |= shows_someone_else(tracks.cut(frame, frame + 1), stretch.cut(frame, frame + 1))[0]
        overwrite(tracks, stretch)
        stretches.append((stretch.first_frame, stretch.stop_frame))
    store.add_patch(wanted, [tracks.cut(*stretch) for stretch in sorted(stretches)], changes_person)
    return tracks


def _propose(plan: Plan, tracks: Tracks, proposing: list[Analysis], drawn: list[Analysis]) -> Iterator[Result]:
    for analysis in plan.analyses:
        inputs = plan.inputs(analysis, tracks)
        try:
            if analysis in proposing and analysis.propose:
                yield Findings(plan.signer, analysis, analysis.propose(inputs), plan.origin_ms)
                for caveat in analysis.caveats(inputs) if analysis.caveats else ():
                    yield Notice(f"{tr(analysis.label)}: {caveat}")
            if analysis in drawn and analysis.curves:
                curves = [replace(curve, time_ms=curve.time_ms - plan.origin_ms) for curve in analysis.curves(inputs)]
                yield CurvesReady(plan.signer.key, analysis.name, curves)
        except UserError as error:
            yield Notice(f"{tr(analysis.label)}: {error}")


def _tracks_ready(plan: Plan, tracks: Tracks | None) -> TracksReady:
    if tracks is None:
        return TracksReady(plan.signer.key, None, [])
    from trackers.hands.review import unsure_stretches

    times = (tracks.time_ms - plan.origin_ms).clip(0)
    last = len(tracks) - 1
    unsure = [(int(times[start]), int(times[min(stop, last)])) for start, stop, _parts in unsure_stretches(tracks)]
    return TracksReady(plan.signer.key, tracks, [span for span in unsure if span[0] < span[1]])

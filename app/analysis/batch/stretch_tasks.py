"""Tracks stretches into files, on any worker, and brings those files together in a document's store."""

from __future__ import annotations

import hashlib
import json
import zipfile
from collections import defaultdict
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from app.analysis.batch import stretches
from app.analysis.run.measures import MeasureWriter, writers_for
from app.analysis.run.plan import Plan
from app.analysis.run.progress import Notice, Progress
from app.analysis.tracks.store import fingerprint
from app.formats.exchange.text_numbers import format_clock
from app.formats.io.atomic import atomic_path
from app.formats.io.text import file_error
from resources.messages import UserError, tr
from trackers.hands.settings import Click, TrackSettings
from trackers.tracks import PARTS, Channels, State, Tracks, join

if TYPE_CHECKING:
    from trackers.measuring import FrameMeasure

STORED_CHUNK_FRAMES = 500


@dataclass(frozen=True)
class TrackStretch:
    video: Path
    settings: TrackSettings
    span: stretches.Span
    file: Path  # appears whole, once the stretch is done
    measures: tuple[tuple[str, Callable[[TrackSettings], FrameMeasure]], ...] = ()  # stored as ANALYSIS/CHANNEL

    def run(self) -> Generator[Progress | Notice, None, None]:
        from trackers.hands.tracking import track
        from trackers.video.reader import VideoError, VideoReader

        (start, stop), chunks, failure = self.span, [], ""
        measures = {name: measure_for(self.settings) for name, measure_for in self.measures}
        warnings: list[str] = []
        try:
            with closing(
                track(self.video, self.settings, start, stop, warnings.append, [*measures.values()])
            ) as tracked:
                for chunk in tracked:
                    measured = {
                        f"{name}/{channel}": rows
                        for name, measure in measures.items()
                        for channel, rows in measure.channels(chunk).items()
                    }
                    chunks.append(replace(chunk, channels=chunk.channels | measured))
                    yield Progress((chunk.stop_frame - start) / (stop - start), tr("Tracking"))
        except UserError as error:
            if chunks or isinstance(error, VideoError):
                raise
            # A long recording may well have minutes with nobody in view.
            with VideoReader(self.video) as reader:
                chunks = [stretches.nobody_in(reader.times_ms, self.span, reader.size, reader.pixel_aspect)]
            failure = str(error)
        yield from map(Notice, warnings)
        self.file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(self.file) as temporary:
            arrays: dict[str, Any] = join(chunks).to_arrays() | {"excuse": np.array(failure)}
            np.savez(temporary, **arrays)

    def result(self) -> tuple[Tracks, str]:
        """The tracks, and why they are empty if they are."""
        try:
            with np.load(self.file) as stored:
                return Tracks.from_arrays(dict(stored)), str(stored["excuse"])
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            self.file.unlink(missing_ok=True)
            raise file_error(self.file, tr("this work file was damaged; run the analysis again")) from None


def stretch_tasks(plan: Plan, folder: Path, stretch_ms: int) -> list[TrackStretch]:
    """None when the video is short, is tracked already, or was being tracked in one go, which then resumes."""
    from trackers.hands.checks import check_settings
    from trackers.video.reader import VideoReader

    if plan.video is None or (plan.store_is_current and plan.store.complete):
        return []
    settings = plan.signer.tracking
    with VideoReader(plan.video) as reader:
        check_settings(settings, reader)
        spans = stretches.plan_stretches(reader.times_ms, stretch_ms)
    made_from = json.dumps([fingerprint(plan.video), asdict(settings)])
    name = hashlib.sha256(made_from.encode()).hexdigest()[:12]
    measures = tuple((each.name, each.while_tracking) for each in plan.analyses if each.while_tracking)
    tasks = [
        TrackStretch(plan.video, settings, span, folder / f"{name}-{span[0]}-{span[1]}.npz", measures) for span in spans
    ]
    is_under_way = (plan.store_is_current or plan.is_replacing) and not tasks[0].file.exists()
    return [] if len(tasks) == 1 or is_under_way else tasks


def store_stretches(plan: Plan, tasks: list[TrackStretch]) -> Generator[Progress | Notice, None, None]:
    """Only two stretches are in memory at a time."""
    first_failure = tasks[0].result()[1]
    if first_failure and all(task.result()[1] for task in tasks):
        for task in tasks:
            task.file.unlink()
        raise UserError(first_failure)
    plan.store.begin(tasks[0].video, tasks[0].settings)
    writers = writers_for(plan, [analysis for analysis in plan.analyses if analysis.while_tracking])
    earlier, stored_until = None, 0
    for task in tasks:
        later, failure = task.result()
        if failure:
            start, end = (format_clock(int(later.time_ms[row]))[:-4] for row in (0, -1))
            yield Notice(tr("Nobody was found from {start} to {end}.", start=start, end=end))
        if earlier is not None:
            later = yield from _continuing(earlier, later, task)
            stored_until = _store(plan, writers, earlier, stored_until, stretches.seam(earlier, later))
        earlier = later
        yield Progress(0.0, tr("Joining"))
    assert earlier is not None
    _store(plan, writers, earlier, stored_until, earlier.stop_frame)
    plan.store.finish()


def _continuing(earlier: Tracks, later: Tracks, task: TrackStretch) -> Generator[Progress | Notice, None, Tracks]:
    """`later`, following the same person and hands as `earlier`, unless the expert has corrected it."""
    start, stop = task.span
    settings = task.settings
    if any(start <= point.frame < stop for point in settings.points):
        return later
    if stretches.follows_someone_else(earlier, later):
        overlap = earlier.cut(start, stop)
        row = int(np.argmax(overlap.state[:, 0] == State.SEEN))
        clicks = [
            Click(start + row, part, *map(float, overlap.position[row, index].clip(0, np.subtract(earlier.size, 1))))
            for index, part in enumerate(PARTS)
            if overlap.state[row, index] == State.SEEN
        ]
        guided = replace(settings, points=(*clicks, *(point for point in settings.points if point.frame >= stop)))
        again = replace(task, settings=guided, file=task.file.with_suffix(".again.npz"))
        if not again.file.exists():
            for step in again.run():
                yield replace(step, fraction=0.0) if isinstance(step, Progress) else step
        return again.result()[0]
    is_swapped_by_hand = any(first < stop and start < last for first, last in settings.swaps)
    return later if is_swapped_by_hand else stretches.with_same_hands(earlier, later)


def _store(plan: Plan, writers: dict[str, MeasureWriter], tracks: Tracks, start: int, stop: int) -> int:
    for first in range(start, stop, STORED_CHUNK_FRAMES):
        chunk = tracks.cut(first, min(first + STORED_CHUNK_FRAMES, stop))
        by_owner: dict[str, Channels] = defaultdict(dict)
        for key, rows in chunk.channels.items():
            analysis, _, channel = key.rpartition("/")
            by_owner[analysis][channel] = rows
        plan.store.add(replace(chunk, channels=by_owner[""]))
        for name, writer in writers.items():
            writer.add(first, by_owner[name])
    return max(start, stop)

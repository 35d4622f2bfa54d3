"""The colour tracker over a whole video: one search for the signer in each shot."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from resources.messages import UserError, tr
from trackers.filtering import Floats
from trackers.hands.checks import check_settings
from trackers.hands.colour.dynamics import FRAME_SECONDS
from trackers.hands.colour.footage import LEAST_REGION, Footage, block_length, read_blocks, working_view
from trackers.hands.colour.guidance import Guidance
from trackers.hands.colour.shapes import FACE_HEIGHT, SHOULDERS
from trackers.hands.colour.shot import ColourMethod, ColourStretch, ShotTracker
from trackers.hands.colour.survey import FaceSighting, ShotSample
from trackers.hands.settings import TrackSettings
from trackers.observation.view import View
from trackers.runtime import keep_freed_memory, use_own_threads
from trackers.tracks import FACE_BOX, HEAD, PARTS, SCALE, Tracks
from trackers.video.reader import VideoReader


class NobodyFound(UserError):
    """No shot of the video shows a person."""


def track_colour(
    video: Path,
    settings: TrackSettings,
    start_frame: int = 0,
    stop_frame: int | None = None,
    method: ColourMethod | None = None,
) -> Generator[Tracks]:
    """Final, consecutive chunks of the frames in [start_frame, stop_frame). `settings.swaps` is left to the caller."""
    use_own_threads()
    keep_freed_memory()
    with VideoReader(video, draft=True) as reader, VideoReader(video, cache_bytes=0) as clicked_frames:
        check_settings(settings, reader, LEAST_REGION)
        view = working_view(reader.size, reader.pixel_aspect, settings.region)
        stop = reader.frame_count if stop_frame is None else min(stop_frame, reader.frame_count)
        if start_frame >= stop:
            return
        guidance = Guidance(settings, view, clicked_frames.read)
        # A short range is read with its surroundings, since the search for the signer needs a few seconds.
        margin = block_length(reader) // 2
        first = max(min(start_frame - margin // 2, reader.frame_count - 2 * margin), 0)
        with closing(read_blocks(reader, view, first, max(stop + margin, first + 2 * margin))) as blocks:
            seconds = np.diff(reader.times_ms / 1000, prepend=-FRAME_SECONDS)
            stretches = follow(blocks, seconds, settings, guidance, method or ColourMethod())
            if start_frame <= 0 and stop == reader.frame_count:
                stretches = _refusing_nobody(stretches, reader.path)
            for stretch in stretches:
                if len(chunk := _as_tracks(stretch, reader, view, settings).cut(start_frame, stop)):
                    yield chunk


def find_signer(block: Footage, guidance: Guidance) -> FaceSighting | None:
    """A click on the head says who the signer is. In another shot they may have moved, or be someone else."""
    survey = ShotSample(block.pictures)
    if (click := guidance.nearest_head(block.frames)) is None:
        sighting = survey.find()
    else:
        frame, (x, y) = click
        sighting = survey.find(near=(x, y))
        if frame in block.frames:
            sighting = sighting or survey.at(x, y)
        else:
            sighting = sighting or survey.find() or _if_plausible(survey.at(x, y))
    return sighting and survey.with_hands(sighting)


def _if_plausible(sighting: FaceSighting) -> FaceSighting | None:
    return sighting if sighting.score > 0.03 else None


def follow(
    blocks: Iterable[Footage], seconds: Floats, settings: TrackSettings, guidance: Guidance, method: ColourMethod
) -> Iterator[ColourStretch]:
    shot: ShotTracker | None = None
    for block in blocks:
        if shot and guidance.moves_head(block.frames, shot.face):
            yield shot.decide(to_the_end=True)
            shot = None
        if shot is None and (sighting := find_signer(block, guidance)):
            shot = ShotTracker(sighting, block, settings, guidance, method)
        if shot is None:
            yield ColourStretch.empty(block.frames)
            continue
        shot.follow(block, seconds[block.first_frame : block.frames.stop])
        is_over = block.ends_shot or shot.has_lost_head
        yield shot.decide(to_the_end=is_over)
        if is_over:
            shot = None


def _refusing_nobody(stretches: Iterator[ColourStretch], video: Path) -> Iterator[ColourStretch]:
    """Hold empty stretches back until someone is seen, so that a video of nobody gives an error and no result."""
    held = []
    for stretch in stretches:
        held.append(stretch)
        if np.isfinite(stretch.face_width):
            yield from held
            yield from stretches
            return
    text = tr("{file}: nobody was found in the video. If someone is signing, click their head and hands")
    raise NobodyFound(text.format(file=video.name))


def _as_tracks(stretch: ColourStretch, reader: VideoReader, view: View, settings: TrackSettings) -> Tracks:
    first, count = stretch.first_frame, len(stretch.position)
    position = np.clip(view.to_video(stretch.position), 0, np.array(reader.size) - 1).astype(np.float32)
    for point in settings.points:  # exactly, and even outside the region
        if first <= point.frame < first + count:
            position[point.frame - first, PARTS.index(point.part)] = point.x, point.y
    face_size = np.tile(0.85 * stretch.face_width * np.array([1, FACE_HEIGHT]) / view.zoom, (count, 1))  # without ears
    channels = {
        SCALE: np.full(count, SHOULDERS * stretch.face_width / view.zoom[1], np.float32),
        FACE_BOX: np.hstack([position[:, HEAD] - face_size / 2, face_size]).astype(np.float32),
    }
    times, confidence = reader.times_ms[first : first + count], stretch.confidence.astype(np.float32)
    return Tracks(times, position, confidence, stretch.state, channels, first, reader.size, reader.pixel_aspect)

"""A file's sound from any instant, as one unbroken stereo signal, whatever happens to its packets and layout."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from itertools import chain
from pathlib import Path

import av
import numpy as np
from numpy.typing import NDArray

from trackers.video.container import CLOCK_JUMP_SECONDS, STREAM_FORMATS, open_container, sound_track

Samples = NDArray[np.float32]
"""(samples, 2), from -1 to 1."""

_LEAD_IN_SECONDS = 0.3  # codecs need a few packets before the wanted one
_LEAST_GAP_SECONDS = 0.015  # timestamps are rounded, and wander by less than a packet


def sound_from(path: Path, container_seconds: float, sample_rate: int) -> Generator[Samples, None, None]:
    """Consecutive blocks from a time on the container's own clock. Silence stands for what is late or lost."""
    position = 0  # of the next sample to give
    for seconds, samples in _resampled(_frames_from(path, container_seconds), sample_rate):
        start = round((seconds - container_seconds) * sample_rate)
        if position and abs(start - position) < _LEAST_GAP_SECONDS * sample_rate:
            start = position
        for silent in range(position, start, sample_rate):
            yield np.zeros((min(start - silent, sample_rate), 2), np.float32)
        if len(new := samples[max(position - start, 0) :]):
            yield new
            position = start + len(samples)


def _frames_from(path: Path, seconds: float) -> Iterator[tuple[float, av.AudioFrame]]:
    """Seeks land only roughly in some containers, so aim earlier and earlier until the sound starts in time."""
    for aim in (seconds - _LEAD_IN_SECONDS, seconds - 10 * _LEAD_IN_SECONDS):
        with closing(_timed_frames(path, aim)) as frames:
            first = next(frames, None)
            if first is not None and (aim <= 0 or first[0] <= seconds):
                yield from chain([first], frames)
                return
    yield from _timed_frames(path, 0)


def _timed_frames(path: Path, aim_seconds: float) -> Generator[tuple[float, av.AudioFrame], None, None]:
    with open_container(path) as container, suppress(av.FFmpegError):  # what cannot be read further ends there
        if (stream := sound_track(container)) is None:
            return
        if aim_seconds > 0:
            container.seek(round(aim_seconds * av.time_base))
        may_jump = container.format.name in STREAM_FORMATS
        expected, shift = None, 0.0
        for packet in container.demux(stream):
            try:
                frames = stream.codec_context.decode(packet)
            except av.FFmpegError:
                continue  # after a seek, an MPEG file's first packet is only the end of one
            for frame in frames:
                seconds = (expected or 0.0) if frame.time is None else frame.time + shift
                if may_jump and expected is not None and not -1 < seconds - expected < CLOCK_JUMP_SECONDS:
                    seconds, shift = expected, shift + expected - seconds  # recordings joined end to end
                expected = seconds + frame.samples / frame.sample_rate
                yield seconds, frame


def _resampled(frames: Iterator[tuple[float, av.AudioFrame]], sample_rate: int) -> Iterator[tuple[float, Samples]]:
    """A resampler serves one layout and rate, and broadcasts change theirs from one programme to the next."""
    resampler, form, held_seconds = None, None, 0.0
    for seconds, frame in frames:
        if resampler is None or form != (frame.format.name, frame.layout.name, frame.sample_rate):
            form = frame.format.name, frame.layout.name, frame.sample_rate
            resampler, held_seconds = av.AudioResampler("flt", "stereo", sample_rate), 0.0
        start = seconds - held_seconds
        held_seconds += frame.samples / frame.sample_rate
        frame.pts = None
        for piece in resampler.resample(frame):
            yield start, np.asarray(piece.to_ndarray(), np.float32).reshape(-1, 2)
            start += piece.samples / sample_rate
            held_seconds -= piece.samples / sample_rate

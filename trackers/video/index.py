"""The table of a video's frames: when each is shown, and which packet holds it.

It is made from the packets themselves, since declared rates and frame counts are often wrong.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from av.video.stream import VideoStream
from numpy.typing import NDArray

from resources.messages import tr
from trackers.video.container import (
    CLOCK_JUMP_SECONDS,
    INTERLACED_PROBE_FRAMES,
    STREAM_FORMATS,
    VideoError,
    first_pictures,
    open_video,
    sound_track,
    video_packets,
    video_tracks,
)
from trackers.video.mp4 import sample_times
from trackers.video.orientation import Orientation
from trackers.video.truncation import is_truncated

NO_STAMP = np.iinfo(np.int64).min
PACKET = np.dtype([("pts", "i8"), ("dts", "i8"), ("offset", "i8"), ("size", "i4"), ("key", "?"), ("shown", "?")])
_SAMPLE_PACKETS = 48


@dataclass(frozen=True)
class VideoIndex:
    packets: NDArray[np.void]  # PACKET, in decoding order
    frame_of_packet: NDArray[np.int64]  # -1 where a packet shows nothing
    times_ms: NDArray[np.int64]
    duration_ms: int
    start_seconds: float
    lead_ms: int  # from the start of the file to its first picture
    track_count: int
    coded_size: tuple[int, int]
    flipped: bool  # with `degrees`, the Orientation that the file asks for
    degrees: float
    coded_aspect: float
    interlaced: bool
    has_audio: bool
    ordered: bool  # False when the stamps follow decoding order, so that only decoding tells the display order
    ends_abruptly: bool
    damaged: set[int] = field(default_factory=set)  # the frames that any reader has failed to decode so far


def build_index(path: Path) -> VideoIndex:
    container, stream = open_video(path)
    with container:
        pictures = first_pictures(path, container, stream)
        first, probed = pictures[0], [picture.pts or 0 for picture in pictures]
        orientation = Orientation.of(first)
        reorders = stream.codec_context.has_b_frames
    container, stream = open_video(path)
    with container:
        packets, last_duration, is_cut = _scan(path, container, stream)
        tick = float(stream.time_base or 1)
        is_stream = container.format.name in STREAM_FORMATS
        if _are_fields(first, probed):
            packets["shown"][probed[0] + 1 :: 2] = False
        stamps, ordered = _display_stamps(packets, stream, is_stream, reorders and container.format.name == "avi")
        # What precedes the first picture refers to pictures that the file lacks.
        packets["shown"] &= stamps >= stamps[probed[0]]
        shown = np.flatnonzero(packets["shown"])
        shown = shown[np.argsort(stamps[shown], kind="stable")]
        seconds = (stamps[shown] - stamps[shown[0]]) * tick
        usual = float(np.median(np.diff(seconds))) if len(shown) > 1 else 0.04
        end = seconds[-1] + (last_duration * tick or usual)
        start = float(stamps[shown[0]] * tick)
        is_cut = is_cut or is_truncated(path)
        if is_cut and not is_stream:  # camcorders split a stream into files at any point
            message = tr("{file}: the video is truncated: it stops after {seconds:.1f} s", file=path.name, seconds=end)
            raise VideoError(message)
        frame_of_packet = np.full(len(packets), -1, np.int64)
        frame_of_packet[shown] = np.arange(len(shown))
        times_ms = _strictly_increasing(np.rint(seconds * 1000).astype(np.int64))
        return VideoIndex(
            packets=packets,
            frame_of_packet=frame_of_packet,
            times_ms=times_ms,
            duration_ms=max(round(end * 1000), int(times_ms[-1]) + 1),
            start_seconds=start,
            lead_ms=_lead_ms(container, start),
            track_count=len(video_tracks(container)),
            coded_size=(first.width, first.height),
            flipped=orientation.flipped,
            degrees=orientation.degrees,
            coded_aspect=float(stream.sample_aspect_ratio or 1),
            interlaced=bool(first.interlaced_frame),
            has_audio=sound_track(container) is not None,
            ordered=ordered,
            ends_abruptly=is_cut,
        )


def _lead_ms(container: InputContainer, picture_seconds: float) -> int:
    """A file starts with its sound. Without any, only an MP4's clock is known to start at zero."""
    if (sound := sound_track(container)) is not None and sound.start_time is not None:
        start = float(sound.start_time * (sound.time_base or 0))
    else:
        start = 0.0 if "mp4" in container.format.name else picture_seconds
    return max(round((picture_seconds - max(start, 0)) * 1000), 0)


def _are_fields(first: av.VideoFrame, probed: list[int]) -> bool:
    """Whether each picture takes two packets, one a field, as camcorders write interlaced H.264."""
    return bool(first.interlaced_frame) and len(probed) >= INTERLACED_PROBE_FRAMES and len({n % 2 for n in probed}) == 1


def _scan(path: Path, container: InputContainer, stream: VideoStream) -> tuple[NDArray[np.void], int, bool]:
    """Every packet, the duration of the one shown last, and whether the file stops inside a packet."""
    rows = []
    is_vp8 = stream.codec_context.name == "vp8"
    latest, duration, is_cut = NO_STAMP, 0, False
    try:
        for packet in video_packets(container, stream):
            pts, dts, offset = packet.pts, packet.dts, packet.pos
            hidden = packet.is_discard or (is_vp8 and not memoryview(packet)[0] & 0x10)  # VP8's "show frame" bit
            stamps = (NO_STAMP if pts is None else pts, NO_STAMP if dts is None else dts)
            rows.append((*stamps, -1 if offset is None else offset, packet.size, packet.is_keyframe, not hidden))
            is_cut = packet.is_corrupt
            if stamps[0] >= latest:
                latest, duration = stamps[0], packet.duration or 0
            is_mp4_sample = len(rows) == _SAMPLE_PACKETS and "mp4" in container.format.name
            if is_mp4_sample and (listed := _from_tables(path, stream, np.array(rows, PACKET))):
                return *listed, False
    except av.FFmpegError:
        is_cut = True
    return np.array(rows, PACKET), duration, is_cut


def _from_tables(path: Path, stream: VideoStream, sample: NDArray[np.void]) -> tuple[NDArray[np.void], int] | None:
    """An MP4's packets and last duration from its tables, provided that they agree with the packets read so far."""
    entries = getattr(stream, "index_entries", ())  # older PyAV has none
    if len(entries) <= len(sample) or (times := sample_times(path, stream.index, len(entries))) is None:
        return None
    durations, delays = times
    packets = np.array([(0, e.timestamp, e.pos, e.size, e.is_keyframe, not e.is_discard) for e in entries], PACKET)
    packets["pts"] = packets["dts"] + delays
    for stamp in ("pts", "dts"):
        packets[stamp] += sample[stamp][0] - packets[stamp][0]
    is_plain = (np.diff(packets["offset"]) > 0).all() and packets["size"].all()
    if not is_plain or (packets[: len(sample)] != sample).any():
        return None
    return packets, int(durations[packets["pts"].argmax()])


def _display_stamps(
    packets: NDArray[np.void], stream: VideoStream, is_stream: bool, lacks_order: bool
) -> tuple[NDArray[np.int64], bool]:
    """A time for each packet, in ticks, and whether those times give the display order."""
    tick = float(stream.time_base or 1)
    step = max(round(1 / (float(stream.guessed_rate or 25) * tick)), 1)
    ordered = not lacks_order and bool((packets["pts"][packets["shown"]] != NO_STAMP).all())
    stamps = packets["pts" if ordered else "dts"].copy()
    known = np.flatnonzero(stamps != NO_STAMP)
    if len(known) == 0:
        return np.arange(len(packets)) * step, False
    numbers = np.arange(len(packets))
    nearest = known[np.maximum(np.searchsorted(known, numbers, side="right") - 1, 0)]
    stamps = stamps[nearest] + (numbers - nearest) * step
    if is_stream:  # recordings joined end to end each bring their own clock
        gaps = np.diff(stamps)
        for join in np.flatnonzero((gaps < -20 * step) | (gaps * tick > CLOCK_JUMP_SECONDS)) + 1:
            stamps[join:] += stamps[:join].max() + step - stamps[join : join + 16].min()
    return stamps, ordered


def _strictly_increasing(times: NDArray[np.int64]) -> NDArray[np.int64]:
    """Give frames that share a millisecond one each, so that a time names one frame."""
    numbers = np.arange(len(times))
    return np.maximum.accumulate(times - numbers) + numbers

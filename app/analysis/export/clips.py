"""Cuts a stretch of a video into a file of its own, from the exact frames and with its sound."""

from collections.abc import Generator
from contextlib import closing
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
import numpy as np

from app.formats.clip_mark import CLIP_MARK
from app.formats.io.atomic import atomic_path
from app.formats.io.text import file_error
from resources import system
from resources.messages import tr
from trackers.progress import Progress
from trackers.video.reader import VideoReader
from trackers.video.sound import sound_from

_CODECS = {
    ".mp4": ("mp4", "libx264", "aac"),
    ".mov": ("mov", "libx264", "aac"),
    ".webm": ("webm", "libvpx-vp9", "libopus"),
}
CLIP_SUFFIXES = tuple(_CODECS)
SAMPLE_RATE = 48000
MILLISECOND = Fraction(1, 1000)


def clip_stem(document: Path, value: str, start_ms: int) -> str:
    gloss = "".join(letter if letter.isalnum() else "-" for letter in value[:40]).strip("-")
    return "_".join(filter(None, [document.stem[:60], gloss, str(start_ms)]))


def write_clip(video: Path, start_ms: int, end_ms: int, target: Path) -> Generator[Progress, None, None]:
    """Writes the frames on show in [start_ms, end_ms) of the video's own time.

    Closing the generator leaves no file.
    """
    if target.suffix.lower() not in _CODECS:
        raise file_error(target, tr("a clip's name ends in one of {suffixes}", suffixes=", ".join(CLIP_SUFFIXES)))
    if system.same_file(target, video):
        raise file_error(target, tr("the output would replace its own source"))
    container, video_codec, audio_codec = _CODECS[target.suffix.lower()]
    with VideoReader(video) as reader:
        if end_ms <= max(start_ms, 0) or start_ms >= reader.duration_ms:
            raise file_error(video, tr("the stretch to cut is empty or outside the video"))
        first, stop = reader.frame_at(max(start_ms, 0)), reader.frame_at(end_ms - 1) + 1
        times = np.append(reader.times_ms, reader.duration_ms)[first : stop + 1]
        try:
            with atomic_path(target) as temporary, av.open(str(temporary), "w", format=container) as output:
                output.metadata["comment"] = CLIP_MARK
                pictures = _add_video_stream(output, video_codec, reader)
                if reader.has_audio:
                    sound = output.add_stream(audio_codec, rate=SAMPLE_RATE)
                    _copy_sound(video, reader.start_seconds + times[0] / 1000, times[-1] - times[0], sound, output)
                for index, picture in enumerate(reader.frames(first, stop)):
                    frame = av.VideoFrame.from_ndarray(picture, format="rgb24")
                    frame = frame.reformat(pictures.width, pictures.height, pictures.pix_fmt)
                    frame.pts, frame.time_base = int(times[index] - times[0]), MILLISECOND
                    output.mux(pictures.encode(frame))
                    yield Progress((index + 1) / (stop - first))
                output.mux(pictures.encode())
        except av.FFmpegError as error:
            raise file_error(target, tr("the clip could not be encoded ({reason})", reason=error.strerror)) from error


def _add_video_stream(output: Any, codec: str, reader: VideoReader) -> Any:
    rate = Fraction(1000 * reader.frame_count, max(reader.duration_ms, 1)).limit_denominator(1001)
    options = {"crf": "18", "preset": "fast"} if codec == "libx264" else {"crf": "24", "b": "0", "cpu-used": "5"}
    stream = output.add_stream(codec, rate=rate, options=options)
    # Square pixels show right in slides and browsers, and halved colour needs even sides.
    stream.width, stream.height = round(reader.size[0] * reader.pixel_aspect / 2) * 2, round(reader.size[1] / 2) * 2
    stream.pix_fmt = "yuv420p"
    stream.codec_context.time_base = MILLISECOND
    stream.codec_context.colorspace = 6  # BT.601, which the conversion from RGB uses; players guess BT.709 for HD
    return stream


def _copy_sound(video: Path, start_seconds: float, duration_ms: int, stream: Any, output: Any) -> None:
    samples = np.zeros((2, duration_ms * SAMPLE_RATE // 1000 + 1), np.float32)
    filled = 0
    with closing(sound_from(video, start_seconds, SAMPLE_RATE)) as blocks:
        while filled < samples.shape[1] and (block := next(blocks, None)) is not None:
            wanted = block[: samples.shape[1] - filled]
            samples[:, filled : filled + len(wanted)] = wanted.T
            filled += len(wanted)
    frame = av.AudioFrame.from_ndarray(samples, format="fltp", layout="stereo")
    frame.sample_rate, frame.pts, frame.time_base = SAMPLE_RATE, 0, Fraction(1, SAMPLE_RATE)
    output.mux(stream.encode(frame))
    output.mux(stream.encode())

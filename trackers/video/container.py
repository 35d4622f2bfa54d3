"""Opening a video file, with a clear message for each way in which that fails."""

from collections.abc import Iterator
from pathlib import Path

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from resources.messages import UserError, tr
from trackers.video.truncation import is_truncated

STREAM_FORMATS = ("mpeg", "mpegts")
"""Containers with no table of contents: they declare no length, and are sought by byte."""

_TEXT_FORMATS = ("tty", "bin", "xbin", "idf", "adf")  # FFmpeg renders text files as video


class VideoError(UserError):
    """A file that cannot be read as a video."""


def open_container(path: Path) -> InputContainer:
    """The one way to read a media file, so that a playlist can never make FFmpeg reach the network."""
    options = {"protocol_whitelist": "file", "fflags": "+genpts"}
    return av.open(f"file:{path}", container_options=options, metadata_errors="replace")


def open_video(path: Path) -> tuple[InputContainer, VideoStream]:
    """The open container and its main video stream."""
    check_file(path)
    try:
        container = open_container(path)
    except av.FFmpegError as error:
        raise VideoError(tr("{file}: not a video, or truncated or damaged", file=path.name)) from error
    pictures = [s for s in container.streams.video if not s.disposition & av.stream.Disposition.attached_pic]
    if pictures and pictures[0].codec_context is not None and container.format.name not in _TEXT_FORMATS:
        return container, pictures[0]
    has_audio = bool(container.streams.audio)
    container.close()
    if is_truncated(path):
        raise VideoError(tr("{file}: no picture can be decoded; the video is truncated or damaged", file=path.name))
    if has_audio and not pictures:
        raise VideoError(tr("{file}: the file has audio only, and no video", file=path.name))
    raise VideoError(tr("{file}: the file holds no video that can be decoded", file=path.name))


def check_file(path: Path) -> None:
    if path.is_dir():
        raise VideoError(tr("{file}: this is a folder, not a video", file=path.name))
    try:
        with path.open("rb") as file:
            is_empty = not file.read(1)
    except FileNotFoundError as error:
        raise VideoError(tr("{file}: the video file does not exist", file=path)) from error
    except OSError as error:
        raise VideoError(tr("{file}: the video cannot be read ({cause})", file=path, cause=error.strerror)) from error
    if is_empty:
        raise VideoError(tr("{file}: the video file is empty", file=path.name))


def video_packets(container: InputContainer, stream: VideoStream) -> Iterator[av.Packet]:
    """The stream's packets from the current position, without the empty ones that mark its end."""
    for other in container.streams:
        if other.index != stream.index:
            other.discard = av.stream.Discard.all
    return (packet for packet in container.demux(stream) if packet.size)

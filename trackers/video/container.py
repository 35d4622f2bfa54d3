"""Opening a media file, and telling by its content whether it is a video, with a message for each no."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from pathlib import Path

import av
from av.audio.stream import AudioStream
from av.container import InputContainer
from av.video.stream import VideoStream

from resources.messages import UserError, tr
from trackers.video.presentation import presentation_of
from trackers.video.truncation import is_truncated

STREAM_FORMATS = ("mpeg", "mpegts")
"""Containers with no table of contents: they declare no length, and are sought by byte."""
CLOCK_JUMP_SECONDS = 10
"""In those, a longer gap is a join between two recordings."""
INTERLACED_PROBE_FRAMES = 6

_PROBE_PACKETS = 600
_TEXT_FORMATS = {"tty", "bin", "xbin", "idf", "adf"}  # FFmpeg renders text files as video
_INDIRECT_FORMATS = {"hls", "dash", "concat", "imf", "sdp", "rtsp", "rtp", "sap", "vobsub", "avisynth", "vapoursynth"}
_PLAYLIST_SIGNS = (b"#EXTM3U", b"ffconcat ", b"<MPD")
_IMAGE_FORMATS = ("image2", "gif", "apng", "ico")
_IMAGE_BRANDS = ("heic", "heix", "mif1", "avif")
_MOST_PICTURES_IN_A_PHOTO = 3  # a phone's JPEG may hold a preview and a gain map


class VideoError(UserError):
    """A file that cannot be read as a video."""


class NotVideo(VideoError):
    """Media of another kind: sound, a still image or a playlist."""


def open_container(path: Path) -> InputContainer:
    """The one way to read a media file, so that FFmpeg never reaches the network, nor any file but this one."""
    options = {
        "protocol_whitelist": "file",
        "format_whitelist": _allowed_formats(),
        "pattern_type": "none",  # or an image named with %d would stand for a series
        "fflags": "+genpts",
    }
    return av.open(f"file:{path}", container_options=options, metadata_errors="replace")


@cache
def _allowed_formats() -> str:
    return ",".join(sorted(av.formats_available - _TEXT_FORMATS - _INDIRECT_FORMATS))


def open_video(path: Path) -> tuple[InputContainer, VideoStream]:
    """The open container, and the video track that the path is presented with."""
    head = check_file(path)
    try:
        container = open_container(path)
    except av.FFmpegError as error:
        if any(sign in head for sign in _PLAYLIST_SIGNS):
            raise NotVideo(tr("{file}: this is a playlist; open the video that it names", file=path.name)) from error
        raise VideoError(tr("{file}: not a video, or truncated or damaged", file=path.name)) from error
    try:
        return container, _chosen_track(path, container)
    except VideoError:
        container.close()
        raise


def _chosen_track(path: Path, container: InputContainer) -> VideoStream:
    tracks, track = video_tracks(container), presentation_of(path).track
    if tracks and track >= len(tracks):
        text = tr("{file}: there is no video track {track}; the file has {count}")
        raise VideoError(text.format(file=path.name, track=track + 1, count=len(tracks)))
    if tracks and tracks[track].codec_context is not None:
        return tracks[track]
    if is_truncated(path):
        raise _undecodable(path)
    if container.streams.audio and not tracks:
        raise NotVideo(tr("{file}: the file has audio only, and no video", file=path.name))
    raise VideoError(tr("{file}: the file holds no video that can be decoded", file=path.name))


def is_still(path: Path, container: InputContainer) -> bool:
    """A reader takes such a file for a single frame, but it is no recording."""
    name = container.format.name
    if container.metadata.get("major_brand") in _IMAGE_BRANDS:
        return True
    if name not in _IMAGE_FORMATS and not name.endswith("_pipe"):
        return False
    most = _MOST_PICTURES_IN_A_PHOTO if name == "jpeg_pipe" else 1
    try:
        with open_container(path) as again:  # the caller's has to stay at its first packet
            return len(list(islice(video_packets(again, again.streams.video[0]), most + 1))) <= most
    except av.FFmpegError:
        return True


def video_tracks(container: InputContainer) -> list[VideoStream]:
    """Without cover art and chapter pictures."""
    return [stream for stream in container.streams.video if not stream.disposition & av.stream.Disposition.attached_pic]


def sound_track(container: InputContainer) -> AudioStream | None:
    """The first that can be decoded: phones add spatial sound that FFmpeg cannot."""
    return next((stream for stream in container.streams.audio if stream.codec_context is not None), None)


def check_file(path: Path) -> bytes:
    """Returns its first bytes."""
    if path.is_dir():
        raise VideoError(tr("{file}: this is a folder, not a video", file=path.name))
    try:
        with path.open("rb") as file:
            head = file.read(512)
    except FileNotFoundError as error:
        raise VideoError(tr("{file}: the video file does not exist", file=path)) from error
    except OSError as error:
        raise VideoError(tr("{file}: the video cannot be read ({cause})", file=path, cause=error.strerror)) from error
    if not head:
        raise VideoError(tr("{file}: the video file is empty", file=path.name))
    return head


def video_packets(container: InputContainer, stream: VideoStream) -> Iterator[av.Packet]:
    """The stream's packets from the current position, without the empty ones that mark its end."""
    for other in container.streams:
        if other.index != stream.index:
            other.discard = av.stream.Discard.all
    return (packet for packet in container.demux(stream) if packet.size)


def first_pictures(path: Path, container: InputContainer, stream: VideoStream) -> list[av.VideoFrame]:
    """The first picture, or the first few of interlaced video. The `pts` of each is the number of its packet."""
    frames: list[av.VideoFrame] = []
    try:
        for number, packet in enumerate(islice(video_packets(container, stream), _PROBE_PACKETS)):
            packet.pts = number
            try:
                frames += stream.codec_context.decode(packet)
            except av.InvalidDataError:
                continue  # a recording may start between two key frames
            if len(frames) >= (INTERLACED_PROBE_FRAMES if frames and frames[0].interlaced_frame else 1):
                break
        else:
            frames += stream.codec_context.decode(None)
    except av.FFmpegError:
        pass  # what was decoded so far decides
    if not frames:
        raise _undecodable(path)
    return frames


def _undecodable(path: Path) -> VideoError:
    return VideoError(tr("{file}: no picture can be decoded; the video is truncated or damaged", file=path.name))

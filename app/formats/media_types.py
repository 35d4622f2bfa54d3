"""What a file's name suggests. Only its content decides whether it is a video: see `trackers.video.container`."""

from pathlib import PurePath

ANY_VIDEO = "video/*"
VIDEO_SUFFIXES = (
    *(".mp4", ".m4v", ".mov", ".qt", ".3gp", ".3g2", ".f4v", ".mkv", ".webm", ".avi", ".divx", ".dv", ".mxf", ".ogv"),
    *(".mpg", ".mpeg", ".mpe", ".m1v", ".m2v", ".vob", ".tod", ".mts", ".m2ts", ".m2t", ".wmv", ".flv", ".rmvb"),
    *(".h264", ".h265", ".hevc", ".mjpeg", ".y4m"),
)
SHARED_SUFFIXES = (".ts", ".mod", ".gif", ".apng", ".ogg", ".asf", ".rm", ".swf")
"""Videos have these, and so do sounds, stills or texts."""
SOUND_SUFFIXES = (".wav", ".mp3", ".m4a", ".ogg", ".oga", ".opus", ".flac", ".aif", ".aiff", ".aac", ".wma", ".mka")
STILL_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".webp", ".heic")

_MIME_TYPES = {
    **dict.fromkeys((*VIDEO_SUFFIXES, ".ts"), ANY_VIDEO),
    **dict.fromkeys(SOUND_SUFFIXES, "audio/*"),
    **dict.fromkeys(STILL_SUFFIXES, "image/*"),
    ".mp4": "video/mp4",
    ".m4v": "video/mp4",
    ".mov": "video/quicktime",
    ".mpg": "video/mpeg",
    ".mpeg": "video/mpeg",
    ".wav": "audio/x-wav",
    ".csv": "text/plain",
    ".txt": "text/plain",
    ".xml": "text/xml",
}


def suggested_type(name: PurePath | str) -> str | None:
    """The MIME type in ELAN's spelling."""
    return _MIME_TYPES.get(PurePath(name).suffix.lower())

"""Which of a document's media are videos.

Signers refer to videos by their rank, which must be the same on a machine that lacks the files. So the descriptors
alone tell, and a file whose content proved it a video is declared as one when it is linked.
"""

from functools import lru_cache
from pathlib import Path

from app.document import Document, Media
from app.formats.eaf.media import file_name
from app.formats.media_types import ANY_VIDEO, suggested_type

_NO_TYPE = ("", "unknown", "application/octet-stream")
_RANKED_SUFFIXES = (
    *(".mp4", ".m4v", ".mov", ".mpg", ".mpeg", ".avi", ".mkv", ".webm"),
    *(".mts", ".m2ts", ".ts", ".dv", ".wmv", ".ogv", ".mxf"),
)
"""Stored ranks count these whatever type they declare, so this list never changes."""


def is_video(link: Media) -> bool:
    """One that nothing describes is given its chance, and opening it tells."""
    return _type(link).startswith("video") or (_type(link) in _NO_TYPE and bool(Path(file_name(link)).stem))


def is_sound(link: Media) -> bool:
    return _type(link).startswith("audio")


@lru_cache(maxsize=64)  # asked at every repaint
def _type(link: Media) -> str:
    """ELAN files often declare a wrong type, so the name comes first, except over the one given to a proven video."""
    return ANY_VIDEO if link.mime_type == ANY_VIDEO else suggested_type(file_name(link)) or link.mime_type


def video_links(document: Document) -> list[tuple[int, Media]]:
    """Each with its place among all the media. Undeclared ones come last, as stored ranks may not count them."""
    videos = [(index, link) for index, link in enumerate(document.media) if is_video(link)]
    return sorted(videos, key=lambda video: not is_declared(video[1]))


def is_declared(link: Media) -> bool:
    return link.mime_type.startswith("video") or Path(file_name(link)).suffix.lower() in _RANKED_SUFFIXES


def as_video(link: Media) -> Media:
    is_plain = link.mime_type.startswith("video") and is_video(link)
    return link if is_plain else link._replace(mime_type=ANY_VIDEO)

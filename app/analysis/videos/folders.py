"""Sorts the files of a folder into videos and other media, opening as few as it can: they may be on a slow share."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from app.formats.clip_mark import is_clip
from app.formats.media_types import SHARED_SUFFIXES, SOUND_SUFFIXES, STILL_SUFFIXES, VIDEO_SUFFIXES
from resources import system
from resources.messages import tr

_MAYBE_MEDIA = (*SHARED_SUFFIXES, *SOUND_SUFFIXES)
_NOT_MEDIA = {
    *(".eaf", ".etf", ".ecv", ".pfsx", ".001", ".002", ".003", ".004", ".005", ".imdi", ".cmdi", ".textgrid"),
    *(".signloom", ".signloom-wal", ".signloom-shm", ".signloom-journal", ".signmodel", ".pose", ".npy", ".npz"),
    *(".txt", ".csv", ".tsv", ".srt", ".vtt", ".xml", ".json", ".toml", ".md", ".html", ".log", ".ini", ".db"),
    *(".pdf", ".doc", ".docx", ".odt", ".xls", ".xlsx", ".ods", ".ppt", ".pptx", ".zip", ".gz", ".7z"),
}


@dataclass
class FolderMedia:
    videos: list[Path] = field(default_factory=list)
    left_out: dict[Path, str] = field(default_factory=dict)  # what looks like media and is no video, with the cause


def sort_media(files: Iterable[Path]) -> FolderMedia:
    """A file named as a video stays one even if it is damaged, so that its analysis fails and says why."""
    media = FolderMedia()
    for file in files:
        suffix = file.suffix.lower()
        if is_clip(file):
            media.left_out[file] = tr("it is a clip cut from a recording; open it by itself to annotate it")
        elif suffix in VIDEO_SUFFIXES:
            media.videos.append(file)
        elif suffix in STILL_SUFFIXES:
            media.left_out[file] = _cause(tr("{file}: this is a still image, not a video", file=file.name), file)
        elif suffix in _NOT_MEDIA or not file.is_file():
            continue
        elif system.is_placeholder(file):  # looking inside would download all of it
            if suffix in _MAYBE_MEDIA:
                media.left_out[file] = tr("it is kept online only")
        else:
            from trackers.video.probe import probe  # FFmpeg is slow to load

            found = probe(file)
            if not found.refusal:
                media.videos.append(file)
            elif found.is_media or suffix in _MAYBE_MEDIA:
                media.left_out[file] = _cause(found.refusal, file)
    return media


def _cause(refusal: str, file: Path) -> str:
    return refusal.partition(file.name)[2].lstrip(" \u00a0\u202f:")


def left_out_lines(left_out: dict[Path, str]) -> list[str]:
    """One for each folder and cause, since a folder may hold every frame of a video as an image."""
    groups: dict[tuple[Path, str], list[str]] = {}
    for file, cause in left_out.items():
        groups.setdefault((file.parent, cause), []).append(file.name)
    return [
        tr("Left out of {folder}: {files} ({cause})", folder=folder, files=", ".join(names), cause=cause)
        for (folder, cause), names in groups.items()
    ]

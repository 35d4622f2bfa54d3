"""Clips say in their metadata that they were cut from a recording, so that a corpus does not take them for one."""

import os
from pathlib import Path

from resources import system

CLIP_MARK = "Excerpt cut by Signloom"
_SUFFIXES = (".mp4", ".mov", ".webm")
_LOOKED_AT = 4096  # bytes: WebM has its metadata at the start, MP4 at the end


def is_clip(path: Path) -> bool:
    """Without FFmpeg, which is slow to load and to open a file on a share."""
    if path.suffix.lower() not in _SUFFIXES or system.is_placeholder(path):
        return False
    try:
        with path.open("rb", buffering=0) as file:
            start = file.read(_LOOKED_AT)
            file.seek(max(file.seek(0, os.SEEK_END) - _LOOKED_AT, 0))
            return CLIP_MARK.encode() in start + file.read()
    except OSError:
        return False

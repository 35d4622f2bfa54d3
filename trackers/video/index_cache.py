"""Indexes are shared by the readers of a file, and those of large files are kept between runs."""

import hashlib
import os
import threading
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from platformdirs import user_cache_path

from trackers.video.container import check_file
from trackers.video.index import VideoIndex, build_index
from trackers.video.presentation import Presentation, presentation_of, presented

LARGE_FILE_BYTES = 100 * 2**20
_FORMAT = 2
_MOST_KEPT = 200
_locks: dict[Path, threading.Lock] = {}


def index_of(path: Path) -> VideoIndex:
    check_file(path)
    status = path.stat()
    path = presented(path.absolute(), Presentation(track=presentation_of(path).track))
    with _locks.setdefault(path, threading.Lock()):  # a second reader waits for the first one's index
        return _shared_index(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=16)
def _shared_index(path: Path, size: int, modified: int) -> VideoIndex:
    if size < LARGE_FILE_BYTES:
        return build_index(path)
    key = _FORMAT, str(path), presentation_of(path).track, size, modified
    name = hashlib.sha256(repr(key).encode()).hexdigest()[:32]
    stored = user_cache_path("signloom", appauthor=False) / "video-indexes" / f"{name}.npz"
    # The cache only saves time: whatever is wrong with it, the video still opens.
    with suppress(OSError, ValueError, TypeError, EOFError, BadZipFile):
        return _load(stored)
    index = build_index(path)
    with suppress(OSError):
        _store(index, stored)
    return index


def _load(stored: Path) -> VideoIndex:
    with np.load(stored) as arrays:
        fields = {name: values if values.ndim else values.item() for name, values in arrays.items()}
    fields["coded_size"] = tuple(fields["coded_size"].tolist())
    return VideoIndex(**fields)


def _store(index: VideoIndex, stored: Path) -> None:
    stored.parent.mkdir(parents=True, exist_ok=True)
    partial = stored.with_suffix(f".{os.getpid()}.npz")
    np.savez(partial, **{name: value for name, value in asdict(index).items() if name != "damaged"})
    partial.replace(stored)
    for old in sorted(stored.parent.iterdir(), key=lambda file: file.stat().st_mtime)[:-_MOST_KEPT]:
        old.unlink()

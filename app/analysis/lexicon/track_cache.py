"""Tracks made for the lexicon alone. They stay in this machine's cache, so that work which was stopped resumes."""

import hashlib
import json
import os
import shutil
from collections.abc import Generator
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from platformdirs import user_cache_path

from app.analysis.tracks.sources import tracked_chunks
from app.analysis.tracks.store import corrections_of, setup_of
from app.formats.io.atomic import atomic_path
from app.version import version
from resources.messages import UserError
from trackers.hands.settings import TrackSettings
from trackers.progress import Progress
from trackers.tracks import Tracks, join
from trackers.video.reader import VideoReader

MOST_BYTES = 2 * 2**30


def cache_folder() -> Path:
    return user_cache_path("signloom", appauthor=False) / "lexicon"


def cached_tracks(video: Path, settings: TrackSettings, may_track: bool) -> Generator[Progress, None, Tracks | None]:
    """None if some are missing and may not be tracked."""
    setup = json.dumps([version(), setup_of(video, settings), corrections_of(settings)])
    folder = cache_folder() / hashlib.sha256(setup.encode()).hexdigest()[:32]
    chunks = _kept_chunks(folder)
    if not (chunks or may_track):
        return None
    with VideoReader(video) as reader:
        frame_count = reader.frame_count
    if (start := chunks[-1].stop_frame if chunks else 0) < frame_count:
        if not may_track:
            return None
        _make_room()
        with closing(tracked_chunks(video, settings, start, lambda _: None)) as tracked:
            for chunk in tracked:
                chunks.append(chunk)
                with suppress(OSError, UserError):  # the cache only saves time
                    folder.mkdir(parents=True, exist_ok=True)
                    with atomic_path(folder / f"{chunk.first_frame}.npz") as temporary:
                        np.savez(temporary, allow_pickle=False, **chunk.to_arrays())
                yield Progress(chunk.stop_frame / frame_count, video.name)
    return join(chunks) if chunks else None


def _kept_chunks(folder: Path) -> list[Tracks]:
    chunks: list[Tracks] = []
    with suppress(OSError, ValueError, KeyError, EOFError, BadZipFile):
        os.utime(folder)
        while not chunks or len(chunks[-1]):
            with (folder / f"{chunks[-1].stop_frame if chunks else 0}.npz").open("rb") as file:
                chunks.append(Tracks.from_arrays(dict(np.load(file))))
    return chunks


@cache
def _make_room() -> None:
    """Once a run, the tracks that have gone unused the longest are dropped."""
    with suppress(OSError):
        folders, total = [each for each in cache_folder().iterdir() if each.is_dir()], 0
        for folder in sorted(folders, key=lambda each: -each.stat().st_mtime):
            if (total := total + sum(file.stat().st_size for file in folder.iterdir())) > MOST_BYTES:
                shutil.rmtree(folder, ignore_errors=True)

"""One signer's tracks and measures in the `.signloom` file: chunks that resume, and corrections that undo.

Tracks are a base, as first tracked, under a stack of patches. Each patch holds the stretches that were tracked again
for one set of corrections, so that going back to an earlier set only drops patches. Finished tracks stay until their
successor, which grows beside them, is finished too.
"""

from __future__ import annotations

import hashlib
import json
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import TrackSettings
from trackers.tracks import Channels, Tracks, join

Corrections = list[list[Any]]
"""Sorted rows of first frame, stop frame and what was done there."""
FINGERPRINT_BYTES = 1 << 16


class ChunkStore(Protocol):
    def put(self, key: str, first_frame: int, arrays: dict[str, NDArray[Any]], /) -> None: ...
    def read(self, key: str, /) -> list[dict[str, NDArray[Any]]]: ...
    def first_frames(self, key: str, /) -> list[int]: ...
    def delete(self, key: str, from_frame: int = 0, /) -> None: ...
    def keys(self, prefix: str, /) -> list[str]: ...
    def promote(self, inner: str, outer: str, /) -> None: ...
    def signature(self, key: str, /) -> Any: ...
    def set_signature(self, key: str, signature: Any, /) -> None: ...


def as_json(value: Any) -> Any:
    """A value as it comes back from storage, where tuples become lists."""
    return json.loads(json.dumps(value))


def fingerprint(video: Path) -> str:
    """Tells videos apart by content, so that a moved or copied one keeps its tracks, and by turn and track."""
    from trackers.video.probe import picture_mark

    with video.open("rb") as file:
        content = f"{video.stat().st_size}:{hashlib.sha256(file.read(FINGERPRINT_BYTES)).hexdigest()[:16]}"
    return content + picture_mark(video)


def corrections_of(settings: TrackSettings) -> Corrections:
    points = [[point.frame, point.frame + 1, point.part, point.x, point.y] for point in settings.points]
    # Swapping a range twice puts the hands back.
    swaps = [[*swap, "swap"] for swap in set(settings.swaps) if settings.swaps.count(swap) % 2]
    return sorted(points + swaps)


def setup_of(video: Path, settings: TrackSettings) -> dict[str, Any]:
    """The settings that bear on every frame: a change of any needs a new run."""
    names = ("method", "region", "mirrored", "skin_model", "seed")
    return as_json({name: getattr(settings, name) for name in names} | {"video": fingerprint(video)})


class TrackStore:
    def __init__(self, store: ChunkStore, signer_key: str) -> None:
        self._store = store
        self._prefix = f"{signer_key}/"
        self._base = f"{signer_key}/tracks"

    def _record(self) -> dict[str, Any]:
        return self._store.signature(self._base) or {}

    def _update(self, **changes: Any) -> None:
        self._store.set_signature(self._base, self._record() | changes)

    @property
    def setup(self) -> dict[str, Any] | None:
        return self._record().get("setup")

    @property
    def complete(self) -> bool:
        return bool(self._record().get("complete"))

    @property
    def steps(self) -> list[Corrections]:
        """The corrections that the base was tracked with, then those of each patch."""
        return list(self._record().get("steps", []))

    @property
    def changes_person(self) -> bool:
        """Whether a patch follows somebody else than the base, so that the whole video is to be tracked again."""
        return bool(self._record().get("other_person_from"))

    @property
    def successor(self) -> TrackStore:
        return TrackStore(self._store, f"{self._prefix}next")

    def give_way_to_successor(self) -> None:
        self._store.promote(self.successor._prefix, self._prefix)

    def clear(self) -> None:
        """Forget the tracks, all that was measured from them, and their successor."""
        # Records go first: chunks without a record are never read, but a record without chunks would look finished.
        keys = self._store.keys(self._prefix)
        for key in keys:
            self._store.set_signature(key, None)
        for key in keys:
            self._store.delete(key)

    def begin(self, video: Path, settings: TrackSettings) -> None:
        self.clear()
        self._update(setup=setup_of(video, settings), steps=[corrections_of(settings)])

    def resume(self, start_frame: int, settings: TrackSettings) -> TrackSettings:
        """The settings for the frames still to come, with today's corrections, which then need no patch."""
        # A swap across the seam must lie wholly in the base or wholly in a patch, to be undone in one piece.
        across = [[row for row in step if row[0] < start_frame < row[1]] for step in self.steps]
        if any(rows != across[0] for rows in across):
            self._drop_patches(1)
        ahead = [row for row in corrections_of(settings) if row[0] >= start_frame]
        self._update(steps=[[row for row in step if row[0] < start_frame] + ahead for step in self.steps])
        return replace(settings, swaps=tuple((row[0], row[1]) for row in self.steps[0] if row[2] == "swap"))

    def add(self, chunk: Tracks) -> None:
        self._store.put(self._base, chunk.first_frame, chunk.to_arrays())

    def finish(self) -> None:
        self._update(complete=True)

    def replace_with(self, tracks: Tracks, video: Path, settings: TrackSettings) -> None:
        """Take tracks made elsewhere as the finished base."""
        self.successor.begin(video, settings)
        self.successor.add(tracks)
        self.successor.finish()
        self.give_way_to_successor()

    def add_patch(self, corrections: Corrections, stretches: list[Tracks], changes_person: bool = False) -> None:
        steps = self.steps
        key = f"{self._prefix}patch/{len(steps)}"
        self._store.delete(key)
        for stretch in stretches:
            self._store.put(key, stretch.first_frame, stretch.to_arrays())
        self._update(steps=[*steps, corrections])
        if changes_person and not self.changes_person:
            self._update(other_person_from=len(steps))

    def go_back_to(self, corrections: Corrections) -> None:
        """Drop the patches made since these corrections were in force, if they ever were."""
        steps = self.steps
        if corrections in steps[:-1]:
            self._drop_patches(steps.index(corrections) + 1)

    def _drop_patches(self, first: int) -> None:
        steps = self.steps
        self._update(steps=steps[:first])
        if self._record().get("other_person_from", 0) >= first:
            self._update(other_person_from=0)
        for number in range(first, len(steps)):
            self._store.delete(f"{self._prefix}patch/{number}")

    def drop_damaged(self) -> None:
        """Forget what cannot be read and all that follows it, so that the next run computes it again."""
        for key in self._store.keys(self._prefix):
            lost = self._store.first_frames(key)[len(self._store.read(key)) :]
            if not lost:
                continue
            if key.startswith(f"{self._prefix}patch/"):
                self._drop_patches(int(key.rpartition("/")[2]))
                continue
            self._store.set_signature(key, (self._store.signature(key) or {}) | {"complete": False})
            self._store.delete(key, lost[0])

    def read(self) -> Tracks | None:
        """The tracks with their patches, without measures."""
        chunks = [Tracks.from_arrays(arrays) for arrays in self._store.read(self._base)] if self.setup else []
        if not chunks:
            return None
        tracks = join(chunks)
        for number in range(1, len(self.steps)):
            for arrays in self._store.read(f"{self._prefix}patch/{number}"):
                overwrite(tracks, Tracks.from_arrays(arrays))
        return tracks

    # Measures: the channels that an analysis read from the pixels

    def _measure_key(self, name: str) -> str:
        return f"{self._prefix}measure/{name}"

    def _measure_record(self, name: str) -> dict[str, Any]:
        """Empty unless there are chunks, measured from the tracks that are stored.

        Older files do not name the tracks, and may hold the record of chunks that were deleted with earlier tracks.
        """
        key = self._measure_key(name)
        record = self._store.signature(key) or {}
        return record if record.get("tracks", self.setup) == self.setup and self._store.first_frames(key) else {}

    def has_measured(self, name: str, setup: Any) -> bool:
        record = self._measure_record(name)
        return bool(record.get("complete")) and record.get("setup") == setup

    def resume_measure(self, name: str, setup: Any) -> int:
        """The first frame left to measure. What was measured with another set-up is dropped."""
        key = self._measure_key(name)
        if self._measure_record(name).get("setup") == setup:
            return sum(map(row_count, self._store.read(key)))
        self._store.delete(key)
        self._store.set_signature(key, {"setup": setup, "tracks": self.setup, "complete": False})
        return 0

    def add_measure(self, name: str, first_frame: int, channels: Channels) -> None:
        self._store.put(self._measure_key(name), first_frame, channels)

    def finish_measure(self, name: str) -> None:
        self._store.set_signature(self._measure_key(name), self._measure_record(name) | {"complete": True})

    def with_measure(self, tracks: Tracks, name: str) -> tuple[Tracks, int]:
        """The tracks with an analysis's channels, and how many frames it has measured."""
        channels: Channels = {}
        done = 0
        for chunk in self._store.read(self._measure_key(name)) if self._measure_record(name) else ():
            for channel, rows in chunk.items():
                if channel not in channels:
                    channels[channel] = np.full((len(tracks), *rows.shape[1:]), np.nan, rows.dtype)
                target = channels[channel][done : done + len(rows)]
                target[:] = rows[: len(target)]
            done += row_count(chunk)
        return replace(tracks, channels=tracks.channels | channels), done


def row_count(channels: Channels) -> int:
    return max(map(len, channels.values()), default=0)


def overwrite(tracks: Tracks, stretch: Tracks) -> None:
    """Put a stretch in place of the same frames."""
    if stretch.first_frame >= tracks.stop_frame:
        return
    target = tracks.cut(stretch.first_frame, stretch.stop_frame)
    stretch = stretch.cut(0, target.stop_frame)
    target.position[:], target.confidence[:], target.state[:] = stretch.position, stretch.confidence, stretch.state
    for name, rows in target.channels.items():
        rows[:] = stretch.channels.get(name, np.nan)

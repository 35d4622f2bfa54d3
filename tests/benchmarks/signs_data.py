"""The reference sign sets as tracks, and the reference scorer's verdict on proposals for them."""

import csv
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.analysis.tracks.sources import tracks_of
from tests.shared import DATA, score
from trackers.hands.settings import TrackSettings
from trackers.tracks import HAND_OUTLINES, Tracks

SETS = DATA / "signs"


@dataclass
class Clip:
    name: str
    tracks: Tracks
    signs: list
    glosses: list


def load(name, cache):
    """Videos are tracked once, and their tracks kept in `cache`."""
    rows = defaultdict(list)
    with (SETS / f"{name}.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows[row["clip"]].append(row)
    return [
        Clip(
            clip,
            _tracks(SETS / name / clip, cache),
            [(int(row["start_ms"]), int(row["end_ms"])) for row in own],
            [row["gloss"].strip() for row in own],
        )
        for clip, own in rows.items()
    ]


def _tracks(stem, cache):
    if stem.with_suffix(".csv").exists():
        return tracks_of(stem.with_suffix(".csv"), TrackSettings())
    return kept_tracks(stem.with_suffix(".mp4"), cache)


def kept_tracks(video, cache):
    kept = cache / f"{video.stem}.npz"
    if not kept.exists():
        cache.mkdir(parents=True, exist_ok=True)
        np.savez(kept, **tracks_of(video, TrackSettings()).to_arrays())
    return Tracks.from_arrays(dict(np.load(kept)))


def judge(name, spans_by_clip):
    with tempfile.TemporaryDirectory() as folder:
        for clip, spans in spans_by_clip.items():
            lines = ["start_ms,end_ms", *(f"{start},{end}" for start, end in spans)]
            Path(folder, f"{clip}.csv").write_text("\n".join(lines))
        return score("signs", SETS / f"{name}.csv", folder)


def at_rate(tracks, ratio):
    """Every other frame, or with frames interpolated between."""
    rows = np.arange(0, len(tracks) - 0.99, 1 / ratio)
    before = rows.astype(int)
    after = np.minimum(np.ceil(rows).astype(int), len(tracks) - 1)

    def sampled(values):
        return ((values[before] + values[after]) / 2).astype(values.dtype)

    return replace(
        tracks,
        time_ms=sampled(tracks.time_ms),
        position=sampled(tracks.position),
        confidence=tracks.confidence[before],
        state=tracks.state[before],
        channels={name: sampled(values) for name, values in tracks.channels.items()},
    )


def at_size(tracks, ratio):
    """As from a picture of another size, with the head and hands placed to the nearest pixel of it."""
    channels = {name: values * (1 if name == HAND_OUTLINES else ratio) for name, values in tracks.channels.items()}
    return replace(tracks, position=(tracks.position * ratio).round(), channels=channels)

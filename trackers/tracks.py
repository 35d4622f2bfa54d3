"""Where a signer's head and hands are on every frame, with whatever else was measured there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Part = Literal["head", "right", "left"]
Hand = Literal["right", "left"]
PARTS: tuple[Part, ...] = ("head", "right", "left")
HANDS: tuple[Hand, ...] = ("right", "left")
HEAD, RIGHT, LEFT = range(3)

Channels = dict[str, NDArray[Any]]
"""Float arrays by name, one row a frame, NaN where nothing was measured."""

SCALE = "scale"
"""(frames,) shoulder width, in vertical pixels."""
HAND_LANDMARKS = "hand_landmarks"
"""(frames, 2, 21, 3) right then left hand, in MediaPipe's order: x, y in pixels, z in vertical pixels."""
HAND_OUTLINES = "hand_outlines"
"""(frames, 2, OUTLINE_SIZE) right then left hand: the strength of edges by direction, then row, then column.

Each is a vector of length OUTLINE_NORM, rounded to whole numbers so that half precision and text keep it exactly.
"""
OUTLINE_DIRECTIONS, OUTLINE_CELLS, OUTLINE_NORM = 6, 3, 255
OUTLINE_SIZE = OUTLINE_DIRECTIONS * OUTLINE_CELLS**2
BODY_LANDMARKS = "body_landmarks"
"""(frames, 33, 4) in MediaPipe's order: x, y in pixels, z in vertical pixels, visibility."""
FACE_BOX = "face_box"
"""(frames, 4) x, y, width and height in pixels."""


class State(IntEnum):
    SEEN = 0
    HIDDEN = 1
    OUT = 2
    LOST = 3


@dataclass
class Tracks:
    """Consecutive frames of one signer. Pixels are those of the rotated picture, before aspect correction."""

    time_ms: NDArray[np.int64]  # (frames,)
    position: NDArray[np.float32]  # (frames, 3, 2) in PARTS order; NaN outside the picture
    confidence: NDArray[np.float32]  # (frames, 3) from 0 to 1
    state: NDArray[np.uint8]  # (frames, 3) State
    channels: Channels = field(default_factory=dict)
    first_frame: int = 0
    size: tuple[int, int] = (0, 0)  # width, height; zeros when unknown
    pixel_aspect: float = 1.0  # a pixel's width over its height

    def __len__(self) -> int:
        return len(self.time_ms)

    @property
    def stop_frame(self) -> int:
        return self.first_frame + len(self)

    @classmethod
    def from_positions(cls, time_ms: NDArray[Any], position: NDArray[Any], **rest: Any) -> Tracks:
        """Tracks that are sure wherever they have a position."""
        known = np.isfinite(position).all(axis=2)
        state = np.where(known, State.SEEN, State.OUT).astype(np.uint8)
        return cls(time_ms.astype(np.int64), position.astype(np.float32), known.astype(np.float32), state, **rest)

    def row_at(self, time_ms: int) -> int:
        """The row on show at a time, clamped to the rows that exist."""
        return max(int(np.searchsorted(self.time_ms, time_ms, side="right")) - 1, 0)

    def cut(self, start_frame: int, stop_frame: int) -> Tracks:
        """A view of the frames in [start_frame, stop_frame), counted in the video."""
        rows = slice(max(start_frame - self.first_frame, 0), max(stop_frame - self.first_frame, 0))
        return replace(
            self,
            time_ms=self.time_ms[rows],
            position=self.position[rows],
            confidence=self.confidence[rows],
            state=self.state[rows],
            channels={name: values[rows] for name, values in self.channels.items()},
            first_frame=self.first_frame + rows.start,
        )

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """Plain arrays, the form in which tracks are stored."""
        picture = np.array([self.first_frame, *self.size, self.pixel_aspect], np.float64)
        core = {name: getattr(self, name) for name in ("time_ms", "position", "confidence", "state")}
        return core | {"picture": picture} | {f"channel.{name}": values for name, values in self.channels.items()}

    @classmethod
    def from_arrays(cls, arrays: dict[str, NDArray[Any]]) -> Tracks:
        first_frame, width, height, pixel_aspect = arrays["picture"]
        channels = {name.removeprefix("channel."): rows for name, rows in arrays.items() if name.startswith("channel.")}
        return cls(
            arrays["time_ms"],
            arrays["position"],
            arrays["confidence"],
            arrays["state"],
            channels,
            int(first_frame),
            (int(width), int(height)),
            float(pixel_aspect),
        )


def join(chunks: Sequence[Tracks]) -> Tracks:
    """Consecutive chunks as one. A channel that a chunk lacks is NaN there."""
    samples = {name: values for chunk in chunks for name, values in chunk.channels.items()}

    def rows(chunk: Tracks, name: str) -> NDArray[Any]:
        if name in chunk.channels:
            return chunk.channels[name]
        return np.full((len(chunk), *samples[name].shape[1:]), np.nan, samples[name].dtype)

    return replace(
        chunks[0],
        time_ms=np.concatenate([chunk.time_ms for chunk in chunks]),
        position=np.concatenate([chunk.position for chunk in chunks]),
        confidence=np.concatenate([chunk.confidence for chunk in chunks]),
        state=np.concatenate([chunk.state for chunk in chunks]),
        channels={name: np.concatenate([rows(chunk, name) for chunk in chunks]) for name in samples},
    )

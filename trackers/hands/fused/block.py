"""A block of frames to track, and the evidence that tracking it leaves."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.body import Body, Place
from trackers.observation.networks import HandResult
from trackers.observation.networks.crop import RgbImage

_DOUBT_SECONDS = 0.5
_EVEN_SHARES = np.full(21, 1 / 21)


@dataclass(eq=False)
class Block:
    """Frames of one shot. At high frame rates only some have a row."""

    start_frame: int
    stop_frame: int
    starts_shot: bool
    shows_another_person: bool = False  # than the frame before it
    frames: list[int] = field(default_factory=list)
    seconds: list[float] = field(default_factory=list)
    pictures: list[RgbImage] = field(default_factory=list)
    bodies: dict[int, Body | None] = field(default_factory=dict)  # by row; None where the network found nobody
    clicks: list[tuple[int, int, Place]] = field(default_factory=list)  # row, part, place
    hints: list[tuple[int, Place]] = field(default_factory=list)  # row, place

    def empty_rows(self) -> list[FrameRow]:
        rows = [FrameRow(frame) for frame in self.frames]
        for row, part, place in self.clicks:
            rows[row].clicks[part] = place
        if self.shows_another_person:
            for frame_row, second in zip(rows, self.seconds, strict=True):
                frame_row.is_doubted = second - self.seconds[0] < _DOUBT_SECONDS
        return rows


@dataclass
class HandEvidence:
    """What is known of one hand on one frame."""

    place: Place  # the best estimate
    error: float  # its standard error, in shoulder widths
    sighting: HandResult | None = None
    is_supported: bool = True  # False where the picture shows neither skin nor motion


@dataclass
class FrameRow:
    frame: int
    body: Body | None = None
    head: Place | None = None  # None when the signer is not in view
    hands: list[HandEvidence | None] = field(default_factory=lambda: [None, None])
    clicks: dict[int, Place] = field(default_factory=dict)  # by part
    outlines: NDArray[np.float32] | None = None  # (2, measures)
    is_doubted: bool = False  # it may not be the signer


@dataclass
class BlockEvidence:
    start_frame: int
    stop_frame: int
    starts_shot: bool
    rows: list[FrameRow]


def centre_of(hand: HandResult) -> NDArray[np.float64]:
    return _EVEN_SHARES @ hand.landmarks[:, :2]

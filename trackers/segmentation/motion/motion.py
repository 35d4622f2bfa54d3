"""Tracks in seconds and shoulder widths, so that nothing downstream depends on frame rate or picture size."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trackers.segmentation.motion.hand_form import SHAPE_SIZE
from trackers.segmentation.motion.signals import RATE, Array, derivative, length, moving_max, ramp, smooth, steps
from trackers.tracks import Hand

DOMINANT, OTHER = 0, 1
LONGEST_HOLD_S = 1.2  # hands still for longer are resting, wherever they are
FINGER_TRAVEL = 0.18  # converts a change of handshape to shoulder widths


@dataclass
class Motion:
    """One signer at `RATE` steps a second, the dominant hand first.

    The origin is the head's usual place, y points up and x towards the dominant side, so that left-handed
    signers look like right-handed ones.
    """

    frame_edges_ms: Array  # (frames + 1,) when each frame of the tracks starts, then when the last one ends
    dominant: Hand
    position: Array  # (steps, 2, 2)
    present: Array  # (steps, 2) 1 where the hand is in the picture
    head: Array  # (steps, 2)
    form: Array  # (steps, 2, FORM_SIZE) handshape then orientation; zeros without landmarks
    form_known: Array  # (steps, 2) from 0 to 1
    fingertip: Array  # (steps, 2, 2) tip of the index finger; the hand's position without landmarks
    elbow: Array  # (steps, 2, 2) zeros without landmarks
    outline: Array  # (steps, 2, OUTLINE_SIZE) unit vectors; (steps, 2, 0) if the tracks have no outlines
    outline_known: Array  # (steps, 2) 0 or 1

    def __len__(self) -> int:
        return len(self.position)

    @property
    def hands(self) -> tuple[Hand, Hand]:
        return ("right", "left") if self.dominant == "right" else ("left", "right")

    @property
    def shape(self) -> Array:
        return self.form[:, :, :SHAPE_SIZE]

    @property
    def orientation(self) -> Array:
        return self.form[:, :, SHAPE_SIZE:]

    @cached_property
    def time_ms(self) -> Array:
        return self.frame_edges_ms[0] + np.arange(len(self)) * (1000 / RATE)

    @cached_property
    def velocity(self) -> Array:
        return derivative(self.position, 0.03)

    @cached_property
    def speed(self) -> Array:
        return length(self.velocity)

    @cached_property
    def raised(self) -> Array:
        """(steps, 2) how far each hand is out of its resting place, from 0 to 1."""
        height = self.position[:, :, 1]
        floor = np.clip(np.percentile(height, 5, axis=0).mean(), -1.9, -1.45)
        return ramp(height - floor, 0.1, 0.55) * self.present

    @cached_property
    def moving(self) -> Array:
        """(steps, 2) 0 throughout any long stretch in which a hand neither travels nor changes shape, else 1."""
        width = steps(LONGEST_HOLD_S) | 1
        fingers = FINGER_TRAVEL * self.shape[:, :, :4] * self.form_known[:, :, None]
        place = smooth(np.concatenate([self.position, fingers], axis=2), 0.06)
        extent = length(moving_max(place, width) + moving_max(-place, width))
        # Near the ends of a recording the window is cut short, and a brief hold would pass for a long one.
        margin = min(width // 2, (len(self) - 1) // 2)
        extent = extent[np.clip(np.arange(len(self)), margin, len(self) - 1 - margin)]
        return ramp(-moving_max(-extent, width), 0.1, 0.2)

    @cached_property
    def active(self) -> Array:
        """(steps, 2) from 0 to 1: whether each hand is both raised and moving."""
        return self.raised * self.moving

    @cached_property
    def signing(self) -> Array:
        """(steps,) from 0 to 1: whether either hand is active."""
        return self.active.max(axis=1)

    @cached_property
    def _edges_ms(self) -> list[int]:
        wanted = self.frame_edges_ms[0] + np.arange(len(self) + 1) * (1000 / RATE)
        middles = (self.frame_edges_ms[1:] + self.frame_edges_ms[:-1]) / 2
        return self.frame_edges_ms[np.searchsorted(middles, wanted)].tolist()

    def with_roles_exchanged(self, rows: Array) -> Motion:
        """The given steps joined together, with the other hand as the dominant one. Its times are not valid."""
        flip = np.array([-1, 1], np.float32)
        exchanged = replace(
            self,
            dominant=self.hands[OTHER],
            head=self.head[rows] * flip,
            **{name: getattr(self, name)[rows, ::-1] * flip for name in ("position", "fingertip", "elbow")},
            **{
                name: getattr(self, name)[rows, ::-1]
                for name in ("present", "form", "form_known", "outline", "outline_known")
            },
        )
        # The resting place is that of the whole recording.
        exchanged.raised = self.raised[rows, ::-1]
        return exchanged

    def span_ms(self, start: int, stop: int) -> tuple[int, int]:
        """The times of the steps [start, stop), on frame edges. Empty when they lie within one frame."""
        return self._edges_ms[max(start, 0)], self._edges_ms[min(stop, len(self))]

    def step_at(self, time_ms: float) -> int:
        """The nearest edge between steps, from 0 to len(self)."""
        return min(max(round((time_ms - int(self.frame_edges_ms[0])) * RATE / 1000), 0), len(self))

"""Tracking one signer through one shot, block by block."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.filtering import Floats
from trackers.hands.colour.dynamics import FRAME_SECONDS
from trackers.hands.colour.evidence import HeadAppearance, motion_map, moving_skin
from trackers.hands.colour.filters import Estimate, FrameMaps, PartFilters
from trackers.hands.colour.footage import Footage
from trackers.hands.colour.guidance import Guidance
from trackers.hands.colour.linking import CANDIDATES, IMPOSSIBLE, OUTSIDE, cheapest_paths, hold_of_clicks, pair_costs
from trackers.hands.colour.shapes import Face
from trackers.hands.colour.survey import FaceSighting
from trackers.hands.settings import TrackSettings
from trackers.observation.skin import SkinModel
from trackers.read_ahead import read_ahead
from trackers.tracks import HEAD, PARTS, State

_FRAMES_AHEAD = 64
_UNDECIDED_SECONDS = 3.0
_SURE_EVIDENCE = 0.45
_LEAST_CONFIDENCE = 0.2
_ARM_LENGTH = 4.6  # from the head to a hanging hand, in face widths


@dataclass(frozen=True)
class ColourMethod:
    """The parts of the method that the benchmark switches off."""

    annealed: bool = True
    linked: bool = True


@dataclass(frozen=True)
class ColourStretch:
    """Final results for consecutive frames, in working pixels."""

    first_frame: int
    position: Floats  # (frames, 3, 2)
    confidence: Floats
    state: NDArray[np.uint8]
    face_width: float

    @classmethod
    def empty(cls, frames: range) -> "ColourStretch":
        shape = (len(frames), len(PARTS))
        return cls(
            frames.start, np.full((*shape, 2), np.nan), np.zeros(shape), np.full(shape, State.LOST, np.uint8), np.nan
        )


class ShotTracker:
    def __init__(
        self, sighting: FaceSighting, block: Footage, settings: TrackSettings, guidance: Guidance, method: ColourMethod
    ) -> None:
        self.face, self._guidance, self._method = sighting.face, guidance, method
        colours = guidance.skin_colours(sighting.skin_colours, sighting.face.width, block.frames)
        self._skin = SkinModel.learn(settings.skin_model, colours, sighting.other_colours)
        samples = block.pictures[:: max(len(block.pictures) // 12, 1)]
        appearance = HeadAppearance(sighting.face, samples, [self._skin.probability(picture) for picture in samples])
        self._right_side = 1 if settings.mirrored else -1
        rng = np.random.default_rng([settings.seed % 2**63, block.first_frame])
        self._filters = PartFilters(sighting.face, appearance, self._right_side, rng, method.annealed)
        self._size = np.array(block.pictures[0].shape[1::-1])
        self._pending: list[Estimate] = []
        self._next_frame = block.first_frame
        self._decided: NDArray[np.int64] | None = None  # the pair of the first pending frame, already given out
        self.has_lost_head = False

    def follow(self, block: Footage, seconds: Floats) -> None:
        """Run the filters over a block. `seconds` is the time from each frame's predecessor."""
        last = len(block.pictures) - 1
        with closing(read_ahead(self._frame_maps(block, seconds), _FRAMES_AHEAD)) as prepared:
            estimates = [self._filters.step(maps) for maps in prepared]
        self._pending += estimates
        x, y = np.median([estimate.head for estimate in estimates], axis=0)
        self.face = Face(x, y, self.face.width)
        self.has_lost_head = bool(np.median([estimate.head_value for estimate in estimates[last // 2 :]]) < 0.3)

    def _frame_maps(self, block: Footage, seconds: Floats) -> Iterator[FrameMaps]:
        """All that can be known of each picture without the filters, so that another core can prepare it."""
        pictures, last = block.pictures, len(block.pictures) - 1
        samples = {row: self._skin.probability(pictures[row]) for row in range(0, last + 1, max(last // 16, 1))}
        usual_skin = np.mean(list(samples.values()), axis=0)
        gap = max(round(FRAME_SECONDS / np.median(seconds)), 1)
        for row, (frame, picture) in enumerate(zip(block.frames, pictures, strict=True)):
            before, after = abs(row - gap), last - abs(last - row - gap)
            motion = motion_map(pictures[min(before, last)], picture, pictures[max(after, 0)])
            skin = samples[row] if row in samples else self._skin.probability(picture)
            clicks, hints = self._guidance.clicks(frame), self._guidance.hints(frame)
            yield FrameMaps(picture, skin, moving_skin(skin, usual_skin, motion), motion, seconds[row], clicks, hints)

    def decide(self, to_the_end: bool) -> ColourStretch:
        """The frames that later ones can no longer change."""
        pending = self._pending
        seconds = np.array([estimate.seconds for estimate in pending])
        places = np.array([estimate.places for estimate in pending])
        values = np.array([estimate.values for estimate in pending])
        heads = np.array([estimate.head for estimate in pending])
        clicked = np.array([[part in estimate.clicked for part in PARTS] for estimate in pending])
        if self._method.linked:
            path = self._link(places, values, heads, seconds, clicked[:, 1:])
        else:
            path = np.tile([0, 1], (len(pending), 1))
        rows = np.arange(len(pending))[:, None]
        position = np.concatenate([heads[:, None], places[rows, path]], axis=1)
        evidence = np.column_stack([[estimate.head_value * 0.7 for estimate in pending], values[rows, [0, 1], path]])
        outside = np.column_stack([np.zeros(len(path), bool), path == OUTSIDE])
        position[outside] = np.nan
        position = np.where(clicked[..., None], position, _smoothed(position))
        confidence, state = self._judge(position, evidence, outside)
        confidence[clicked], state[clicked] = 1, State.SEEN
        first = 0 if self._decided is None else 1
        undecided = 0 if to_the_end else np.searchsorted(np.cumsum(seconds[::-1]), _UNDECIDED_SECONDS)
        stop = max(len(pending) - int(undecided), 1)
        final = slice(first, stop)
        stretch = ColourStretch(self._next_frame, position[final], confidence[final], state[final], self.face.width)
        self._pending, self._decided = pending[stop - 1 :], path[stop - 1]
        self._next_frame += stop - first
        return stretch

    @property
    def _can_hang_outside(self) -> bool:
        return self._size[1] - self.face.y < _ARM_LENGTH * self.face.width

    def _link(
        self, places: Floats, values: Floats, heads: Floats, seconds: Floats, clicked: NDArray[np.bool_]
    ) -> NDArray[np.int64]:
        width = self.face.width
        from_head = (places - heads[:, None]) / width * (-self._right_side, 1)
        joined = np.array([estimate.joined for estimate in self._pending])
        costs, crossed = pair_costs(from_head, values, joined, 0.17 if self._can_hang_outside else 0.03)
        allowed = (values >= 0) | (np.arange(CANDIDATES) == OUTSIDE)
        rows, hands = np.nonzero(clicked)
        allowed[rows, hands] = np.arange(CANDIDATES) == hands[:, None]  # a click replaces its filter's estimate
        if self._decided is not None:
            allowed[0] = np.arange(CANDIDATES) == self._decided[:, None]
        costs[~(allowed[:, 0, :, None] & allowed[:, 1, None, :])] = IMPOSSIBLE
        carried = np.array([estimate.carried for estimate in self._pending])
        to_edge = np.maximum(np.minimum(places, self._size - places).min(axis=2) / width - 0.3, 0)
        frames, hold = np.clip(seconds / FRAME_SECONDS, 0.2, 3), hold_of_clicks(clicked, seconds)
        return cheapest_paths(costs, crossed, places / width, carried / width, to_edge, frames, hold)

    def _judge(
        self, position: Floats, evidence: Floats, outside: NDArray[np.bool_]
    ) -> tuple[Floats, NDArray[np.uint8]]:
        """Confidences and states. Of two parts in one place, the head or the weaker hand is taken to be hidden."""
        confidence = np.clip(evidence / _SURE_EVIDENCE, 0, 1)
        state = np.where(confidence < _LEAST_CONFIDENCE, State.LOST, State.SEEN).astype(np.uint8)
        apart = np.linalg.norm(position[:, :, None] - position[:, None], axis=-1) / self.face.width
        touching = apart[:, 1, 2] < 0.35
        confidence[touching, 1:] *= 0.6
        state[touching, 1 + evidence[touching, 1:].argmin(axis=1)] = State.HIDDEN
        state[(apart[:, HEAD, 1:] < 0.3).any(axis=1), HEAD] = State.HIDDEN
        state[outside], confidence[outside] = (State.OUT, 0.7) if self._can_hang_outside else (State.LOST, 0)
        return confidence, state


def _smoothed(position: Floats) -> Floats:
    """Lessen the jitter of slow parts, and leave fast ones alone so that reversals stay sharp."""
    bend = np.zeros_like(position)
    bend[1:-1] = np.nan_to_num(position[:-2] + position[2:] - 2 * position[1:-1])
    return position + np.clip(bend / 4, -1, 1)

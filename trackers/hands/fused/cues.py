"""The cheap observations of a block: skin colour, motion, stillness and the look of the head."""

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.body import Body, Place
from trackers.hands.settings import SkinModelName
from trackers.observation.networks import HandResult
from trackers.observation.networks.crop import RgbImage
from trackers.observation.skin import BIN_COUNT, Bins, Map, SkinModel, colour_bins, colour_density

CELLS_A_UNIT = 32
HAND_CELLS = 9
HEAD_CELLS = 7  # half a side
MOVING_LEVELS = 20.0
STILL_LEVELS = 10
STILL_SHARE_SECONDS = 0.019  # half of the cells may change over one frame, a tenth over five
FINGERS = [[0, *range(first, first + 4)] for first in range(1, 21, 4)]


class BlockCues:
    """Works on small copies of the pictures, in which the shoulders are `CELLS_A_UNIT` wide."""

    def __init__(
        self, pictures: Sequence[RgbImage], extent: tuple[int, int], unit: float, skin_model: SkinModelName
    ) -> None:
        width, height = extent
        self.cell = max(unit / CELLS_A_UNIT, 1.0)
        size = max(round(width / self.cell), 1), max(round(height / self.cell), 1)
        doubled = 2 * size[0], 2 * size[1]
        self._small = [
            cv2.resize(cv2.resize(picture, doubled, interpolation=cv2.INTER_NEAREST), size, None, 0, 0, cv2.INTER_AREA)
            for picture in pictures
        ]
        self._grey = [cv2.cvtColor(small, cv2.COLOR_RGB2GRAY) for small in self._small]
        self._skin_model = skin_model
        self._skin_samples: list[Bins] = []
        self._other = colour_density(np.array([colour_bins(small) for small in self._small[::16]]))
        self._skin = SkinModel(np.zeros(BIN_COUNT, np.float32))
        self._skin_maps: dict[int, Map] = {}

    def sample_skin(self, row: int, body: Body, hands: Sequence[HandResult] = ()) -> None:
        """Keep the colours of a detected face and of seen hands for `learn_skin`."""
        small = self._small[row]
        mask = np.zeros(small.shape[:2], np.uint8)
        cv2.circle(mask, self._cell_of(body.head), round(0.12 * body.unit / self.cell), 1, -1)
        for hand in hands:
            bones = (hand.landmarks[FINGERS, :2] / self.cell).astype(np.int32)
            cv2.polylines(mask, list(bones), False, 1)
        self._skin_samples.append(colour_bins(small)[mask > 0])

    def learn_skin(self) -> None:
        self._skin = SkinModel.learn(self._skin_model, colour_density(np.concatenate(self._skin_samples)), self._other)

    def _skin_map(self, row: int) -> Map:
        if row not in self._skin_maps:
            self._skin_maps[row] = self._skin.probability(self._small[row])
        return self._skin_maps[row]

    def skin_near(self, row: int, place: Place, reach: int = HAND_CELLS - 2) -> float:
        """The skin within so many cells of a place, as a share of a hand's area."""
        return float(self._skin_map(row)[self._window(place, reach)].sum()) / HAND_CELLS**2

    def towards_skin(self, row: int, place: Place) -> Place:
        """The middle of the skin round a place."""
        window = self._window(place, HAND_CELLS - 2)
        moments = cv2.moments(self._skin_map(row)[window])
        if moments["m00"] < 4:
            return place
        middle = np.array([moments["m10"], moments["m01"]]) / moments["m00"] + 0.5
        return np.asarray((middle + np.array([window[1].start, window[0].start])) * self.cell)

    def motion_near(self, row: int, place: Place) -> float:
        """The share of the cells round a place that changed since the frame before."""
        return self._changed_share(row, max(row - 1, 0), self._window(place, HAND_CELLS // 2))

    def hand_map(self, row: int, previous_row: int) -> Map:
        """How much a hand-sized patch round each cell looks like a hand, from 0 to 1: skin, above all moving skin."""
        motion = np.minimum(cv2.absdiff(self._grey[row], self._grey[previous_row]) * np.float32(1 / MOVING_LEVELS), 1)
        return np.asarray(cv2.blur(self._skin_map(row) * (0.35 + 0.65 * motion), (HAND_CELLS, HAND_CELLS)), np.float32)

    def is_still(self, row: int, other_row: int, place: Place, lapse: float) -> bool:
        """Whether the surroundings of a place look much the same on two frames, so many seconds apart."""
        share = self._changed_share(row, other_row, self._window(place, HAND_CELLS))
        return share * max(lapse, 0.04) < STILL_SHARE_SECONDS

    def _changed_share(self, row: int, other_row: int, window: tuple[slice, slice]) -> float:
        here, there = self._grey[row][window], self._grey[other_row][window]
        return int(np.count_nonzero(cv2.absdiff(here, there) > STILL_LEVELS)) / here.size if here.size else 0.0

    def head_shift(self, row: int, known_row: int, head: Place) -> Place | None:
        """How far the head, known on another frame, has moved; None if it no longer looks the same."""
        inner, outer = self._window(head, HEAD_CELLS), self._window(head, HEAD_CELLS + 6)
        template, area = self._grey[known_row][inner], self._grey[row][outer]
        if min(template.shape) < HEAD_CELLS:
            return None
        likeness = cv2.matchTemplate(area, template, cv2.TM_CCOEFF_NORMED)
        _, best, _, (x, y) = cv2.minMaxLoc(likeness)
        if best < 0.7:
            return None
        shift = [x + _peak_offset(likeness[y], x), y + _peak_offset(likeness[:, x], y)]
        return (np.array(shift) + [outer[axis].start - inner[axis].start for axis in (1, 0)]) * self.cell

    def _cell_of(self, place: Place) -> tuple[int, int]:
        return int(place[0] / self.cell), int(place[1] / self.cell)

    def _window(self, place: Place, half: int) -> tuple[slice, slice]:
        x, y = self._cell_of(place)
        return slice(max(y - half, 0), max(y + half + 1, 0)), slice(max(x - half, 0), max(x + half + 1, 0))


def _peak_offset(values: NDArray[Any], peak: int) -> float:
    """The top of the parabola through a peak and its neighbours."""
    if not 0 < peak < len(values) - 1:
        return 0.0
    before, top, after = values[peak - 1 : peak + 2].tolist()
    return (before - after) / min(2 * (before - 2 * top + after), -1e-6)

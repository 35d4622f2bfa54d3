"""Finding the signer's face and skin colour in a few seconds of pictures, without a network.

Studio light makes skin grey, white or orange, so no colour is assumed. Each place that might be a face lends its
colours as a skin model. The face is the place whose model shows a head, and hands that move below it.
"""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.hands.colour.shapes import (
    NEIGHBOURS,
    Face,
    box_mean,
    head_contrast,
    peak,
    peaks,
    shifted,
    window,
)
from trackers.observation.motion import colour_difference
from trackers.observation.skin import Map, SkinModel, colour_bins, colour_density, could_be_skin
from trackers.video.reader import Frame

_SAMPLES = 15
_CHANGED = 24  # grey levels
_WIDTHS = 0.06 * 1.2 ** np.arange(10)  # of a face, over the picture's height
_PATTERN_WIDTH = 16
_LEAST_SCORE = 0.15
_LEAST_CONTRAST = 0.25
_LEAST_PATTERN = 0.1


@dataclass(frozen=True)
class FaceSighting:
    face: Face
    skin_colours: Map  # densities over the colour bins
    other_colours: Map
    score: float
    is_convincing: bool


def _median(pictures: NDArray[Any]) -> NDArray[Any]:
    """A sorting network over whole pictures: for so few, far quicker than sorting pixel by pixel."""
    layers = list(pictures)
    for turn in range(len(layers)):
        for low in range(turn % 2, len(layers) - 1, 2):
            pair = layers[low], layers[low + 1]
            layers[low], layers[low + 1] = np.minimum(*pair), np.maximum(*pair)
    return layers[len(layers) // 2]


class ShotSample:
    """Evenly spaced pictures of one shot."""

    def __init__(self, pictures: Sequence[Frame]) -> None:
        chosen = np.unique(np.linspace(0, len(pictures) - 1, _SAMPLES).astype(int))
        self._samples = np.array([pictures[i] for i in chosen])
        self._usual = _median(self._samples)
        self._bins = np.array([colour_bins(sample) for sample in self._samples])
        changed = [(colour_difference(sample, self._usual) > _CHANGED).astype(np.uint8) for sample in self._samples]
        # Erosion leaves things that came and went, and drops the outlines of a swaying body.
        self._passing = np.array([cv2.erode(mask, NEIGHBOURS) for mask in changed]).astype(bool)
        self._activity = self._passing.mean(axis=0, dtype=np.float32)
        self._colours = colour_density(self._bins)
        self._shape = self._usual.shape[:2]
        self._widths = _WIDTHS * min(self._shape[0], 1.3 * self._shape[1])
        greys = [np.log(cv2.cvtColor(sample, cv2.COLOR_RGB2GRAY) + np.float32(20)) for sample in self._samples[::3]]
        self._patterns = [_face_pattern(greys, width) for width in self._widths]

    def find(self, near: tuple[float, float] | None = None) -> FaceSighting | None:
        """The most likely signer, if there is one. `near` is where the expert clicked the head."""
        return max(
            (s for s in self._sightings if s.is_convincing and (not near or s.face.is_near(*near))),
            key=lambda sighting: sighting.score,
            default=None,
        )

    def with_hands(self, sighting: FaceSighting) -> FaceSighting:
        """Add the colours of the hands, which are lit otherwise than the face: moving patches that touch known skin."""
        face = sighting.face
        skin = SkinModel.learn("histogram", sighting.skin_colours, sighting.other_colours).of_bins(self._bins)
        space = window(self._shape, face.x, face.y + 2.2 * face.width, 3 * face.width, 2.8 * face.width)
        nearby = np.array([box_mean(sample, 5, 5) for sample in skin])
        weights = (nearby * np.sqrt(skin) * self._passing)[:, *space]
        if weights.sum() < face.width**2:
            return sighting
        hands = colour_density(self._bins[:, *space], weights)
        others = np.maximum(sighting.other_colours - hands * np.float32(weights.sum() / skin.size), 0)
        return replace(sighting, skin_colours=(sighting.skin_colours + hands) / np.float32(2), other_colours=others)

    def at(self, x: float, y: float) -> FaceSighting:
        """The best face around a click, however little it looks like one."""
        sightings = [self._examine(Face(x, y, width)) for width in self._widths[1::2]]
        best = max(sightings, key=lambda sighting: sighting.score)
        if math.dist((best.face.x, best.face.y), (x, y)) < best.face.width / 2:
            return best
        face = Face(x, y, best.face.width)
        return FaceSighting(face, *self._colours_of(face), 0, False)

    @cached_property
    def _sightings(self) -> list[FaceSighting]:
        with ThreadPoolExecutor(2, "survey") as pool:
            sightings = list(pool.map(self._examine, self._candidates()))
        if sightings:  # the best may hold only the chin and neck, or the hair, whose colours keep it there
            best = max(sightings, key=lambda sighting: sighting.score).face
            for down, zoom in ((-0.5, 1.25), (-0.5, 1), (0.3, 0.75)):
                sightings.append(self._examine(Face(best.x, best.y + down * best.width, zoom * best.width)))
        return sightings

    def _candidates(self) -> list[Face]:
        """Blobs of the colours that move, blobs redder than their surroundings, and patterns of eyes and cheeks."""
        moving = colour_density(self._bins[self._passing]) / (self._colours + np.float32(2e-5))
        mobility = moving.take(self._bins).mean(axis=0)
        red, green, _ = cv2.split(self._usual.astype(np.float32))
        redness = np.clip((red - green) / (red + green + 20) + 0.05, 0, 0.2).astype(np.float32, copy=False)
        near_motion = np.minimum(box_mean(self._activity, self._shape[0] / 2, self._shape[0] / 2) * 100, 1) + 0.3
        faces = []
        for cue in (mobility, redness, None):
            maps = np.array(self._patterns if cue is None else [head_contrast(cue, width) for width in self._widths])
            for x, y, _ in peaks(maps.max(axis=0) * near_motion, 6, self._shape[0] / 14, 0):
                faces.append(Face(x, y, self._widths[maps[:, y, x].argmax()]))
        return faces

    def _colours_of(self, face: Face) -> tuple[Map, Map]:
        """Colour densities of the middle of a face, and of the picture without the head."""
        middle = window(self._shape, face.x, face.y + 0.05 * face.width, 0.28 * face.width, 0.36 * face.width)
        head = self._bins[:, *window(self._shape, face.x, face.y, 0.5 * face.width, 0.7 * face.width)]
        others = self._colours - colour_density(head) * np.float32(head.size / self._bins.size)
        return colour_density(self._bins[:, *middle]), np.maximum(others, 0)

    def _examine(self, face: Face) -> FaceSighting:
        for _ in range(2):
            colours, others = self._colours_of(face)
            skin = SkinModel.learn("histogram", colours, others).of_bins(self._bins[::2])
            face, contrast = self._fit(skin.mean(axis=0), face)
        x, y, width = face.x, face.y, face.width
        space = window(self._shape, x, y + 2.2 * width, 3 * width, 2.8 * width)
        hands = (skin * self._passing[::2]).mean(axis=0)
        hands[window(self._shape, x, y, 0.7 * width, 0.9 * width)] = 0
        above = self._activity[: max(round(y - width), 0), space[1]].sum()
        stillness = 0.02 * width**2  # where nothing moves, motion is neither for nor against a face
        total = self._activity.sum() + stillness
        scale = int(np.abs(np.log(self._widths / width)).argmin())
        around = window(self._shape, x, y, 0.15 * width, 0.3 * width)
        pattern = max(float(pattern[around].max()) for pattern in self._patterns[max(scale - 1, 0) : scale + 2])
        factors = (
            contrast,
            0.25 + max(pattern, 0),
            0.3 + min(4 * hands[space].sum() / width**2, 1),
            0.2 + (self._activity[space].sum() + stillness / 2) / total,  # of two people, the signer moves most
            (1 - above / total) ** 2,  # a hand that passes for a face has a moving head above it
            min((self._shape[0] - y) / (3 * width), 1),  # room for a body
        )
        score = float(math.prod(factors))
        is_convincing = score > _LEAST_SCORE and contrast > _LEAST_CONTRAST and pattern > _LEAST_PATTERN
        return FaceSighting(face, colours, others, score, is_convincing and could_be_skin(colours))

    def _fit(self, skin: Map, face: Face) -> tuple[Face, float]:
        """The best head near a guess, and its contrast."""
        rows, columns = window(self._shape, face.x, face.y, 2 * face.width, 2 * face.width)
        part = skin[rows, columns]
        near = window(part.shape, face.x - columns.start, face.y - rows.start, 0.4 * face.width, 0.4 * face.width)
        widths = np.clip(face.width * 1.12 ** np.arange(-3, 4), self._widths[0], self._widths[-1])
        fits = [(*peak(head_contrast(part, width)[near]), width) for width in widths]
        x, y, contrast, width = max(fits, key=lambda fit: fit[2])
        return Face(x + columns.start + near[1].start, y + rows.start + near[0].start, float(width)), contrast


def _face_pattern(log_greys: Sequence[Map], width: float) -> Map:
    """Up to 1 where two eyes are darker than the forehead, the cheeks and the bridge of the nose."""
    zoom = _PATTERN_WIDTH / width
    scores = []
    for full in log_greys:
        grey = cv2.resize(full, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_LINEAR)
        soft = box_mean(grey, 3, 3)
        spread = np.sqrt(np.maximum(box_mean(grey * grey, 11, 13) - box_mean(grey, 11, 13) ** 2, 0)) + 0.04
        right_eye, left_eye = shifted(soft, -3, -3), shifted(soft, 3, -3)
        lighter: list[NDArray[Any]] = [shifted(soft, 0, -2) - (right_eye + left_eye) / 2]
        for side, eye in ((-1, right_eye), (1, left_eye)):
            lighter += [shifted(soft, 4 * side, 1) - eye, shifted(soft, 3 * side, -7) - eye]
        votes = np.clip(np.array(lighter) / spread, -1, 1)
        scores.append(cv2.dilate((votes.mean(axis=0) + votes.min(axis=0)) / 2, np.ones((5, 5), np.uint8)))
    return np.asarray(cv2.resize(np.mean(scores, axis=0), log_greys[0].shape[::-1]), np.float32)

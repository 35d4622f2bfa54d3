"""The three particle filters of one shot: head, right hand and left hand."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from trackers.filtering import AdaptiveCount, Annealing, Floats, ParticleFilter
from trackers.hands.colour.arms import HAND_RADIUS, centred, hand_maps
from trackers.hands.colour.dynamics import FRAME_SECONDS, EvidenceMap, PartModel
from trackers.hands.colour.evidence import EXCLUSION, Flow, HeadAppearance
from trackers.hands.colour.linking import CANDIDATES, OUTSIDE
from trackers.hands.colour.shapes import NEIGHBOURS, Face, peaks, window
from trackers.observation.skin import Map
from trackers.tracks import HANDS, Part
from trackers.video.reader import Frame

ANNEALING = Annealing(layers=3, shrink=0.6, exponents=(0.3, 0.5))
_HEAD_ANNEALING = Annealing(layers=2, shrink=0.6, exponents=(0.5,))  # it is slow, and needs less
_HEAD_PARTICLES = 150
_HAND_PARTICLES = AdaptiveCount(150, 400)
_LONGEST_CROSSING_SECONDS = 0.5
_LEAST_EVIDENCE = 0.04
_HEAD_EXCLUSION = 0.15  # a hand in front of the face must not push the head away


@dataclass(frozen=True)
class FrameMaps:
    """One working picture, with what is known of it."""

    picture: Frame
    skin: Map
    moving_skin: Map  # the filters change it in place
    motion: Map
    seconds: float  # since the picture before
    clicks: dict[Part, Floats]
    hints: list[Floats]


@dataclass(frozen=True)
class Estimate:
    """The head, and the places where a hand may be: first the two filters' own, then other patches of skin."""

    head: Floats
    head_value: float
    places: Floats  # (CANDIDATES, 2)
    values: Floats  # (2, CANDIDATES) evidence for the right hand, then the left; negative where there is no candidate
    joined: Floats  # (CANDIDATES, CANDIDATES) the share of skin on the line between two places
    carried: Floats  # (CANDIDATES, 2) where the optical flow takes the places of the picture before; NaN if unknown
    clicked: tuple[Part, ...]
    seconds: float


class PartFilters:
    def __init__(self, face: Face, appearance: HeadAppearance, right_side: int, rng: Generator, annealed: bool) -> None:
        """`right_side` is -1 when the signer's right is on the picture's left, else 1."""
        width = self._width = face.width
        self._appearance, self._right_side = appearance, right_side
        annealing = ANNEALING if annealed else None
        self._head_place = appearance.first_place
        self._hand_places = self._head_place + width * np.array([(right_side, 2.5), (-right_side, 2.5)])
        self._models = [PartModel(self._head_place, 0.025 * width, 0.4)]
        self._models += [PartModel(place, 0.07 * width, 0.8) for place in self._hand_places]
        self._head = ParticleFilter(
            self._models[0], _HEAD_PARTICLES, rng, annealing and _HEAD_ANNEALING, resample_below=1
        )
        self._hands = [
            ParticleFilter(model, _HAND_PARTICLES, rng, annealing, resample_below=1) for model in self._models[1:]
        ]
        self._hand_values = np.zeros(2)
        self._to_nose = np.array([0, 0.14 * width])  # the filter follows the skin, forehead included
        self._crossed_seconds = 0.0
        self._flow = Flow(width)

    def step(self, maps: FrameMaps) -> Estimate:
        for model in self._models:
            model.frames = float(np.clip(maps.seconds / FRAME_SECONDS, 0.2, 3))
        head_value = self._follow_head(maps)
        hands = maps.moving_skin
        x, y = self._head_place.tolist()
        self._appearance.exclude(hands, maps.picture, maps.skin, maps.motion, x, y)
        self._appearance.learn(maps.picture, maps.skin, x, y, maps.seconds)
        evidence = hand_maps(hands, maps.skin, self._head_place, self._width, self._right_side)
        for x, y in maps.hints:
            evidence[:, *window(hands.shape, x, y, self._width / 2, self._width / 2)] *= 1.3
        self._follow_hands(evidence, maps.clicks)
        places, values = self._candidates(evidence)
        self._recover(places, values, maps.clicks)
        places = centred(hands, places, 0.55 * self._width)
        for hand, name in enumerate(HANDS):
            places[hand] = maps.clicks.get(name, places[hand])
        self._uncross(maps.seconds)
        joined = _skin_between(maps.skin, places)
        carried = self._flow.carry(maps.picture, places)
        return Estimate(
            self._head_place + self._to_nose,
            head_value,
            places,
            values,
            joined,
            carried,
            tuple(maps.clicks),
            maps.seconds,
        )

    def _follow_head(self, maps: FrameMaps) -> float:
        if "head" in maps.clicks:
            self._head_place = maps.clicks["head"] - self._to_nose
            self._head.reset(self._cloud_at(self._head_place, _HEAD_PARTICLES))
            return 1.0
        x, y = np.rint(self._head_place).astype(int)
        radius = round(0.4 * self._width)
        likeness = self._appearance.likeness(maps.picture, maps.skin, x, y, radius)
        others = self._hand_places[self._hand_values > 0.3]
        self._head.step(
            EvidenceMap(likeness**2, x - radius, y - radius, others, HAND_RADIUS * self._width, _HEAD_EXCLUSION)
        )
        self._head_place = np.clip(self._head.mean()[:2], 0, np.array(maps.skin.shape[::-1]) - 1)
        return float(likeness.max())

    def _follow_hands(self, evidence: Map, clicks: dict[Part, Floats]) -> None:
        for cloud, value in zip(self._hands, self._hand_values, strict=True):
            cloud.predict(uncertainty=1 - 2 * value)
        expected = np.array([cloud.mean()[:2] for cloud in self._hands])
        for hand in np.argsort(-self._hand_values):  # the surer hand claims its skin first
            cloud = self._hands[hand]
            if HANDS[hand] in clicks:
                expected[hand] = clicks[HANDS[hand]]
                cloud.reset(self._cloud_at(expected[hand], _HAND_PARTICLES.fewest))
                continue
            cloud.update(
                EvidenceMap(evidence[hand], 0, 0, expected[[1 - hand]], 0.8 * HAND_RADIUS * self._width, EXCLUSION)
            )
            expected[hand] = np.clip(cloud.mean()[:2], 0, np.array(evidence.shape[:0:-1]) - 1)
        self._hand_places = expected

    def _candidates(self, evidence: Map) -> tuple[Floats, Floats]:
        summits = [part * (part >= cv2.dilate(part, NEIGHBOURS)) for part in evidence]
        unexplained = np.maximum(summits[0], summits[1])
        for x, y in self._hand_places:
            cv2.circle(unexplained, (round(x), round(y)), round(0.7 * HAND_RADIUS * self._width), (0,), cv2.FILLED)
        others = [found[:2] for found in peaks(unexplained, OUTSIDE - 2, 0.35 * self._width, _LEAST_EVIDENCE)]
        count = 2 + len(others)
        places, values = np.zeros((CANDIDATES, 2)), np.full((2, CANDIDATES), -1.0)
        places[:count] = [*self._hand_places, *others]
        columns, rows = np.rint(places[:count]).astype(int).T
        values[:, :count] = evidence[:, rows, columns]
        self._hand_values = values.diagonal().copy()
        return places, values

    def _recover(self, places: Floats, values: Floats, clicks: dict[Part, Floats]) -> None:
        """Send some of a filter's particles to a free patch that is clearly better than its own."""
        for hand, cloud in enumerate(self._hands):
            gains = values[hand] * (np.hypot(*(places - places[1 - hand]).T) > 0.8 * self._width)
            if gains.max() > 1.3 * values[hand, hand] + 0.05 and HANDS[hand] not in clicks:
                cloud.inject(self._cloud_at(places[gains.argmax()], 20), share=0.1)

    def _uncross(self, seconds: float) -> None:
        """Hands seldom stay far apart on each other's side: filters that do have traded targets."""
        crossing = (self._hand_places[1, 0] - self._hand_places[0, 0]) * self._right_side / self._width
        self._crossed_seconds = self._crossed_seconds + seconds * crossing if crossing > 0.3 else 0.0
        if self._crossed_seconds > _LONGEST_CROSSING_SECONDS:
            self._hands.reverse()
            self._hand_places, self._crossed_seconds = self._hand_places[::-1], 0.0

    def _cloud_at(self, place: Floats, count: int) -> Floats:
        return np.tile([*place, 0, 0, 0, 0], (count, 1)).astype(np.float64)


_ALONG = np.linspace(0.15, 0.85, 7)[:, None, None, None]


def _skin_between(skin: Map, places: Floats) -> Floats:
    points = (places[:, None] + _ALONG * (places[None] - places[:, None])).astype(int)
    return np.clip(2.5 * skin[points[..., 1], points[..., 0]].mean(axis=0) - 1, 0, 1).astype(np.float64)

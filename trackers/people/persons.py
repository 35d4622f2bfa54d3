"""Sightings of people, and the persons that they add up to. Places are in the video's pixels."""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.body import Body, beyond
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import Box
from trackers.observation.networks.crop import RgbImage
from trackers.people.activity import SIGNING
from trackers.people.appearance import Appearance, appearance_of, unlikeness, usual_appearance

ALIKE = 0.42  # the unlikeness that one person seldom exceeds, and that two people seldom fall short of
PLACE_WEIGHT = 0.15  # of unlikeness, for being elsewhere: enough to tell apart people who look alike, and no more
# How far a signer reaches from the middle of the shoulders, in shoulder widths.
_REACH_SIDEWAYS, _REACH_UP, _REACH_DOWN = 1.5, 1.4, 2.2


@dataclass(frozen=True, eq=False)
class Sighting:
    frame: int
    head: NDArray[np.float32]
    chest: NDArray[np.float32]  # the middle of the shoulders
    hands: NDArray[np.float32]  # (2, 2)
    unit: NDArray[np.float32]  # the shoulder width in horizontal pixels, and in vertical ones
    appearance: Appearance
    activity: float = 0.0

    @classmethod
    def of(cls, body: Body, picture: RgbImage, frame: int, viewport: Viewport, activity: float = 0.0) -> Sighting:
        head, chest, *hands = viewport.to_video(np.array([body.head, body.shoulders.mean(axis=0), *body.hands]))
        unit = viewport.length_in_video(body.unit / np.array([viewport.pixel_aspect, 1]))
        return cls(frame, head, chest, np.array(hands), unit, appearance_of(body, picture, viewport.size), activity)

    def distance(self, place: NDArray[np.float32]) -> float:
        """From the head, in shoulder widths."""
        return math.hypot(*((place - self.head) / self.unit))

    def displacement(self, other: Sighting) -> float:
        """From 0, in the same place and of the same size, to 1."""
        return min(self.distance(other.head) + 2 * abs(math.log(self.unit[1] / other.unit[1])), 1.0)

    def is_in(self, region: Box) -> bool:
        return bool(beyond(self.head.astype(float) - region[:2], region[2:]) < 0.2 * self.unit[1])

    @property
    def reach(self) -> NDArray[np.float32]:
        """(2, 2) the corners of what the arms can reach."""
        corners = np.array([(-_REACH_SIDEWAYS, -_REACH_UP), (_REACH_SIDEWAYS, _REACH_DOWN)], np.float32)
        return self.chest + corners * self.unit


Moment = list[Sighting]
"""Everybody on one frame."""


@dataclass(frozen=True, eq=False)
class Person:
    sightings: tuple[Sighting, ...]  # in order

    @cached_property
    def appearance(self) -> Appearance:
        return usual_appearance([sighting.appearance for sighting in self.sightings])

    @cached_property
    def frames(self) -> list[int]:
        return [sighting.frame for sighting in self.sightings]

    @property
    def activity(self) -> float:
        return sum(sighting.activity for sighting in self.sightings)

    @property
    def signing_moments(self) -> int:
        return sum(sighting.activity > SIGNING for sighting in self.sightings)

    @property
    def typical(self) -> Sighting:
        return min(self.sightings, key=lambda sighting: unlikeness(sighting.appearance, self.appearance))

    def around(self, frame: int) -> tuple[Sighting, ...]:
        """The last sighting before a frame, and the first from it on."""
        after = bisect.bisect_left(self.frames, frame)
        return self.sightings[max(after - 1, 0) : after + 1]

    def is_seen_with(self, other: Person) -> bool:
        """Which proves them two people, however alike they look."""
        return other is not self and not set(self.frames).isdisjoint(other.frames)

    def misfit(self, sighting: Sighting, latest: Sighting | None = None) -> float:
        """How unlike this person a sighting is, and how far from where they were around then."""
        known = (*self.around(sighting.frame), *([latest] if latest else []))
        displacement = min(each.displacement(sighting) for each in known)
        return unlikeness(sighting.appearance, self.appearance) + PLACE_WEIGHT * displacement


def persons_in(moments: Iterable[Moment]) -> list[Person]:
    """Whoever signs most comes first."""
    persons: list[Person] = []
    for moment in sorted(filter(None, moments), key=lambda moment: moment[0].frame):
        pairs = product(range(len(persons)), range(len(moment)))
        misfits = sorted((persons[known].misfit(moment[seen]), known, seen) for known, seen in pairs)
        matched: dict[int, int] = {}
        for misfit, known, seen in misfits:
            if misfit < ALIKE + PLACE_WEIGHT and seen not in matched and known not in matched.values():
                matched[seen] = known
        for seen, sighting in enumerate(moment):
            if seen in matched:
                persons[matched[seen]] = Person((*persons[matched[seen]].sightings, sighting))
            else:
                persons.append(Person((sighting,)))
    return sorted(persons, key=lambda person: (person.activity, len(person.sightings)), reverse=True)


def region_of(sightings: Sequence[Sighting], others: Sequence[Sighting], size: tuple[int, int]) -> Box:
    """What the arms can reach on any of these sightings, short of the head of whoever else is there."""
    reaches = []
    for sighting in sightings:
        reach, x = sighting.reach, sighting.head[0]
        for other in others:
            offset, is_level = other.head[0] - x, reach[0, 1] < other.head[1] < reach[1, 1]
            if other.frame == sighting.frame and is_level and abs(offset) > 0.5 * sighting.unit[0]:
                reach[:, 0] = (np.minimum if offset > 0 else np.maximum)(reach[:, 0], x + 0.6 * offset)
        reaches.append(reach)
    corners = np.clip(np.concatenate(reaches), 0, size).astype(int)
    (left, top), (right, bottom) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return left, top, right - left, bottom - top

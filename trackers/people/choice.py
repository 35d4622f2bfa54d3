"""Whom to follow: the person under the expert's click, else whoever signs most in the region or the whole picture."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import Box, Click, TrackSettings
from trackers.people.persons import ALIKE, PLACE_WEIGHT, Person, Sighting, persons_in, region_of
from trackers.people.survey import Onlooker, Survey, survey_of
from trackers.video.reader import VideoReader

_HEAD_REACH, _HAND_REACH = 1.0, 2.5  # of a click from the head, in shoulder widths
_SMALL_SHOULDERS = 70  # pixels, under which the hand network misses most hands
_BENEFIT_OF_DOUBT = 0.05  # of unlikeness, for the one who is being followed


@dataclass(frozen=True)
class Target:
    person: Person | None  # None when the survey saw nobody
    rivals: Sequence[Person] = ()  # seen in the same picture, so never to be followed

    @classmethod
    def among(cls, persons: Sequence[Person], person: Person | None) -> Target:
        return cls(person, [other for other in persons if person and other.is_seen_with(person)])

    def misfit(self, sighting: Sighting, latest: Sighting | None) -> float:
        if self.person:
            return self.person.misfit(sighting, latest)
        return Person((latest,)).misfit(sighting) if latest else 0.0

    def may_be(self, sighting: Sighting, latest: Sighting | None) -> bool:
        """Without rivals anybody will do, since people may take turns, or change clothes between takes."""
        if self.person is None or not self.rivals:
            return True
        misfit = self.misfit(sighting, latest) - (_BENEFIT_OF_DOUBT if latest else 0)
        has_their_place = any(known.displacement(sighting) < 1 for known in self.person.sightings)
        is_plausible = has_their_place or misfit < ALIKE + PLACE_WEIGHT
        return is_plausible and all(misfit <= rival.misfit(sighting) for rival in self.rivals)


class SignerChoice:
    """A click on a head holds from there to the next, and the first holds from the start. Else a hand's click does."""

    def __init__(self, reader: VideoReader, settings: TrackSettings, survey: Survey) -> None:
        self._reader, self._region, self._survey = reader, settings.region, survey
        clicks = sorted(
            (click for click in settings.points if 0 <= click.frame < reader.frame_count), key=lambda c: c.frame
        )
        self._clicks = [click for click in clicks if click.part == "head"] or clicks[:1]
        self._targets: dict[Click, Target] = {}

    def target_at(self, frame: int) -> Target:
        if not self._clicks:
            return self._most_active
        click = next((click for click in reversed(self._clicks) if click.frame <= frame), self._clicks[0])
        if click not in self._targets:
            self._targets[click] = self._clicked(click) or self._most_active
        return self._targets[click]

    def view(self) -> Box | None:
        """The part of the picture to work on: the region, or the surroundings of a signer too small to shrink."""
        if self._region or (person := self.target_at(0).person) is None:
            return self._region
        taking_turns = () if self.target_at(0).rivals else self._survey.persons
        sightings = [sighting for each in (person, *taking_turns) for sighting in each.sightings]
        shrinking = Viewport(self._reader).max_height / self._reader.size[1]
        is_small = max(sighting.unit[1] for sighting in sightings) * shrinking < _SMALL_SHOULDERS
        if not is_small or not all(self._is_within_reach(click, person) for click in self._clicks):
            return None
        return region_of(sightings, (), self._reader.size)

    @staticmethod
    def _is_within_reach(click: Click, person: Person) -> bool:
        return any(each.distance(np.array([click.x, click.y])) < _HAND_REACH for each in person.sightings)

    @cached_property
    def _most_active(self) -> Target:
        persons = self._survey.persons
        if region := self._region:
            persons = persons_in([s for s in moment if s.is_in(region)] for moment in self._survey.moments.values())
        return Target.among(persons, persons[0] if persons else None)

    def _clicked(self, click: Click) -> Target | None:
        place, moments = np.array([click.x, click.y], np.float32), self._survey.moments

        def distance(sighting: Sighting) -> float:
            parts = [sighting.head] if click.part == "head" else [sighting.chest, *sighting.hands]
            return float(np.linalg.norm((np.array(parts) - place) / sighting.unit, axis=1).min())

        def nearest(moment: Sequence[Sighting]) -> Sighting | None:
            reach = _HEAD_REACH if click.part == "head" else _HAND_REACH
            near = (each for each in moment if each.distance(place) < reach)
            return min(
                (each for each in near if not self._region or each.is_in(self._region)), key=distance, default=None
            )

        if (clicked := nearest(moments.get(click.frame, ()))) is None:
            with VideoReader(self._reader.path, cache_bytes=0, threads=1) as reader:
                moments = moments | {click.frame: Onlooker(reader).still(click.frame, [(click.x, click.y)])}
            if (clicked := nearest(moments[click.frame])) is None:
                return None
        persons = persons_in(moments.values())
        return Target.among(persons, next(person for person in persons if clicked in person.sightings))


def choose_signer(reader: VideoReader, settings: TrackSettings, heads: Sequence[Click] = ()) -> SignerChoice:
    """The person at the first of `heads` where the networks find one, or else by the settings and a survey."""
    for head in heads:
        choice = SignerChoice(reader, replace(settings, points=(head,)), Survey({}))
        if choice.target_at(head.frame).person:
            return choice
    return SignerChoice(reader, settings, survey_of(reader.path))

"""Finds the chosen person on a frame, and checks that the body being followed is still theirs."""

from dataclasses import replace

import cv2
import numpy as np

from trackers.hands.fused.body import Body, gap
from trackers.hands.fused.networks import PeopleNetworks
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import Box
from trackers.observation.cuts import CHANGED_LEVELS
from trackers.observation.motion import colour_difference
from trackers.observation.networks import Crop
from trackers.observation.networks.crop import RgbImage
from trackers.people.appearance import appearance_of, unlikeness
from trackers.people.choice import SignerChoice, Target
from trackers.people.finding import find_people
from trackers.people.persons import ALIKE, Sighting

STAYS_WITHIN = 1.0  # shoulder widths that a head moves at most between two looks
_SMALL_REACH = 0.5  # of the picture, under which the detectors need a close-up
_REPLACED_SHARE = 0.3  # of the head and shoulders, changed from one picture to the next
_REPLACED_UNLIKENESS = 0.3  # of the same zones on those two pictures


class SignerSearch:
    def __init__(self, viewport: Viewport, region: Box | None, choice: SignerChoice) -> None:
        self._viewport, self._region, self._choice = viewport, region, choice
        self._networks = PeopleNetworks(viewport)
        self._latest: Sighting | None = None  # in this shot
        self._target: Target | None = None

    def restart(self) -> None:
        self._latest = None

    def people(self, picture: RgbImage, frame: int, followed: Body | None = None) -> dict[Sighting, Body]:
        """Those whose head is in the region; only the one who is `followed`, if they are still there."""
        person, close_ups = self._choice.target_at(frame).person, []
        for known in person.around(frame) if person else ():
            corners = np.array([self._viewport.from_video(*corner) for corner in known.reach])
            if (crop := Crop.around(corners, 0.0, 1.0)).side < _SMALL_REACH * max(self._viewport.size):
                close_ups.append(crop)
        bodies = find_people(self._networks, picture, self._crop(), followed.head if followed else None, close_ups)
        seen = {Sighting.of(body, picture, frame, self._viewport): body for body in bodies}
        return {sighting: body for sighting, body in seen.items() if not self._region or sighting.is_in(self._region)}

    def find(self, picture: RgbImage, frame: int, followed: Body | None = None) -> Body | None:
        """A fresh detection. Far from the body that is `followed`, only the chosen person will do."""
        target = self._target_at(frame)
        seen = self.people(picture, frame, followed)
        if followed and not any(self._is_surely(target, sighting) for sighting in seen):
            seen = self.people(picture, frame) if target.rivals else seen
        fitting = [
            sighting
            for sighting, body in seen.items()
            if target.may_be(sighting, self._latest)
            and (
                not followed
                or gap(body.head, followed.head) < STAYS_WITHIN * body.unit
                or self._is_surely(target, sighting)
            )
        ]
        if not fitting:
            return None
        self._latest = min(fitting, key=lambda sighting: target.misfit(sighting, self._latest))
        return seen[self._latest]

    def follow(self, picture: RgbImage, frame: int, followed: Body, backwards: bool = False) -> Body | None:
        """The body where it just was, unless it has turned into a rival's."""
        target, body = self._target_at(frame), self._networks.body(picture, followed.crop)
        if body is None:
            return None
        if gap(body.head, followed.head) > 0.3 * body.unit:  # the crop was stale
            body = self._networks.body(picture, body.crop) or body
        if not target.rivals and not backwards:
            return body
        sighting = Sighting.of(body, picture, frame, self._viewport)
        if not target.may_be(sighting, self._latest):
            return None
        self._latest = self._latest if backwards else sighting
        return body

    def is_replaced(self, body: Body, before: RgbImage, picture: RgbImage) -> bool:
        """Whether something else suddenly shows in a body's place, as when tiles swap: too small a change for a cut."""
        size = self._viewport.size
        corners = (body.head + np.array([(-0.6, -0.4), (0.6, 0.9)]) * body.unit) / size * picture.shape[1::-1]
        (left, top), (right, bottom) = np.clip(corners, 0, picture.shape[1::-1]).astype(int)
        if left == right or top == bottom:
            return False
        busts = (cv2.resize(each[top:bottom, left:right], (16, 16)) for each in (before, picture))
        if (colour_difference(*busts) > CHANGED_LEVELS).mean() < _REPLACED_SHARE:
            return False
        return self.unlikeness(body, before, body, picture) > _REPLACED_UNLIKENESS

    def unlikeness(self, body: Body, picture: RgbImage, other: Body, other_picture: RgbImage) -> float:
        size = self._viewport.size
        return unlikeness(appearance_of(body, picture, size), appearance_of(other, other_picture, size))

    def _target_at(self, frame: int) -> Target:
        target = self._choice.target_at(frame)
        if target is not self._target:  # from a click on, which may be on somebody else
            self._target, self._latest = target, None
        return target

    def _is_surely(self, target: Target, sighting: Sighting) -> bool:
        person = target.person
        is_alike = person is not None and unlikeness(sighting.appearance, person.appearance) < ALIKE
        return is_alike and target.may_be(sighting, self._latest)

    def _crop(self) -> Crop | None:
        if self._region is None:
            return None
        x, y, width, height = self._region
        corners = self._viewport.from_video(x, y), self._viewport.from_video(x + width, y + height)
        crop = Crop.around(np.array(corners), 0.0, 1.2)
        return replace(crop, side=max(crop.side, min(self._viewport.size)))

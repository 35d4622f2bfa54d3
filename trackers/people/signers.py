"""The people of a video as the expert is shown them, each with the region and clicks that choose them."""

from __future__ import annotations

from collections.abc import Generator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trackers.hands.naming import points_before_renaming
from trackers.hands.settings import Box, Click, TrackSettings
from trackers.progress import Progress, outcome_of
from trackers.tracks import HANDS, Part

if TYPE_CHECKING:
    from trackers.hands.fused.body import Body
    from trackers.hands.fused.viewport import Viewport
    from trackers.people.persons import Person
    from trackers.people.survey import Survey
    from trackers.video.reader import Frame


class DetectedSigner(NamedTuple):
    region: Box
    points: tuple[Click, ...]  # the head, and the hands that are plainly seen
    signs: bool = True
    signing_share: float = 0.0  # of the recording
    first_x: float = 0.0  # of the head, where they are first seen


def people_of(survey: Survey, size: tuple[int, int]) -> list[DetectedSigner]:
    """Whoever signs most comes first. Each has the part of the picture where they are ever seen, and a head click."""
    from trackers.people.persons import region_of

    def described(person: Person) -> DetectedSigner:
        others = [sighting for other in survey.company if other is not person for sighting in other.sightings]
        x, y = np.clip(person.typical.head, 0, np.subtract(size, 1)).tolist()
        head = Click(person.typical.frame, "head", round(x, 1), round(y, 1))
        share = person.signing_moments / len(survey.moments)
        region, first_x = region_of(person.sightings, others, size), float(person.sightings[0].head[0])
        return DetectedSigner(region, (head,), person in survey.signers, share, first_x)

    return list(map(described, survey.company))


def finding_people(video: Path) -> Generator[Progress, None, list[DetectedSigner]]:
    """`people_of` a video. Nobody without the networks."""
    from trackers.observation.networks import NetworksUnavailable
    from trackers.people.survey import surveying
    from trackers.video.reader import VideoReader

    try:
        survey = yield from surveying(video)
    except NetworksUnavailable:
        return []
    with VideoReader(video) as reader:
        return people_of(survey, reader.size)


def people_in(video: Path) -> list[DetectedSigner]:
    return outcome_of(finding_people(video))


def portraits(video: Path) -> list[Frame]:
    """The head and chest of each of `people_of` a video, in square pictures."""
    from trackers.observation.networks import Crop
    from trackers.people.survey import survey_of
    from trackers.video.reader import VideoReader

    pictures = []
    with VideoReader(video, cache_bytes=0, threads=1) as reader:
        for seen in (person.typical for person in survey_of(video).company):
            side = 2.2 * float(seen.unit[1])
            crop = Crop(float(seen.head[0]), float(seen.head[1]) + 0.24 * side, side, 0.0, reader.pixel_aspect)
            pictures.append(crop.cut(reader.read(seen.frame), max(round(side), 1)))
    return pictures


def detect_signer(video: Path, frame: int = 0, mirrored: bool = False) -> DetectedSigner | None:
    """The one whom the tracker follows by itself, on a frame. Without the networks, the colour tracker's guess."""
    from trackers.hands.colour import guess_signer
    from trackers.observation.networks import NetworksUnavailable

    try:
        if signer := _by_networks(video, frame, mirrored):
            return signer
    except NetworksUnavailable:
        pass
    guess = guess_signer(video, frame, TrackSettings(mirrored=mirrored))
    return DetectedSigner(guess.region, guess.points) if guess else None


def _by_networks(video: Path, frame: int, mirrored: bool) -> DetectedSigner | None:
    from trackers.hands.fused.viewport import Viewport
    from trackers.people.choice import choose_signer
    from trackers.people.persons import Sighting, region_of
    from trackers.people.search import SignerSearch
    from trackers.video.reader import VideoReader

    with VideoReader(video) as reader:
        choice = choose_signer(reader, TrackSettings())
        viewport = Viewport(reader, choice.view())
        picture = viewport.read(reader, frame)
        if (body := SignerSearch(viewport, None, choice).find(picture, frame)) is None:
            return None
    region = region_of([Sighting.of(body, picture, frame, viewport)], (), viewport.video_size)
    points = TrackSettings(points=_points(body, picture, frame, viewport))
    return DetectedSigner(region, points_before_renaming(points, mirrored))


def _points(body: Body, picture: Frame, frame: int, viewport: Viewport) -> tuple[Click, ...]:
    """A click is a constraint, so a hand in any doubt gets none."""
    from trackers.hands.fused.block import centre_of
    from trackers.hands.fused.body import Place, beyond, gap
    from trackers.hands.fused.networks import HandNetworks

    networks = HandNetworks(viewport)
    places: dict[Part, Place] = {"head": body.head}
    for side, name in enumerate(HANDS):
        hand = networks.hand(picture, networks.recrop(picture, body.hand_crop(side)))
        own, other = (gap(hand.landmarks[0], body.wrists[arm]) for arm in (side, 1 - side))
        if hand.presence > 0.7 and own < min(other, 0.3 * body.unit):
            places[name] = centre_of(hand)
    return tuple(
        Click(frame, part, *(round(value, 1) for value in viewport.to_video(place).tolist()))
        for part, place in places.items()
        if beyond(place, viewport.size) < -2
    )

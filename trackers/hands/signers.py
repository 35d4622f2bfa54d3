"""Finding the people on a frame, to pre-fill the region and the clicks."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trackers.hands.naming import points_before_renaming
from trackers.hands.settings import Box, Click, TrackSettings
from trackers.tracks import HANDS, Part
from trackers.video.reader import VideoReader

if TYPE_CHECKING:
    from trackers.hands.fused.body import Body
    from trackers.hands.fused.networks import HandNetworks
    from trackers.hands.fused.viewport import Viewport
    from trackers.observation.networks.crop import RgbImage

# How far a signer reaches from the middle of the shoulders, in shoulder widths.
REACH_SIDEWAYS, REACH_UP, REACH_DOWN = 1.5, 1.4, 2.2


class DetectedSigner(NamedTuple):
    region: Box
    points: tuple[Click, ...]  # the head, and the hands that are plainly seen


def detect_signers(video: Path, frame: int = 0, mirrored: bool = False) -> list[DetectedSigner]:
    """Everybody on a frame, the one who signs most first. Without the networks, the colour tracker's one guess."""
    from trackers.hands.colour import guess_signer
    from trackers.observation.networks import NetworksUnavailable

    try:
        signers = _by_networks(video, frame, mirrored)
    except NetworksUnavailable:
        signers = []
    if not signers and (guess := guess_signer(video, frame, TrackSettings(mirrored=mirrored))):
        return [DetectedSigner(guess.region, guess.points)]
    return signers


def _by_networks(video: Path, frame: int, mirrored: bool) -> list[DetectedSigner]:
    from trackers.hands.fused.networks import HandNetworks, PeopleNetworks
    from trackers.hands.fused.people import SignerSearch
    from trackers.hands.fused.viewport import Viewport

    with VideoReader(video) as reader:
        viewport = Viewport(reader)
        picture = viewport.read(reader, frame)
        search = SignerSearch(reader, viewport, TrackSettings(), PeopleNetworks(viewport))
        people = search.by_activity(search.people(picture), frame)
    networks = HandNetworks(viewport)
    signers = []
    for body in people:
        points = TrackSettings(points=_points(body, picture, frame, viewport, networks))
        signers.append(DetectedSigner(_region(body, people, viewport), points_before_renaming(points, mirrored)))
    return signers


def _points(body: Body, picture: RgbImage, frame: int, viewport: Viewport, networks: HandNetworks) -> tuple[Click, ...]:
    """A click is a constraint, so a hand in any doubt gets none."""
    from trackers.hands.fused.block import centre_of
    from trackers.hands.fused.body import Place, beyond, gap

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


def _region(body: Body, people: list[Body], viewport: Viewport) -> Box:
    """What the arms can reach, short of anybody else's head."""
    middle = body.shoulders.mean(axis=0)
    low = middle - np.array([REACH_SIDEWAYS, REACH_UP]) * body.unit
    high = middle + np.array([REACH_SIDEWAYS, REACH_DOWN]) * body.unit
    for other in people:
        offset = other.head[0] - body.head[0]
        if offset > 0.5 * body.unit:
            high[0] = min(high[0], body.head[0] + 0.6 * offset)
        elif offset < -0.5 * body.unit:
            low[0] = max(low[0], body.head[0] + 0.6 * offset)
    (left, top), (right, bottom) = np.clip(viewport.to_video(np.array([low, high])), 0, viewport.video_size).astype(int)
    return int(left), int(top), int(right - left), int(bottom - top)

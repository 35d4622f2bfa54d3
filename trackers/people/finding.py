"""Finding the bodies on one picture, small ones included."""

import math
from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from trackers.hands.fused.body import Body, Place, gap
from trackers.hands.fused.networks import PeopleNetworks
from trackers.observation.cuts import CHANGED_LEVELS
from trackers.observation.motion import colour_difference
from trackers.observation.networks import Crop, Detection
from trackers.observation.networks.crop import RgbImage

SAME_HEAD = 0.6  # shoulder widths between two sightings of one head
MOST_PEOPLE = 4
_TILE_SHARE = 0.28  # of the picture's longer side; the face detector needs a face of about a twentieth of its crop
_LEAST_TILE = 256  # pixels: in a smaller tile, a face that the whole picture hides is too small to track
_MOTION_CELLS = 80  # across a tile
_LEAST_MOVED_CELLS = 6


def find_people(
    networks: PeopleNetworks,
    picture: RgbImage,
    crop: Crop | None = None,
    wanted: Place | None = None,
    close_ups: Iterable[Crop] = (),
) -> list[Body]:
    """Everybody whose body the networks can follow, or only the one whose head is at `wanted` if there is one.

    The face detector finds those too small for the body detector, and still smaller ones in the `close_ups`.
    """
    people: list[Body] = []

    def is_known(detection: Detection) -> bool:
        return any(gap(detection.centre, body.head) < SAME_HEAD * body.unit for body in people)

    def add(detection: Detection) -> None:
        if not is_known(detection) and (rough := networks.body(picture, detection.crop)):
            body = networks.body(picture, rough.crop) or rough
            if all(gap(body.head, other.head) > SAME_HEAD * other.unit for other in people):
                people.append(body)

    detections = networks.detect_bodies(picture, crop)[:MOST_PEOPLE]
    for detection in detections:
        if wanted is not None and gap(detection.centre, wanted) < detection.box[3] / 2:
            add(detection)
            if people:
                return people
    for detection in detections:
        add(detection)
    for part in (crop, *close_ups):
        for face in networks.detect_faces(picture, part)[:MOST_PEOPLE]:
            if not is_known(face):
                (x, y), size = face.centre, float(face.box[3])
                for detection in networks.detect_bodies(picture, Crop(x, y + 2 * size, 8 * size)):
                    if gap(detection.centre, face.centre) < size:
                        add(detection)
    return people


def close_up(place: Place, size: tuple[int, int]) -> Crop:
    return Crop(place[0], place[1], _TILE_SHARE * max(size))


def moving_tiles(picture: RgbImage, later: RgbImage, size: tuple[int, int]) -> Iterator[Crop]:
    """Overlapping close-ups of where something moves, since a signer in a small inset does."""
    side = _TILE_SHARE * max(size)
    if side < _LEAST_TILE:
        return
    cell = side / _MOTION_CELLS
    across, down = (max(round(length / cell), 1) for length in size)
    first, second = (
        cv2.resize(cv2.resize(each, (2 * across, 2 * down)), (across, down), interpolation=cv2.INTER_AREA)
        for each in (picture, later)
    )
    moved = np.argwhere(colour_difference(first, second) > CHANGED_LEVELS)[:, ::-1] * cell
    xs, ys = (np.linspace(side / 2, length - side / 2, max(math.ceil(length / side / 0.8), 1)) for length in size)
    for y in ys:
        for x in xs:
            if np.count_nonzero(np.abs(moved - (x, y)).max(axis=1, initial=0) < side / 2) >= _LEAST_MOVED_CELLS:
                yield Crop(x, y, side)

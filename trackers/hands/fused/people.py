"""Who is in the picture, and which of them to track."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackers.hands.fused.body import Body, Place, beyond, gap
from trackers.hands.fused.networks import PeopleNetworks
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import Box, Click, TrackSettings
from trackers.observation.networks import Crop, Detection
from trackers.observation.networks.crop import RgbImage
from trackers.video.reader import VideoReader

SAME_PERSON = 0.6  # shoulder widths between two sightings of one head
MOST_PEOPLE = 4
MOST_PROBES = 30
HEAD_CLICK_REACH_MS = 2500  # back to the start of the click's block
ACTIVITY_SAMPLES = 8
ACTIVITY_LAPSE_MS = 200


def find_people(
    networks: PeopleNetworks, picture: RgbImage, crop: Crop | None = None, wanted: Place | None = None
) -> list[Body]:
    """Everybody whose body the networks can follow, or only the one whose head is at `wanted` if there is one.

    The face detector finds those too small for the body detector.
    """
    people: list[Body] = []

    def is_known(detection: Detection) -> bool:
        return any(gap(detection.centre, body.head) < SAME_PERSON * body.unit for body in people)

    def add(detection: Detection) -> None:
        if not is_known(detection) and (rough := networks.body(picture, detection.crop)):
            body = networks.body(picture, rough.crop) or rough
            if all(gap(body.head, other.head) > SAME_PERSON * other.unit for other in people):
                people.append(body)

    detections = networks.detect_bodies(picture, crop)[:MOST_PEOPLE]
    for detection in detections:
        if wanted is not None and gap(detection.centre, wanted) < detection.box[3] / 2:
            add(detection)
            if people:
                return people
    for detection in detections:
        add(detection)
    for face in networks.detect_faces(picture, crop)[:MOST_PEOPLE]:
        if not is_known(face):
            (x, y), size = face.centre, float(face.box[3])
            for detection in networks.detect_bodies(picture, Crop(x, y + 2 * size, 8 * size)):
                if gap(detection.centre, face.centre) < size:
                    add(detection)
    return people


def _nearest(people: Sequence[Body], head: Place, reach: float) -> Body | None:
    near = [body for body in people if gap(body.head, head) < reach * body.unit]
    return min(near, key=lambda body: gap(body.head, head), default=None)


def _activity(before: Body, after: Body, size: tuple[int, int]) -> float:
    """High for hands that are raised and moving."""
    total = 0.0
    for side in (0, 1):
        if beyond(after.hands[side], size) < 0:
            drop = (after.hands[side, 1] - after.shoulders[:, 1].mean()) / after.unit
            travel = gap(before.hands[side], after.hands[side]) / after.unit
            total += after.visibility[side] * (min(travel, 0.5) + 0.25 * np.clip(1.2 - drop, 0, 1))
    return float(total)


def _activities_at(body: Body, samples: Sequence[tuple[Body, float]]) -> list[float]:
    """Those of the people of this size who were in this place."""
    return [
        activity
        for other, activity in samples
        if gap(other.head, body.head) < SAME_PERSON * body.unit and 0.7 < other.unit / body.unit < 1.4
    ]


class SignerSearch:
    """Picks the signer: by a click, else by the region, else as the one who signs; then keeps to that person."""

    def __init__(
        self, reader: VideoReader, viewport: Viewport, settings: TrackSettings, networks: PeopleNetworks
    ) -> None:
        self._reader, self._viewport, self._settings, self._networks = reader, viewport, settings, networks
        self._head: Place | None = None  # where the signer last was in this shot
        self._others: list[Place] = []
        self._samples: dict[int, list[tuple[Body, float]]] = {}

    def restart(self) -> None:
        self._head, self._others = None, []

    def expect(self, head: Place) -> None:
        self._head = head

    def people(self, picture: RgbImage, wanted: Place | None = None) -> list[Body]:
        """Those whose head is in the region."""
        if (region := self._settings.region) is None:
            return find_people(self._networks, picture, None, wanted)
        people = find_people(self._networks, picture, self._crop_of(region), wanted)
        return [body for body in people if self._is_in(region, body)]

    def sees_anybody(self, first_frame: int) -> bool:
        """Whether somebody is on this frame, or on one of a few others across the video."""
        reader = self._reader
        probes = np.linspace(0, reader.frame_count - 1, min(reader.duration_ms // 500 + 2, MOST_PROBES)).astype(int)
        frames = dict.fromkeys([first_frame, *probes.tolist()])
        return any(self.people(self._viewport.read(reader, frame)) for frame in frames)

    def find(self, picture: RgbImage, frame: int, is_followed: bool = False) -> Body | None:
        """A signer who `is_followed` cannot have gone far, so nobody elsewhere will do instead."""
        times = self._reader.times_ms
        heads = [point for point in self._settings.points if point.part == "head" and 0 <= point.frame < len(times)]
        clicks = [point for point in heads if abs(times[point.frame] - times[frame]) <= HEAD_CLICK_REACH_MS]
        people = self.people(picture, None if clicks else self._head)
        signer = self._clicked(people, clicks, frame) or self._choose(people, frame, is_followed)
        if signer is not None:
            self._head = signer.head
            self._others = [body.head for body in people if body is not signer] or self._others
        return signer

    def by_activity(self, people: Sequence[Body], frame: int) -> list[Body]:
        """The most active first, judged over the whole video so that the answer does not depend on where we start."""
        if len(people) < 2:
            return list(people)
        spread = ((np.arange(ACTIVITY_SAMPLES) + 0.5) / ACTIVITY_SAMPLES * self._reader.frame_count).astype(int)
        with VideoReader(self._reader.path, threads=1) as reader:
            samples = [sample for number in spread for sample in self._sample(reader, int(number))]

            def activity(body: Body) -> float:
                values = _activities_at(body, samples) or _activities_at(body, self._sample(reader, frame))
                return float(np.mean(values or [0]))

            return sorted(people, key=activity, reverse=True)

    def _choose(self, people: list[Body], frame: int, is_followed: bool) -> Body | None:
        if not people:
            return None
        if (head := self._head) is None:
            return self._clicked(people, self._settings.points, frame) or self.by_activity(people, frame)[0]
        free = [body for body in people if all(gap(body.head, head) < gap(body.head, other) for other in self._others)]
        return _nearest(free, head, 1.0 if is_followed else np.inf)

    def _clicked(self, people: list[Body], points: Sequence[Click], frame: int) -> Body | None:
        """The person under the click nearest in time. Clicks on a head say more than clicks on a hand."""
        for point in sorted(points, key=lambda point: (point.part != "head", abs(point.frame - frame))):
            reach = 1.0 if point.part == "head" else 2.5
            if body := _nearest(people, self._viewport.from_video(point.x, point.y), reach):
                return body
        return None

    def _sample(self, reader: VideoReader, frame: int) -> list[tuple[Body, float]]:
        if frame not in self._samples:
            picture = self._viewport.read(reader, frame)
            later = self._viewport.read(reader, reader.frame_at(reader.times_ms[frame] + ACTIVITY_LAPSE_MS))
            self._samples[frame] = [
                (body, _activity(body, self._networks.body(later, body.crop) or body, self._viewport.size))
                for body in find_people(self._networks, picture)
            ]
        return self._samples[frame]

    def _corners(self, region: Box) -> tuple[Place, Place]:
        x, y, width, height = region
        return self._viewport.from_video(x, y), self._viewport.from_video(x + width, y + height)

    def _crop_of(self, region: Box) -> Crop:
        crop = Crop.around(np.array(self._corners(region)), 0.0, 1.2)
        return replace(crop, side=max(crop.side, min(self._viewport.size)))

    def _is_in(self, region: Box, body: Body) -> bool:
        low, high = self._corners(region)
        return beyond(body.head - low, tuple(high - low)) < 0.2 * body.unit

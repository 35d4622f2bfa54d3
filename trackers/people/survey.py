"""Looks at a few moments across a recording, to learn who is in it and who signs."""

from __future__ import annotations

import math
import threading
from collections.abc import Collection, Generator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from trackers.hands.fused.body import Body
from trackers.hands.fused.networks import PeopleNetworks
from trackers.hands.fused.viewport import Viewport
from trackers.people.activity import SIGNING, activity_of
from trackers.people.finding import MOST_PEOPLE, close_up, find_people, moving_tiles
from trackers.people.persons import Moment, Person, Sighting, persons_in
from trackers.progress import Progress, outcome_of
from trackers.runtime import use_own_threads
from trackers.video.reader import VideoReader

_PIXELS = 1920 * 1080
_LAPSE_MS = 200  # over which the hands' travel is measured
_MOST_GLANCED = 16
_LEAST_STUDIED, _MOST_STUDIED = 10, 40
_CLOSEST_MS = 300
_KEY_FRAMES_FROM_MS = 3000  # between moments; closer ones are as quickly reached by decoding on
_LEAST_SIGNING = 0.1  # of the moments, for a second signer
_SMALL_SHOULDERS = 0.1  # of the picture
_MOST_REMEMBERED = 8

_remembered: dict[tuple[Path, int, int], Survey] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Survey:
    moments: dict[int, Moment]  # by frame

    @cached_property
    def persons(self) -> list[Person]:
        return persons_in(self.moments.values())

    @cached_property
    def company(self) -> list[Person]:
        """Whoever signs most, and those who share the picture with them. People who only take turns are one track."""
        company: list[Person] = []
        for person in self.persons:
            if not company or (len(person.sightings) > 1 and all(map(person.is_seen_with, company))):
                company.append(person)
        return company[:MOST_PEOPLE]

    @property
    def signers(self) -> list[Person]:
        """Those of the company who sign. With more than one, only the expert knows whom to track."""
        least = max(_LEAST_SIGNING * len(self.moments), 2)
        return self.company[:1] + [person for person in self.company[1:] if person.signing_moments >= least]


class Onlooker:
    """Looks at single moments, at full size."""

    def __init__(self, reader: VideoReader) -> None:
        self._reader = reader
        self._viewport = Viewport(reader, most_pixels=_PIXELS)
        self._networks = PeopleNetworks(self._viewport)
        self._small: list[Body] = []  # last seen; they get a close-up even if they have stopped moving

    def moment(self, frame: int) -> Moment:
        reader, viewport, networks = self._reader, self._viewport, self._networks
        picture = viewport.read(reader, frame)
        later = viewport.read(reader, reader.frame_at(reader.times_ms[frame] + _LAPSE_MS))
        close_ups = [close_up(body.head, viewport.size) for body in self._small]
        bodies = find_people(networks, picture, close_ups=[*close_ups, *moving_tiles(picture, later, viewport.size)])
        self._small = [body for body in bodies if body.unit < _SMALL_SHOULDERS * max(viewport.size)] or self._small
        return [
            Sighting.of(body, picture, frame, viewport, activity_of(body, picture, later, networks)) for body in bodies
        ]

    def still(self, frame: int, places: Sequence[Sequence[float]]) -> Moment:
        """With a closer look at these places, and no measure of activity."""
        viewport = self._viewport
        picture = viewport.read(self._reader, frame)
        close_ups = [close_up(viewport.from_video(x, y), viewport.size) for x, y in places]
        bodies = find_people(self._networks, picture, close_ups=close_ups)
        return [Sighting.of(body, picture, frame, viewport) for body in bodies]


def surveying(video: Path) -> Generator[Progress, None, Survey]:
    """It depends on the video alone, so every run and every machine agrees. Raises `NetworksUnavailable`."""
    with VideoReader(video, cache_bytes=0, threads=1) as reader:
        status = video.stat()
        key = video, status.st_size, status.st_mtime_ns
        if known := _remembered.get(key):
            return known
        use_own_threads()
        onlooker, moments = Onlooker(reader), dict[int, Moment]()
        glanced = math.ceil(math.sqrt(reader.duration_ms / 1000))
        studied = min(max(3 * glanced, _LEAST_STUDIED), _MOST_STUDIED)
        glance = _spread(reader, min(glanced, _MOST_GLANCED))
        # From the middle outwards, since a clip of one sign begins and ends at rest.
        study = sorted(_spread(reader, studied), key=lambda frame: abs(2 * frame - reader.frame_count))
        frames = dict.fromkeys(glance + study)
        for frame in frames:
            yield Progress(len(moments) / len(frames))
            moments[frame] = onlooker.moment(frame)
            if len(moments) >= len(glance) and _shows_one_signer(moments.values()):
                break
    survey = Survey(moments)
    with _lock:
        _remembered[key] = survey
        for old in list(_remembered)[:-_MOST_REMEMBERED]:
            del _remembered[old]
    return survey


def survey_of(video: Path) -> Survey:
    return outcome_of(surveying(video))


def _shows_one_signer(moments: Collection[Moment]) -> bool:
    """The ordinary video, which a glance settles. Somebody who never signs may be waiting for the one who does."""
    is_alone = all(len(moment) < 2 for moment in moments)
    return is_alone and any(sighting.activity > SIGNING for moment in moments for sighting in moment)


def _spread(reader: VideoReader, count: int) -> list[int]:
    """Evenly spaced frames. In a long video each gives way to a key frame nearby, which costs no decoding to reach."""
    count = max(min(count, reader.duration_ms // _CLOSEST_MS), 1)
    spacing_ms, frames = reader.duration_ms / count, []
    for start_ms in np.arange(count) * spacing_ms:
        frame = reader.frame_at(start_ms + spacing_ms / 2)
        if spacing_ms >= _KEY_FRAMES_FROM_MS:
            keys = map(reader.key_frame_before, (frame, reader.frame_at(start_ms + spacing_ms - _LAPSE_MS)))
            frame = next((key for key in keys if key and reader.times_ms[key] >= start_ms), frame)
        frames.append(frame)
    return frames

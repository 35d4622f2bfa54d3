"""Four seconds of a rendered head that turns, nods, raises its brows, blinks and opens its mouth, one after another."""

import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from tests.trackers.head.renderer import FRONT_CAMERA, SIZE, Moment, Person
from trackers.face.clicks import FaceClicks
from trackers.measuring import measure_along
from trackers.synthetic.signer import write_frames
from trackers.tracks import HEAD, SCALE, Tracks

FRAMES = 100
TURN, NOD, BROWS, BLINK, MOUTH = slice(5, 29), slice(32, 52), slice(58, 72), slice(77, 81), slice(86, 96)
PIXELS_A_CM = 6.5
_FOLDER = tempfile.TemporaryDirectory(prefix="signloom-face-", ignore_cleanup_errors=True)


def _moments():
    values = np.zeros((5, FRAMES))
    values[0, TURN] = 28 * np.sin(np.linspace(0, np.pi, 24))
    values[1, NOD] = -14 * np.sin(np.linspace(0, 2 * np.pi, 20))
    values[2, BLINK] = values[3, BROWS] = values[4, MOUTH] = 1
    return [Moment(yaw, pitch, 0.0, (0, 0, 0), *actions) for yaw, pitch, *actions in values.T]


def head_tracks(person, moments, camera):
    position = np.full((len(moments), 3, 2), np.nan)
    position[:, HEAD] = [np.mean(person.clicks(moment, camera), axis=0) for moment in moments]
    channels = {SCALE: np.full(len(moments), 36 * PIXELS_A_CM, np.float32)}
    return Tracks.from_positions(40 * np.arange(len(moments)), position, channels=channels, size=SIZE)


@dataclass(frozen=True)
class Scene:
    person: Person
    moments: list
    frames: list
    video: Path
    clicks: FaceClicks

    def tracks(self):
        return head_tracks(self.person, self.moments, FRONT_CAMERA)

    def anchors(self, frame):
        return np.array(self.person.clicks(self.moments[frame], FRONT_CAMERA))


@cache
def scene():
    person, moments = Person(1), _moments()
    drawn = {moment: person.render(moment, [FRONT_CAMERA])[0] for moment in dict.fromkeys(moments)}
    frames = [drawn[moment] for moment in moments]
    video = write_frames(Path(_FOLDER.name) / "head.mp4", iter(frames))
    return Scene(person, moments, frames, video, FaceClicks(0, *person.clicks(moments[0], FRONT_CAMERA)))


def channels_of(measure, video, tracks):
    chunks = [measure.channels(chunk) for chunk in measure_along(video, tracks, [measure])]
    return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}

"""The synthetic signer: pictures, and the exact truth behind them."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import av
import cv2
import numpy as np
from numpy.typing import NDArray

from resources import system
from trackers.events import Event
from trackers.synthetic.camera import Floats, SyntheticCamera
from trackers.synthetic.gestures import SHOULDER_WIDTH, Script
from trackers.synthetic.motion import play
from trackers.synthetic.painter import Look, Painter
from trackers.tracks import BODY_LANDMARKS, FACE_BOX, HAND_LANDMARKS, HANDS, SCALE, Tracks

# MediaPipe's first eleven body landmarks, in metres from the centre of the head: nose, eyes, ears, mouth.
_FACE_POINTS = np.array([
    (0, -2.4, 9.5), (-1.8, 0.9, 7.8), (-3.2, 0.9, 7.4), (-4.6, 0.9, 6.7), (1.8, 0.9, 7.8), (3.2, 0.9, 7.4),
    (4.6, 0.9, 6.7), (-7.9, -0.8, 0), (7.9, -0.8, 0), (-2.4, -5.8, 7.7), (2.4, -5.8, 7.7),
]) / 100  # fmt: skip
_FACE_CENTRE = np.array([(0, -0.015, 0.06)])
_FACE_SIZE = (0.155, 0.19)
_HIPS = np.array([(-0.12, -0.55, 0), (0.12, -0.55, 0)])


class SyntheticSigner:
    """A script, filmed. The same arguments give the same pictures."""

    def __init__(
        self,
        script: Script,
        size: tuple[int, int] = (720, 576),
        fps: float = 25,
        look: Look | None = None,
        seed: int = 0,
        camera: SyntheticCamera | None = None,
        frame_count: int | None = None,
    ) -> None:
        """A `camera` brings its own size. `frame_count` cuts the script short, or holds its last pose."""
        self.script, self.fps = script, fps
        self.camera, self.look = camera or SyntheticCamera(size), look or Look()
        self.frame_count = frame_count or max(round(sum(gesture.total_ms for gesture in script) * fps / 1000), 1)
        exact_ms = np.arange(self.frame_count, dtype=np.float64) * 1000 / fps
        self.time_ms = np.rint(exact_ms).astype(np.int64)
        self.motion = play(script, exact_ms, seed)

    @property
    def hand_positions(self) -> Floats:
        """(frames, 2, 3) the centres of the right and left hands, in the signer's frame."""
        return self.motion.hands.mean(axis=2)

    @cached_property
    def signs(self) -> list[Event]:
        """One event for each hand of each sign, without the transition into it. The value is the gloss."""
        events, end = [], 0
        for gesture in self.script:
            start, end = end + gesture.lead_ms, end + gesture.total_ms
            for hand, stroke in zip(HANDS, (gesture.right, gesture.left), strict=True):
                if stroke and end <= self.frame_count * 1000 / self.fps + 1:
                    details = {"gesture": gesture.kind, "path": stroke.path, "aim": stroke.aim, "gaze": gesture.gaze}
                    events.append(Event("sign", start, end, 1.0, gesture.gloss, hand, details))
        return events

    @cached_property
    def tracks(self) -> Tracks:
        """Exact tracks with every channel. A hand's position is the mean of its landmarks."""
        camera, motion = self.camera, self.motion
        face = motion.on_head(_FACE_CENTRE)
        position = camera.project(np.concatenate([face, self.hand_positions], axis=1))
        face_size = camera.pixels_per_metre(face[:, :, 2]) * _FACE_SIZE
        channels = {
            SCALE: np.full(self.frame_count, SHOULDER_WIDTH * camera.pixels_per_metre(0)),
            FACE_BOX: np.hstack([position[:, 0] - face_size / 2, face_size]),
            HAND_LANDMARKS: self._landmarks(motion.hands, motion.hands[:, :, :1, 2]),
            BODY_LANDMARKS: self._body_landmarks(),
        }
        position[((position < 0) | (position >= camera.size)).any(axis=2)] = np.nan
        stored = {name: values.astype(np.float32) for name, values in channels.items()}
        return Tracks.from_positions(self.time_ms, position, channels=stored, size=camera.size)

    def _landmarks(self, points: Floats, origin_z: Floats) -> Floats:
        """Pixels, with a depth that grows away from the camera, as MediaPipe's does."""
        depth = (origin_z - points[..., 2]) * self.camera.pixels_per_metre(origin_z)
        return np.concatenate([self.camera.project(points), depth[..., None]], axis=-1)

    def _body_landmarks(self) -> Floats:
        motion = self.motion
        pairs = [motion.shoulders, motion.elbows, *(motion.hands[:, :, joint] for joint in (0, 17, 5, 4))]
        points = np.concatenate([motion.on_head(_FACE_POINTS), *(p[:, ::-1] for p in pairs), motion.on_torso(_HIPS)], 1)
        landmarks = np.full((self.frame_count, 33, 4), np.nan)
        landmarks[:, :25, :3] = self._landmarks(points, np.zeros(1))
        landmarks[..., 3] = np.arange(33) < 25
        return landmarks

    @cached_property
    def _painter(self) -> Painter:
        return Painter(self.motion, self.camera, self.look)

    def frame(self, number: int) -> NDArray[np.uint8]:
        """(height, width, 3) RGB."""
        return self._painter.draw(number)

    def frames(self) -> Iterator[NDArray[np.uint8]]:
        return map(self.frame, range(self.frame_count))

    def write_video(self, path: Path) -> Path:
        """Write H.264 in the container that the extension names. The file appears only once it is whole."""
        return write_frames(path, self.frames(), self.fps)


def write_frames(path: Path, frames: Iterator[NDArray[np.uint8]], fps: float = 25) -> Path:
    """Encode RGB pictures of one even size, quickly."""
    partial = path.with_name(f".partial-{path.name}")
    try:
        with av.open(str(partial), "w") as container:
            options = {"preset": "ultrafast", "crf": "20", "g": "25", "threads": "2"}
            stream = container.add_stream("libx264", Fraction(fps).limit_denominator(1001), options)
            stream.codec_context.colorspace = 6  # BT.601, as OpenCV converts; untagged HD is read as BT.709
            for number, picture in enumerate(frames):
                if number == 0:
                    stream.height, stream.width = picture.shape[:2]
                planes = np.asarray(cv2.cvtColor(picture, cv2.COLOR_RGB2YUV_I420), np.uint8)
                container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv420p")))
            container.mux(stream.encode(None))
        system.replace_file(partial, path)
        return path
    finally:
        partial.unlink(missing_ok=True)

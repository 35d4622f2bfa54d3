"""The three single-shot detectors: faces, bodies and palms."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks.crop import Crop, Points, RgbImage, direction, distance, upright
from trackers.observation.networks.runtime import Network, sigmoid

SAME_OBJECT_OVERLAP = 0.3


@dataclass(frozen=True)
class Detection:
    score: float
    box: NDArray[np.float32]  # x, y, width, height in pixels
    keypoints: NDArray[np.float32]  # (n, 2)
    crop: Crop  # what the matching landmark network should look at

    @property
    def centre(self) -> NDArray[np.float32]:
        return np.asarray(self.box[:2] + self.box[2:] / 2, np.float32)


class _Detector:
    def __init__(self, network: Network, layers: tuple[tuple[int, int], ...]) -> None:
        """`layers` gives each grid's stride and its number of anchors a cell."""
        self._network = network
        grids = []
        for stride, count in layers:
            centres = (np.arange(math.ceil(network.size / stride)) + 0.5) * stride
            grids.append(np.stack(np.meshgrid(centres, centres), axis=-1).reshape(-1, 2).repeat(count, axis=0))
        self._anchors = np.concatenate(grids)

    def __call__(self, picture: RgbImage, crop: Crop | None = None, threshold: float = 0.5) -> list[Detection]:
        """What is in the crop (by default the whole picture, with square pixels), best first."""
        crop = crop or Crop.whole(picture)
        self._network.run(picture, crop)
        scores = sigmoid(self._network.output(1)[:, 0])
        kept = np.flatnonzero(scores >= threshold)
        kept = kept[np.argsort(-scores[kept], kind="stable")]
        raw = self._network.output(0)[kept].reshape(len(kept), -1, 2) if len(kept) else np.empty((0, 2, 2))
        sizes = raw[:, 1]
        points = np.delete(raw, 1, axis=1) + self._anchors[kept, None]  # the centre, then the keypoints
        scores = scores[kept]
        found = []
        remaining = np.arange(len(kept))
        while len(remaining):
            same = _overlap(points[remaining, 0], sizes[remaining]) > SAME_OBJECT_OVERLAP
            same[0] = True
            group, remaining = remaining[same], remaining[~same]
            placed = crop.to_picture(np.average(points[group], axis=0, weights=scores[group]), self._network.size)
            size = np.average(sizes[group], axis=0, weights=scores[group]) * crop.side / self._network.size
            plain = Crop(float(placed[0, 0]), float(placed[0, 1]), float(size.max()), 0.0, crop.pixel_aspect)
            size[0] /= crop.pixel_aspect
            box = np.concatenate([placed[0] - size / 2, size]).astype(np.float32)
            found.append(Detection(float(scores[group[0]]), box, placed[1:], self._next_crop(plain, placed[1:])))
        return found

    def _next_crop(self, box: Crop, keypoints: NDArray[np.float32]) -> Crop:
        raise NotImplementedError


def _overlap(centres: Points, sizes: Points) -> Points:
    """Intersection over union of each box with the first."""
    low, high = centres - sizes / 2, centres + sizes / 2
    common = np.clip(np.minimum(high, high[0]) - np.maximum(low, low[0]), 0, None).prod(axis=1)
    areas = sizes.prod(axis=1)
    return np.asarray(common / np.maximum(areas + areas[0] - common, 1e-6))


class FaceDetector(_Detector):
    """Keypoints: right eye, left eye, nose, mouth, right ear, left ear.

    The short-range network wants a face of a fifth of the crop or more; the full-range one costs three times as much.
    """

    def __init__(self, full_range: bool = False) -> None:
        if full_range:
            super().__init__(Network("face_detection_full_range_sparse", signed_input=True), ((4, 1),))
        else:
            super().__init__(Network("face_detection_short_range", signed_input=True), ((8, 2), (16, 6)))

    def _next_crop(self, box: Crop, keypoints: NDArray[np.float32]) -> Crop:
        return replace(box, side=box.side * 1.5, angle=direction(keypoints[0], keypoints[1], box.pixel_aspect))


class PoseDetector(_Detector):
    """The box is the face. Keypoints: middle of the hips, top of the body's circle, and the same for the bust."""

    def __init__(self) -> None:
        super().__init__(Network("pose_detection", signed_input=True), ((8, 2), (16, 2), (32, 6)))

    def _next_crop(self, box: Crop, keypoints: NDArray[np.float32]) -> Crop:
        return body_crop(keypoints[0], keypoints[1], box.pixel_aspect)


def body_crop(hips: NDArray[np.float32], top: NDArray[np.float32], pixel_aspect: float) -> Crop:
    side = 2.5 * distance(hips, top, pixel_aspect)
    return Crop(float(hips[0]), float(hips[1]), side, upright(hips, top, pixel_aspect), pixel_aspect)


class PalmDetector(_Detector):
    """Keypoints: wrist, the four knuckles from index to little finger, and two joints of the thumb."""

    def __init__(self) -> None:
        super().__init__(Network("palm_detection_lite"), ((8, 2), (16, 6)))

    def _next_crop(self, box: Crop, keypoints: NDArray[np.float32]) -> Crop:
        turned = replace(box, angle=upright(keypoints[0], keypoints[2], box.pixel_aspect)).shifted(0.5)
        return replace(turned, side=box.side * 2.6)

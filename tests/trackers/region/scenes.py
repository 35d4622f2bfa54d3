"""Drawn scenes in which a target's box is known on every frame."""

import cv2
import numpy as np

from trackers.region.boxes import Column
from trackers.region.tracker import RegionTracker
from trackers.synthetic import Look, SyntheticSigner, rest

SIZE = (360, 288)
FIRST, SECOND = Look(), Look(skin=(214, 160, 130), hair=(84, 60, 44))


def head_picture(look):
    """The synthetic signer's head, and the mask of it."""
    picture = SyntheticSigner([rest(40)], look=Look(look.skin, look.hair, wall=(0, 255, 0))).frame(0)[58:190, 306:414]
    return picture, (picture[..., 1].astype(int) - picture[..., 0] < 30).astype(np.float32)


def cluttered_wall(rng):
    wall = cv2.resize(rng.integers(90, 200, (9, 11, 3), np.uint8), SIZE, interpolation=cv2.INTER_CUBIC)
    for x, y, side in rng.integers((0, 0, 8), (*SIZE, 50), (25, 3)).tolist():
        cv2.rectangle(wall, (x, y), (x + side, y + side // 2), rng.integers(30, 230, 3).tolist(), -1)
    return wall


def film(layers, seed=0):
    """Frames of heads on a wall. Each layer, the back one first, is a look and (frames, 4) centres and sizes."""
    rng = np.random.default_rng(seed)
    wall, heads = cluttered_wall(rng), [head_picture(look) for look, _ in layers]
    noise = rng.normal(0, 3, (SIZE[1] + 16, SIZE[0] + 16, 3)).astype(np.float32)
    frames = []
    for boxes in zip(*(boxes for _, boxes in layers), strict=True):
        frame = wall.astype(np.float32)
        for (picture, mask), (x, y, width, height) in zip(heads, boxes, strict=True):
            zoom_x, zoom_y = width / mask.shape[1], height / mask.shape[0]
            placing = np.array([[zoom_x, 0, x - width / 2], [0, zoom_y, y - height / 2]])
            cover = cv2.warpAffine(mask, placing, SIZE)
            frame = cv2.blendLinear(cv2.warpAffine(picture, placing, SIZE).astype(np.float32), frame, cover, 1 - cover)
        left, top = rng.integers(16, size=2)
        frames.append(np.clip(frame + noise[top : top + SIZE[1], left : left + SIZE[0]], 0, 255).astype(np.uint8))
    return frames


def path(start, end, count=70, scales=(1, 1)):
    return np.hstack([np.linspace(start, end, count), np.geomspace(*scales, count)[:, None] * (45, 55)])


def crossing(seed=0, other=SECOND, in_front=True):
    """Another head passes the target, and hides it wholly if `in_front`. Returns the frames and the truth."""
    target = path((60, 140), (300, 150))
    layers = [(FIRST, target), (other, path((300, 146), (60, 144), scales=(1.1, 1.1)))]
    return film(layers if in_front else layers[::-1], seed), target


def zoom(seed=0, scales=(1, 2)):
    target = path((130, 130), (210, 150), 50, scales)
    return film([(FIRST, target)], seed), target


def dashes(seed=0):
    """Still, then sudden moves of up to half the box's width a frame."""
    x = np.concatenate([np.full(8, 70.0), 180 - 110 * np.cos(np.linspace(0, 3 * np.pi, 48)), np.full(8, 290.0)])
    target = np.stack([x, np.full_like(x, 140), np.full_like(x, 45), np.full_like(x, 55)], axis=1)
    return film([(FIRST, target)], seed), target


def drawn_box(truth):
    return tuple(np.rint([*(truth[:2] - truth[2:] / 2), *truth[2:]]).astype(int).tolist())


def follow(frames, truth, seed=0):
    tracker = RegionTracker(frames[0], drawn_box(truth[0]), seed=seed)
    return np.array([tracker.step(frame) for frame in frames])


def overlap(rows, truth):
    """Intersection over union on each frame; 0 where the target is lost."""
    boxes = rows[:, : Column.SURE]
    near = np.maximum(boxes[:, :2] - boxes[:, 2:] / 2, truth[:, :2] - truth[:, 2:] / 2)
    far = np.minimum(boxes[:, :2] + boxes[:, 2:] / 2, truth[:, :2] + truth[:, 2:] / 2)
    shared = np.maximum(far - near, 0).prod(axis=1)
    return np.nan_to_num(shared / (boxes[:, 2:].prod(axis=1) + truth[:, 2:].prod(axis=1) - shared))

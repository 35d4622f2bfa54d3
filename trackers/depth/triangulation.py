"""Points seen by several calibrated cameras, and the signer's frame that their shoulders give."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from trackers.depth.body import SHOULDER_WIDTH, Floats
from trackers.depth.calibration import Camera
from trackers.series import running_median

SHOULDERS, HIPS, HAND_CENTRES = slice(0, 2), slice(2, 4), slice(4, 6)
"""Where each pair, right then left, lies among the triangulated joints."""

_LANDMARK_ERROR = 0.004  # radians: a landmark is never surer than this, however well the rays meet
_NEARLY_UPRIGHT = 0.95  # cosine
_AGREEMENT = 0.025  # radians between a ray and a point that it is taken to see


def triangulate(cameras: Sequence[Camera], pixels: Floats) -> Floats:
    """Pixels (cameras, points, 2), NaN where unseen, as (points, 4): the position and its error.

    A point needs two views that agree. A view that disagrees with the others, as when it swaps the hands, is left out.
    """
    rays = np.array([camera.rays(seen) for camera, seen in zip(cameras, pixels, strict=True)])
    centres = np.array([camera.centre for camera in cameras])[:, None]
    seen = np.isfinite(rays).all(axis=2)
    rays = np.nan_to_num(rays)
    agreeing, least = np.zeros_like(seen), np.full(seen.shape[1], np.inf)
    for pair in combinations(range(len(cameras)), 2):
        used = seen & np.isin(np.arange(len(cameras)), pair)[:, None]
        misses = _misses(_meet(centres, rays, used)[0], centres, rays)
        cost = np.where(used.sum(axis=0) == 2, np.where(seen, np.minimum(misses, _AGREEMENT), 0).sum(axis=0), np.inf)
        agreeing = np.where(cost < least, seen & (misses < _AGREEMENT), agreeing)
        least = np.minimum(cost, least)
    points, spread = _meet(centres, rays, agreeing)
    views = np.maximum(agreeing.sum(axis=0), 1)
    miss = np.sqrt((_misses(points, centres, rays) ** 2 * agreeing).sum(axis=0) / views)
    reach = (np.linalg.norm(points - centres, axis=2) * agreeing).sum(axis=0) / views
    error = np.maximum(miss, _LANDMARK_ERROR) * reach * spread
    return np.where(views[:, None] >= 2, np.column_stack([points, error]), np.nan)


def _meet(centres: Floats, rays: Floats, used: np.ndarray) -> tuple[Floats, Floats]:
    """The points nearest to the rays, and how much an error across the rays grows along their worst direction."""
    across = (np.eye(3) - rays[..., :, None] * rays[..., None, :]) * used[..., None, None]
    normal = across.sum(axis=0) + 1e-9 * np.eye(3)
    points = np.linalg.solve(normal, (across @ centres[..., None]).sum(axis=0))[..., 0]
    return points, np.linalg.eigvalsh(normal)[:, 0] ** -0.5


def _misses(points: Floats, centres: Floats, rays: Floats) -> Floats:
    offsets = points - centres
    return np.arctan2(np.linalg.norm(np.cross(offsets, rays), axis=2), (offsets * rays).sum(axis=2))


def hands_before_signer(joints: Floats, window_frames: float) -> Floats:
    """Triangulated joints (frames, 6, 4) as hands (frames, 2, 4) in the signer's frame, whatever the world's unit."""

    def steadied(vectors: Floats) -> Floats:
        return np.stack([running_median(column, window_frames, np.nan) for column in vectors.T], axis=1)

    shoulders = joints[:, SHOULDERS, :3]
    origin, across = steadied(shoulders.mean(axis=1)), steadied(shoulders[:, 0] - shoulders[:, 1])
    scale = SHOULDER_WIDTH / np.linalg.norm(across, axis=1)
    right = across * (scale / SHOULDER_WIDTH)[:, None]
    trunk = steadied(shoulders.mean(axis=1) - joints[:, HIPS, :3].mean(axis=1))
    # Calibrations usually have a vertical axis, which tells up better than a trunk that leans.
    trunk /= np.linalg.norm(trunk, axis=1, keepdims=True)
    upright = np.abs(trunk) > _NEARLY_UPRIGHT
    trunk = np.where(upright.any(axis=1, keepdims=True), np.sign(trunk) * upright, trunk)
    right -= trunk * (right * trunk).sum(axis=1, keepdims=True)
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    # The world is right-handed and the signer's frame is not, hence the order of the products.
    forward = np.cross(trunk, right)
    axes = np.stack([right, trunk, forward], axis=2)
    hands = joints[:, HAND_CENTRES]
    return np.dstack([(hands[..., :3] - origin[:, None]) @ axes, hands[..., 3]]) * scale[:, None, None]

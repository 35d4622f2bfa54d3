"""Fitting the 3D head to a signer on one frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from trackers.face.geometry import Placement
from trackers.face.shape import Floats
from trackers.head.patches import Patches, TexturedPatches
from trackers.head.surface import Surface
from trackers.head.views import PIVOT, CameraView, Sight, pose_matrices
from trackers.video.reader import Frame

Pictures = Sequence[Frame | None]
"""One for each view; None where a video has ended or not begun."""

_JUT_DEGREES = 4.0
_SIZES = np.linspace(0.78, 1.22, 45)
# Usual deviations of size, of yaw and pitch in degrees, and of the depth of nose, sides, brow and chin in centimetres.
_DEVIATIONS = np.array([0.01, 6.0, 6.0, 0.6, 1.0, 0.6, 0.8])


def look(views: Sequence[CameraView], pictures: Pictures, pose: Floats) -> list[Sight | None]:
    return [
        None if picture is None else view.look(picture, pose[:3]) for view, picture in zip(views, pictures, strict=True)
    ]


@dataclass(frozen=True)
class Head:
    views: Sequence[CameraView]
    local: TexturedPatches
    whole: TexturedPatches
    pose: Floats  # on the frame that it was fitted to
    size: float  # as a multiple of the typical head's
    agreement: float  # the correlation between the first camera and the others; NaN when no other sees the face


def fit_head(views: Sequence[CameraView], pictures: Pictures, placement: Placement, rest: Floats) -> Head:
    """From a face placed in the first picture. Other cameras settle its distance, size, angles and relief."""
    surface = Surface(rest)
    local, whole = Patches.local(surface), Patches.whole(surface)
    pose, build, agreement = views[0].pose_of(placement), np.array([1.0, 0, 0, 0, 0, 0, 0]), np.nan
    if len(views) > 1:
        build, agreement = _best_build(views, pictures, pose, local, whole)
    pose = _posed(pose, build)
    sights = look(views, pictures, pose)
    local, whole = _built(local, build), _built(whole, build)
    if np.isfinite(agreement):
        local = replace(local, points=local.points + _shifts(local, sights, pose)[:, None])
    textured = TexturedPatches(local, sights, pose), TexturedPatches(whole, sights, pose)
    return Head(views, *textured, pose, float(build[0]), agreement)


def _posed(pose: Floats, build: Floats) -> Floats:
    """A larger head further along the same ray looks the same to the first camera."""
    return np.concatenate([pose[:3] * build[0], pose[3:] + np.append(build[1:3], 0)])


def _built(patches: Patches, build: Floats) -> Patches:
    x, y, _ = np.moveaxis(patches.points, -1, 0)
    nose, sides = np.exp(-((x / 1.3) ** 2) - ((y - 2.8) / 1.8) ** 2), (x / 6) ** 2 - 0.25
    brow, chin = np.clip(-(y + 1) / 2, 0, None), np.clip((y - 7.8) / 2, 0, None)
    points = patches.points.copy()
    points[..., 2] += np.stack([nose, sides, brow, chin], axis=-1) @ build[3:]
    return replace(patches, points=((points - PIVOT) * build[0] + PIVOT).astype(np.float32))


def _agreement(patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> float:
    first = [sights[0], *[None] * (len(sights) - 1)]
    scores = TexturedPatches(patches, first, pose).similarities([None, *sights[1:]], pose[None])
    return float(scores.mean()) if scores.size else 0.0


def _best_build(
    views: Sequence[CameraView], pictures: Pictures, pose: Floats, local: Patches, whole: Patches
) -> tuple[Floats, float]:
    def coarse_agreement(build: Floats) -> float:
        sights = look(views, pictures, _posed(pose, build))
        return sum(_agreement(_built(patches, build), sights, _posed(pose, build)) for patches in (local, whole))

    builds = np.column_stack([_SIZES, np.zeros((len(_SIZES), len(_DEVIATIONS) - 1))])
    scores = [coarse_agreement(build) for build in builds]
    if not any(scores):
        return builds[len(builds) // 2], np.nan
    start = builds[int(np.argmax(scores))]
    sights = look(views, pictures, _posed(pose, start))

    def agreement(steps: Floats) -> float:
        build = start + steps * _DEVIATIONS
        return _agreement(_built(local, build), sights, _posed(pose, build))

    def cost(steps: Floats) -> float:
        return 0.004 * float(steps[1:] @ steps[1:]) - agreement(steps)

    steps = minimize(cost, np.zeros(len(start)), method="BFGS", options={"eps": 0.03, "maxiter": 25}).x
    build = start + steps * _DEVIATIONS
    build[1:3] += _leaning(_built(local, build), sights, _posed(pose, build))
    # How far a mouth juts out differs between people and reads as pitch, so the clicked front view counts too.
    build[2] *= _DEVIATIONS[2] ** 2 / (_DEVIATIONS[2] ** 2 + _JUT_DEGREES**2)
    return build, agreement(steps)


def _leaning(patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> Floats:
    """The remaining yaw and pitch, from the eyes and mouth: the slope of foreheads and cheeks varies too much."""
    x, y, _ = patches.points.mean(axis=1).T
    is_feature = ((np.abs(y) < 1) & (np.abs(x) > 1) & (np.abs(x) < 5)) | ((np.abs(y - 6.7) < 1.2) & (np.abs(x) < 3))
    depths = _shifts(patches, sights, pose)[is_feature, 2]
    plane = np.linalg.lstsq(np.column_stack([x, y, np.ones_like(x)])[is_feature], depths, rcond=None)[0]
    return -np.degrees(np.arctan(plane[:2]))


def _shifts(patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> Floats:
    """(patches, 3) how far along the first camera's ray each patch must slide for the other cameras to agree."""
    ray = (pose[:3] / np.linalg.norm(pose[:3]) @ pose_matrices(pose)[:3, :3]).astype(np.float32)
    first, others = sights[0], [sight for sight in sights[1:] if sight is not None]
    if first is None:
        return np.zeros((len(patches.points), 3), np.float32)
    texture, slides = patches.read(first, pose), np.linspace(-1.5, 1.5, 41, dtype=np.float32)
    scores = np.zeros((len(slides), len(texture)))
    for score, slide in zip(scores, slides, strict=True):
        slid = replace(patches, points=patches.points + slide * ray)
        for sight in others:
            seen = slid.read(sight, pose)
            norms = np.linalg.norm(seen, axis=1) * np.linalg.norm(texture, axis=1) + 0.02
            score += patches.facing(sight, pose) * (seen * texture).sum(axis=1) / norms
        score -= 0.1 * slide**2
    return slides[scores.argmax(axis=0), None] * ray

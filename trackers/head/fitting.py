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
from trackers.head.views import PIVOT, Sight, View, pose_matrices
from trackers.video.reader import Frame

Pictures = Sequence[Frame | None]
"""One for each view; None where a video has ended or not begun."""

_SIZES = np.linspace(0.78, 1.22, 45)
# Usual deviations of size, of yaw and pitch in degrees, and of the depth of nose, sides, brow and lips in centimetres.
_DEVIATIONS = np.array([0.01, 6.0, 6.0, 0.6, 1.0, 0.4, 0.4])


def look(views: Sequence[View], pictures: Pictures, pose: Floats) -> list[Sight | None]:
    return [
        None if picture is None else view.look(picture, pose[:3]) for view, picture in zip(views, pictures, strict=True)
    ]


@dataclass(frozen=True)
class Head:
    views: Sequence[View]
    local: TexturedPatches
    whole: TexturedPatches
    pose: Floats  # on the frame that it was fitted to
    size: float  # as a multiple of the typical head's
    agreement: float  # the correlation between the first camera and the others; NaN when no other sees the face


def fit_head(views: Sequence[View], pictures: Pictures, placement: Placement, rest: Floats) -> Head:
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
        local = _carved(local, sights, pose)
    textured = TexturedPatches(local, sights, pose), TexturedPatches(whole, sights, pose)
    return Head(views, *textured, pose, float(build[0]), agreement)


def _posed(pose: Floats, build: Floats) -> Floats:
    """A larger head further along the same ray looks the same to the first camera."""
    return np.concatenate([pose[:3] * build[0], pose[3:] + np.append(build[1:3], 0)])


def _built(patches: Patches, build: Floats) -> Patches:
    x, y, _ = np.moveaxis(patches.points, -1, 0)
    nose, sides = np.exp(-((x / 1.3) ** 2) - ((y - 2.8) / 1.8) ** 2), (x / 6) ** 2 - 0.25
    brow, lips = np.exp(-(((y + 2.5) / 1.5) ** 2)), np.exp(-((x / 2.5) ** 2) - ((y - 6.8) / 1.5) ** 2)
    points = patches.points.copy()
    points[..., 2] += np.stack([nose, sides, brow, lips], axis=-1) @ build[3:]
    return replace(patches, points=((points - PIVOT) * build[0] + PIVOT).astype(np.float32))


def _agreement(patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> float:
    first = [sights[0], *[None] * (len(sights) - 1)]
    scores = TexturedPatches(patches, first, pose).similarities([None, *sights[1:]], pose[None])
    return float(scores.mean()) if scores.size else 0.0


def _best_build(
    views: Sequence[View], pictures: Pictures, pose: Floats, local: Patches, whole: Patches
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
    return start + steps * _DEVIATIONS, agreement(steps)


def _carved(patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> Patches:
    """Each patch slid along the first camera's ray to where the other cameras see the same thing."""
    ray = (pose[:3] / np.linalg.norm(pose[:3]) @ pose_matrices(pose)[:3, :3]).astype(np.float32)
    first, others = sights[0], [sight for sight in sights[1:] if sight is not None]
    if first is None:
        return patches
    texture, slides = patches.read(first, pose), np.linspace(-1.5, 1.5, 31)
    scores = np.zeros((len(slides), len(texture)))
    for score, slide in zip(scores, slides, strict=True):
        slid = replace(patches, points=patches.points + slide * ray)
        for sight in others:
            seen = slid.read(sight, pose)
            norms = np.linalg.norm(seen, axis=1) * np.linalg.norm(texture, axis=1) + 0.02
            score += patches.facing(sight, pose) * (seen * texture).sum(axis=1) / norms
        score -= 0.1 * slide**2
    return replace(
        patches, points=(patches.points + slides[scores.argmax(axis=0), None, None] * ray).astype(np.float32)
    )

"""Poses, and how each camera sees them.

A pose is x, y and z of the middle of the face, in centimetres in the first camera's axes, then yaw, pitch and roll in
degrees. Turning about the face rather than the neck keeps the six values nearly independent in the picture.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trackers.depth.calibration import Camera
from trackers.face.geometry import Placement, angles_of, rotation
from trackers.face.shape import Floats
from trackers.face.window import Window
from trackers.video.reader import Frame

PIVOT = np.array([0.0, 3.0, -0.5])
_USUAL_FOCAL_LENGTH = 1.4  # in longer sides of the picture


def pose_matrices(poses: Floats) -> Floats:
    """(..., 4, 4) from head coordinates to the first camera's, for (..., 6) poses."""
    matrices = np.zeros((*poses.shape[:-1], 4, 4))
    matrices[..., :3, :3] = rotation(poses[..., 3:])
    matrices[..., :3, 3] = poses[..., :3] - matrices[..., :3, :3] @ PIVOT
    matrices[..., 3, 3] = 1
    return matrices


def transform(matrix: Floats, points: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def project(matrix: Floats, points: Floats) -> Floats:
    seen = transform(matrix, points)
    return seen[..., :2] / np.maximum(seen[..., 2:], 1e-6)


@dataclass(frozen=True)
class CameraView:
    camera: Camera  # placed in the first camera's axes, in centimetres
    pixel_aspect: float = 1.0

    @classmethod
    def uncalibrated(cls, size: tuple[int, int], pixel_aspect: float, head: Floats) -> CameraView:
        """A usual lens aimed at the head, which is given in square pixels, so that zero angles face the camera."""
        focal = _USUAL_FOCAL_LENGTH * max(size[0] * pixel_aspect, size[1])
        matrix = np.array([[focal / pixel_aspect, 0, head[0] / pixel_aspect], [0, focal, head[1]], [0, 0, 1]])
        return cls(Camera("", size, matrix, np.zeros(4), np.eye(3), np.zeros(3)), pixel_aspect)

    def projection(self, near: Floats) -> Floats:
        """(3, 4) to homogeneous square pixels. Lens distortion is taken as linear around the place `near`."""
        camera = self.camera
        seen = camera.to_camera(near)
        depth = max(seen[2], 1.0)
        probes = np.array([seen[0], seen[1], depth]) + 0.01 * depth * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]])
        pixels = camera.project((probes - camera.translation) @ camera.rotation) * (self.pixel_aspect, 1)
        jacobian = (pixels[1:] - pixels[0]).T / 0.01
        lens = np.vstack([np.column_stack([jacobian, pixels[0] - jacobian @ seen[:2] / depth]), [0, 0, 1]])
        return lens @ np.column_stack([camera.rotation, camera.translation])

    def look(self, picture: Frame, place: Floats) -> Sight | None:
        """The window around a place, or None when it is out of the picture."""
        depth = self.camera.to_camera(place)[2]
        projection = self.projection(place)
        pixel = project(projection, place)
        if depth < 10 or (pixel < 0).any() or (pixel / (self.pixel_aspect, 1) > picture.shape[1::-1]).any():
            return None
        window = Window.cut(picture, pixel, self.camera.matrix[1, 1] / depth, self.pixel_aspect)
        to_window = np.vstack([window.zoom * np.column_stack([np.eye(2), -window.corner]), [0, 0, 1]])
        return Sight(window, window.blurred(2.2), to_window @ projection, self.camera.centre)

    def place_of(self, pixel: Floats, depth: float) -> Floats:
        """Where a square pixel of the first camera is at some depth."""
        return np.append(self.camera.normalise(pixel / (self.pixel_aspect, 1)), 1.0) * depth

    def pose_of(self, placement: Placement) -> Floats:
        """The pose of a head placed in the first camera's picture."""
        place = self.place_of(placement.place(PIVOT)[:2], self.camera.matrix[1, 1] / placement.scale)
        along_ray = rotation(
            np.degrees([np.arctan2(place[0], place[2]), np.arcsin(place[1] / np.linalg.norm(place)), 0])
        )
        return np.concatenate([place, angles_of(along_ray @ placement.turn)])


@dataclass(frozen=True)
class Sight:
    """What one camera shows of the head on one frame."""

    sharp: Window
    blurred: Window
    projection: Floats  # (3, 4) to the windows' pixels
    eye: Floats  # where the camera stands


def calibrated_views(cameras: Sequence[Camera], aspects: Sequence[float], unit_cm: float) -> list[CameraView]:
    """The cameras as seen from the first one."""
    first, views = cameras[0], []
    for camera, aspect in zip(cameras, aspects, strict=True):
        turn = camera.rotation @ first.rotation.T
        shift = unit_cm * (camera.translation - turn @ first.translation)
        placed = Camera(camera.name, camera.size, camera.matrix, camera.distortions, turn, shift, camera.fisheye)
        views.append(CameraView(placed, aspect))
    return views

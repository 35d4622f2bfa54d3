"""Calibrated cameras, read from the TOML form that Anipose and Pose2Sim write."""

from __future__ import annotations

import codecs
import re
import tomllib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from resources.messages import UserError, tr

CALIBRATION_KEY = "calibration"
"""The document setting that holds the calibration file's path."""

_NEWTON_STEPS = 12


class CalibrationError(UserError):
    """A calibration file that cannot be used."""


def rotation_matrix(rodrigues: ArrayLike) -> NDArray[np.float64]:
    vector = np.asarray(rodrigues, np.float64)
    angle = float(np.linalg.norm(vector))
    if angle < 1e-12:
        return np.eye(3)
    x, y, z = vector / angle
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


@dataclass(frozen=True, eq=False)
class Camera:
    """OpenCV's camera: x right, y down, z ahead. Lengths are in the calibration's unit, normally metres."""

    name: str
    size: tuple[int, int]  # width, height
    matrix: NDArray[np.float64]  # (3, 3)
    distortions: NDArray[np.float64]  # k1, k2, p1, p2, k3; or k1 to k4 for a fisheye
    rotation: NDArray[np.float64]  # (3, 3) world to camera
    translation: NDArray[np.float64]  # (3,) world to camera
    fisheye: bool = False

    @cached_property
    def centre(self) -> NDArray[np.float64]:
        """Where the camera stands in the world."""
        return -self.rotation.T @ self.translation

    def to_camera(self, points: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(points, np.float64) @ self.rotation.T + self.translation

    def project(self, points: ArrayLike) -> NDArray[np.float64]:
        """World points (..., 3) as pixels (..., 2); NaN behind the camera."""
        seen = self.to_camera(points)
        depth = np.where(seen[..., 2:] > 1e-9, seen[..., 2:], np.nan)
        return self._distort(seen[..., :2] / depth) @ self.matrix[:2, :2].T + self.matrix[:2, 2]

    def normalise(self, pixels: ArrayLike) -> NDArray[np.float64]:
        """Pixels (..., 2) as undistorted x/z and y/z."""
        distorted = (np.asarray(pixels, np.float64) - self.matrix[:2, 2]) @ np.linalg.inv(self.matrix[:2, :2]).T
        ideal = distorted.copy()
        for _ in range(_NEWTON_STEPS):
            here = self._distort(ideal)
            # Lenses distort mostly along the radius, so the radial derivative stands for the whole Jacobian.
            radius = np.linalg.norm(ideal, axis=-1, keepdims=True)
            rise = np.linalg.norm(self._distort(ideal * 1.0001) - here, axis=-1, keepdims=True)
            ideal = ideal + (distorted - here) * (1e-4 * radius + 1e-15) / (rise + 1e-15)
        return ideal

    def rays(self, pixels: ArrayLike) -> NDArray[np.float64]:
        """Unit directions (..., 3) in the world, from `centre` through pixels (..., 2)."""
        ideal = self.normalise(pixels)
        directions = np.concatenate([ideal, np.ones_like(ideal[..., :1])], axis=-1) @ self.rotation
        return directions / np.linalg.norm(directions, axis=-1, keepdims=True)

    def resized(self, size: tuple[int, int]) -> Camera:
        """The same camera for its video scaled to another size."""
        scale = np.array([[size[0] / self.size[0]], [size[1] / self.size[1]], [1.0]])
        return replace(self, size=size, matrix=self.matrix * scale)

    def _distort(self, ideal: NDArray[np.float64]) -> NDArray[np.float64]:
        k = np.pad(self.distortions, (0, 8 - len(self.distortions)))
        x, y = ideal[..., 0], ideal[..., 1]
        r2 = x * x + y * y
        if self.fisheye:
            radius = np.sqrt(r2) + 1e-12
            angle = np.arctan(radius)
            bent = angle * np.polyval([k[3], k[2], k[1], k[0], 1], angle**2)
            return ideal * (bent / radius)[..., None]
        radial = np.polyval([k[4], k[1], k[0], 1], r2) / np.polyval([k[7], k[6], k[5], 1], r2)
        return np.stack(
            [
                x * radial + 2 * k[2] * x * y + k[3] * (r2 + 2 * x * x),
                y * radial + k[2] * (r2 + 2 * y * y) + 2 * k[3] * x * y,
            ],
            axis=-1,
        )


def locate_calibration(stored: str, video: Path) -> Path:
    """Where it was chosen; or, if the folder has moved to another machine, the file of that name beside the video."""
    beside = video.with_name(PureWindowsPath(stored).name)
    return beside if beside.is_file() and not Path(stored).is_file() else Path(stored)


def read_calibration(path: Path) -> list[Camera]:
    """The cameras of a calibration file, in its order."""
    try:
        tables = tomllib.loads("\n".join(_decoded(path.read_bytes()).splitlines()))
    except OSError as error:
        raise CalibrationError(
            tr("{file}: the calibration cannot be read ({cause}).", file=path.name, cause=error.strerror)
        ) from error
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise CalibrationError(tr("{file}: not a TOML file ({cause}).", file=path.name, cause=error)) from error
    cameras = [
        _camera(path, key, table) for key, table in tables.items() if isinstance(table, dict) and key != "metadata"
    ]
    if not cameras:
        raise CalibrationError(tr("{file}: the calibration holds no camera.", file=path.name))
    return cameras


def _decoded(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Scripts on Windows write their code page. A misread name would pair a camera with the wrong video.
        if re.search(rb"[\x80-\xff]{3}|\xc3[\x80-\xbf]", raw):  # not a Western text
            raise
        return raw.decode("cp1252")


def _camera(path: Path, key: str, table: dict[str, Any]) -> Camera:
    def refuse(name: str) -> CalibrationError:
        return CalibrationError(
            tr("{file}: camera “{camera}” has no valid “{field}”.", file=path.name, camera=key, field=name)
        )

    def numbers(name: str, *counts: int) -> NDArray[np.float64]:
        try:
            values = np.array(table[name], np.float64).ravel()
        except (KeyError, TypeError, ValueError):
            raise refuse(name) from None
        if len(values) not in counts or not np.isfinite(values).all():
            raise refuse(name)
        return values

    size, matrix = numbers("size", 2), numbers("matrix", 9).reshape(3, 3)
    if size.min() < 1:
        raise refuse("size")
    if min(matrix[0, 0], matrix[1, 1]) <= 0 or not np.allclose(matrix[2], (0, 0, 1)):
        raise refuse("matrix")
    return Camera(
        name=unicodedata.normalize("NFC", str(table.get("name") or key)),
        size=(int(size[0]), int(size[1])),
        matrix=matrix,
        distortions=numbers("distortions", 4, 5, 8),
        rotation=rotation_matrix(numbers("rotation", 3)),
        translation=numbers("translation", 3),
        fisheye=table.get("fisheye") is True,
    )


def _comparable(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()  # macOS may store a file name's accents apart


def cameras_for(cameras: Sequence[Camera], videos: Sequence[Path]) -> list[Camera]:
    """The camera of each video: by name when the file names hold the cameras' names, else by order."""
    named = []
    for video in videos:
        matches = [camera for camera in cameras if _comparable(camera.name) in _comparable(video.stem)]
        if matches:
            named.append(max(matches, key=lambda camera: len(camera.name)))
    if len({id(camera) for camera in named}) == len(videos):
        return named
    if len(cameras) != len(videos):
        raise CalibrationError(
            tr(
                "The videos cannot be matched to the calibration: put a camera's name ({names}) in each file name.",
                names=", ".join(camera.name for camera in cameras),
            )
        )
    return list(cameras)

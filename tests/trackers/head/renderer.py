"""A lit, blinking, talking head drawn with a depth buffer. It shares no shape and no code with the trackers.

World axes: x to the right as the middle camera sees it, y down, z away from it; centimetres. The head's own axes have
their origin between the eyes.
"""

from dataclasses import dataclass

import cv2
import numpy as np
from numba import njit
from scipy.spatial.transform import Rotation

from trackers.depth.calibration import Camera

SIZE = (480, 360)
CENTRE = np.array([0.0, 1.0, 8.0])
CAMERA_PLACES = ((-22, -14, -115), (48, -16, -105), (10, 42, -105), (-62, 26, -92))  # the first two at one height


def aimed_camera(name, place):
    """In metres, with some barrel distortion."""
    ahead = -np.array(place, float) / np.linalg.norm(place)
    right = np.cross([0, 1, 0], ahead)
    right /= np.linalg.norm(right)
    turn = np.array([right, np.cross(ahead, right), ahead])
    matrix = np.array([[720, 0, SIZE[0] / 2], [0, 720, SIZE[1] / 2], [0, 0, 1.0]])
    return Camera(name, SIZE, matrix, np.array([-0.1, 0.02, 0, 0]), turn, -turn @ place / 100)


CAMERAS = [aimed_camera(f"cam{number + 1}", place) for number, place in enumerate(CAMERA_PLACES)]
FRONT_CAMERA = aimed_camera("front", (0, 0, -110))


def write_calibration(path, cameras, unit=1.0):
    tables = [
        f'[{camera.name}]\nname = "{camera.name}"\nsize = {list(camera.size)}\nmatrix = {camera.matrix.tolist()}\n'
        f"distortions = {camera.distortions.tolist()}\ntranslation = {(unit * camera.translation).tolist()}\n"
        f"rotation = {Rotation.from_matrix(camera.rotation).as_rotvec().tolist()}\n"
        for camera in cameras
    ]
    path.write_text("\n".join(tables))


@dataclass(frozen=True)
class Moment:
    yaw: float = 0.0  # degrees, towards the signer's right
    pitch: float = 0.0  # up
    roll: float = 0.0  # towards the right shoulder
    shift: tuple = (0.0, 0.0, 0.0)
    blink: float = 0.0  # from 0 to 1, as are the next two
    brows: float = 0.0
    mouth: float = 0.0

    @property
    def turn(self):
        return Rotation.from_euler("YXZ", [self.yaw, -self.pitch, -self.roll], degrees=True).as_matrix()

    def in_world(self, points):
        neck = np.array([0.0, 9.0, 9.0])
        return (points - neck) @ self.turn.T + neck + self.shift


@njit(cache=True)
def _splat(picture, pixels, depths, colours):
    nearest = np.full(picture.shape[:2], np.inf)
    for index in range(len(depths)):
        column, row = int(pixels[index, 0]), int(pixels[index, 1])
        if 0 <= row < picture.shape[0] and 0 <= column < picture.shape[1] and depths[index] < nearest[row, column]:
            nearest[row, column] = depths[index]
            picture[row, column] = colours[index]


def _bump(x, y, at_x, at_y, width, height):
    return np.exp(-(((np.abs(x) - at_x) / width) ** 2) - ((y - at_y) / height) ** 2)


class Person:
    def __init__(self, seed):
        rng = self._rng = np.random.default_rng(seed)
        self._eye, self._mouth = rng.uniform(2.9, 3.4), rng.uniform(6.4, 7.4)
        around, down = np.meshgrid(0.6 * np.sinh(np.linspace(-2, 2, 340)), np.linspace(-1.55, 1.55, 300))
        radii = np.array([7.6, 11.3, 9.4]) * rng.uniform(0.94, 1.06, 3)
        y = radii[1] * np.sin(down) + 1.0
        girth = np.cos(down) ** 0.6
        x = radii[0] * girth * np.sin(around) * (1 - 0.22 * np.clip((y - 3) / 9, 0, 1) ** 2)
        z = -radii[2] * girth * np.sign(np.cos(around)) * np.abs(np.cos(around)) ** 0.8
        self._front = np.cos(around) > 0
        relief = rng.uniform(1.8, 2.8) * _bump(x, y, 0, 3.0, 1.2, 1.5) + 0.7 * _bump(x, y, 0, 0.8, 0.8, 1.6)
        relief += 0.9 * _bump(x, y, 0, self._mouth, 2.6, 1.7) + 2.0 * _bump(x, y, 0, 10, 2.8, 1.8)
        relief += 0.4 * _bump(x, y, 3, -2.2, 2.2, 1) - 0.7 * _bump(x, y, self._eye, 0, 1.6, 1.1)
        surface = np.dstack([x, y, z - relief * self._front])
        places = [(-self._eye, 0), (self._eye, 0), (0, self._mouth)]
        nearest = [np.argmin(np.hypot(x - a, y - b) + 99 * ~self._front) for a, b in places]
        surface[..., 2] -= surface.reshape(-1, 3)[nearest[0], 2]
        self.anchors = surface.reshape(-1, 3)[nearest]  # the right eye, the left eye and the mouth
        normals = np.cross(np.gradient(surface, axis=0), np.gradient(surface, axis=1))
        self._normals = (normals / np.linalg.norm(normals, axis=2, keepdims=True)).reshape(-1, 3).astype(np.float32)
        self._points, self._front = surface.reshape(-1, 3).astype(np.float32), self._front.ravel()
        mottle = 1 + 0.3 * cv2.GaussianBlur(rng.standard_normal(x.shape), (0, 0), 3).reshape(-1, 1)
        self._skin = (mottle * np.array([225, 175, 150]) * rng.uniform(0.6, 1.05)).astype(np.float32)
        x, y = self._points[:, 0], self._points[:, 1]
        self._skin[(y < -5.8 + 0.035 * x**2) | (self._points[:, 2] > 7.5)] *= 0.25
        self._features = np.flatnonzero(self._front & (np.abs(x) < 6) & (y > -4.5) & (y < 10.5))
        self._wall = cv2.resize(rng.uniform(70, 170, (9, 12, 3)), SIZE, interpolation=cv2.INTER_CUBIC).astype(np.uint8)
        self._grain = rng.normal(0, 2.5, (SIZE[1] + 64, SIZE[0], 3)).astype(np.float32)

    def _albedo(self, moment):
        x, y = np.abs(self._points[self._features, 0]), self._points[self._features, 1]
        colours = self._skin[self._features]
        brow = -2.5 - 0.7 * moment.brows + 0.09 * (x - self._eye - 0.3) ** 2
        colours[(np.abs(y - brow) < 0.33) & (np.abs(x - self._eye) < 1.9)] *= 0.35
        lens = 1 - ((x - self._eye) / 1.35) ** 2
        lid = (-0.5 + 0.85 * moment.blink) * lens
        is_open = (y > lid) & (y < 0.38 * lens) & (lens > 0)
        colours[is_open] = (235, 230, 225)
        colours[is_open & (np.hypot(x - self._eye, y + 0.05) < 0.55)] = (55, 40, 30)
        colours[(np.abs(y - lid) < 0.1) & (lens > 0)] *= 0.35
        colours[np.hypot((x - 0.85) / 0.5, (y - 4.3) / 0.25) < 1] *= 0.4
        gap = 0.08 + 0.65 * moment.mouth
        colours[np.hypot(x / 2.5, (y - self._mouth - gap + 0.08) / (0.8 + gap)) < 1] *= (0.85, 0.55, 0.6)
        colours[np.hypot(x / 2.3, (y - self._mouth - gap + 0.08) / gap) < 1] = (45, 15, 20)
        albedo = self._skin.copy()
        albedo[self._features] = colours
        return albedo

    def render(self, moment, cameras):
        """One RGB picture for each camera. The light is fixed in the room, so the shading moves over the face."""
        light = (moment.turn.T @ [-0.3, -0.45, -0.84]).astype(np.float32)
        colours = self._albedo(moment) * (0.5 + 0.55 * np.maximum(self._normals @ light, 0))[:, None]
        colours, world = np.clip(colours, 0, 255).astype(np.uint8), moment.in_world(self._points) / 100
        pictures = []
        for camera in cameras:
            picture = self._wall.copy()
            _splat(picture, camera.project(world), camera.to_camera(world)[:, 2], colours)
            grain = self._grain[(row := self._rng.integers(64)) : row + SIZE[1]]
            pictures.append(cv2.add(cv2.GaussianBlur(picture, (3, 3), 0.7), grain, dtype=cv2.CV_8U))
        return pictures

    def clicks(self, moment, camera):
        return [tuple(place) for place in np.rint(camera.project(moment.in_world(self.anchors) / 100)).tolist()]


def lively_moments(seed, count):
    """From rest, at 25 frames a second: turns of up to 35 degrees, nods, tilts, sways, blinks, brows and speech."""
    rng = np.random.default_rng(seed)
    seconds = np.arange(count)[:, None] / 25
    slow, quick = (np.sin(2 * np.pi * rng.uniform(*hertz, 6) * seconds) for hertz in ((0.25, 0.5), (1.0, 1.8)))
    waves = (0.8 * slow + 0.2 * quick) * rng.choice([-1, 1], 6) * np.minimum(seconds / 0.4, 1) * (35, 18, 14, 8, 4, 10)
    face = np.clip(np.sin(2 * np.pi * seconds * (0.6, 0.35, 1.7) + (4, 4, 0)) * (8, 2, 1) - (7, 0.6, 0), 0, 1)
    return [Moment(*wave[:3], tuple(wave[3:]), *actions) for wave, actions in zip(waves, face, strict=True)]

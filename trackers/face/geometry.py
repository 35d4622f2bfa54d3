"""Head rotations, and what the points of a face say once that rotation is taken out. Pixels are square here."""

import math
from dataclasses import dataclass

import numpy as np

from trackers.face.channels import Reading
from trackers.face.shape import BROWS, EYE_SPAN_CM, RIGID, TYPICAL, Floats, anchors, both, named

_OUTER_CORNERS = both("eye_outer")
_BROW_BASE = both("eye_inner") + named("bridge")  # unlike the outer corners, these hardly sink in a blink
_UPPER_LIP, _LOWER_LIP = named("upper_lip_inside", "lower_lip_inside")


def rotation(angles: Floats) -> Floats:
    """(..., 3, 3) from head to camera axes, for (..., 3) yaw, pitch and roll in degrees."""
    radians = np.radians(np.moveaxis(np.asarray(angles, np.float64), -1, 0))
    (sy, sp, sr), (cy, cp, cr) = np.sin(radians), np.cos(radians)
    rows = [
        [cy * cr + sy * sp * sr, cy * sr - sy * sp * cr, sy * cp],
        [-cp * sr, cp * cr, sp],
        [cy * sp * sr - sy * cr, -sy * sr - cy * sp * cr, cy * cp],
    ]
    return np.moveaxis(np.array(rows), (0, 1), (-2, -1))


def angles_of(turn: Floats) -> Floats:
    """The inverse of `rotation`, for one matrix."""
    yaw, roll = math.atan2(turn[0, 2], turn[2, 2]), math.atan2(-turn[1, 0], turn[1, 1])
    return np.degrees([yaw, math.asin(min(max(turn[1, 2], -1.0), 1.0)), roll])


@dataclass(frozen=True)
class Placement:
    """A head seen from afar: pixel = scale * turn @ point + origin."""

    turn: Floats  # (3, 3)
    scale: float  # pixels a centimetre
    origin: Floats  # (3,)

    def place(self, points: Floats) -> Floats:
        return self.scale * points @ self.turn.T + self.origin

    def remove(self, placed: Floats) -> Floats:
        return (placed - self.origin) @ self.turn / self.scale

    def lift(self, flat: Floats, rest: Floats) -> Floats:
        """Head coordinates of points seen in the picture, taking each to be as deep as on the face at rest."""
        in_plane = (flat - self.origin[:2]) / self.scale - rest[:, 2:] * self.turn[:2, 2]
        return np.column_stack([in_plane @ np.linalg.pinv(self.turn[:2, :2]).T, rest[:, 2]])

    def projection(self) -> Floats:
        """(3, 4) from head coordinates to homogeneous pixels."""
        return np.vstack([np.column_stack([self.scale * self.turn[:2], self.origin[:2]]), [0, 0, 0, 1]])


def fit_solid(points: Floats, rest: Floats = TYPICAL) -> Placement:
    """The placement that best lays a face at rest on (points, 3) measured with their depth."""
    model, seen = rest[RIGID], points[RIGID]
    centred = model - model.mean(axis=0)
    left, spread, right = np.linalg.svd((seen - seen.mean(axis=0)).T @ centred)
    turn = left * [1, 1, np.sign(np.linalg.det(left @ right))] @ right
    scale = float(spread.sum() / (centred**2).sum())
    return Placement(turn, scale, seen.mean(axis=0) - scale * turn @ model.mean(axis=0))


def fit_flat(points: Floats, rest: Floats = TYPICAL) -> Placement:
    """The same from (points, 2) without depth: the relief of the nose gives the rotation."""
    model, seen = rest[RIGID], points[RIGID]
    affine = np.linalg.lstsq(model - model.mean(axis=0), seen - seen.mean(axis=0), rcond=None)[0].T
    left, spread, right = np.linalg.svd(affine, full_matrices=False)
    axes, scale = left @ right, float(spread.mean())
    turn = np.vstack([axes, np.cross(axes[0], axes[1])])
    return Placement(turn, scale, np.append(seen.mean(axis=0), 0.0) - scale * turn @ model.mean(axis=0))


def fit_clicks(clicked: Floats) -> tuple[Placement, Floats]:
    """A placement and a face at rest from clicks on the right eye, left eye and mouth of a face seen from the front."""
    typical = anchors(TYPICAL)
    across, middle = clicked[1] - clicked[0], clicked[:2].mean(axis=0)
    scale = float(np.hypot(*across) / (typical[1, 0] - typical[0, 0]))
    roll = -math.degrees(math.atan2(across[1], across[0]))
    sideways, down = (clicked[2] - middle) @ rotation(np.array([0, 0, roll]))[:2, :2] / scale
    rest = TYPICAL * [1, np.clip(down / typical[2, 1], 0.7, 1.4), 1]
    rest[:, 0] += np.clip(sideways, -1.5, 1.5) * np.clip(rest[:, 1] / down, 0, 1)
    return Placement(rotation(np.array([0, 0, roll])), scale, np.append(middle, 0.0)), rest


def read_face(placement: Placement, frontal: Floats, eyes: Floats) -> Floats:
    """A row of readings, from (points, 3) in head coordinates and the opening of each eye."""
    span = float(np.linalg.norm(frontal[_OUTER_CORNERS[1]] - frontal[_OUTER_CORNERS[0]]))
    readings = np.empty(len(Reading))
    readings[: Reading.ROLL + 1] = angles_of(placement.turn)
    readings[Reading.RIGHT_EYE : Reading.LEFT_EYE + 1] = eyes
    base = frontal[_BROW_BASE, 1].mean()
    readings[Reading.RIGHT_BROW : Reading.LEFT_BROW + 1] = (base - frontal[BROWS, 1].mean(axis=1)) / span
    readings[Reading.MOUTH] = (frontal[_LOWER_LIP, 1] - frontal[_UPPER_LIP, 1]) / span
    readings[Reading.SIZE] = placement.scale * EYE_SPAN_CM
    return readings


def unmirror(readings: Floats) -> Floats:
    """Readings from a mirrored picture, with right and left made the signer's own again."""
    readings[[Reading.YAW, Reading.ROLL]] *= -1
    return readings

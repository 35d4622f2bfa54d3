"""The few points by which a face is described, and where they lie on a typical one.

Head coordinates are centimetres from the point between the eyes: x towards the signer's left, y down, z backwards.
They are the picture's axes when the signer faces the camera.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
"""Of either precision: channels are stored single, and worked on double."""

# Each name has its index in the face network's mesh, then y and z.
_MIDLINE = {
    "forehead": (151, -3.9, -1.4),
    "bridge": (168, -0.7, -1.5),
    "nose_tip": (4, 3.1, -3.8),
    "nose_base": (2, 4.7, -2.3),
    "upper_lip": (0, 6.0, -2.2),
    "upper_lip_inside": (13, 6.7, -1.6),
    "lower_lip_inside": (14, 6.8, -1.6),
    "lower_lip": (17, 7.8, -1.8),
    "chin": (199, 10.4, -1.4),
    "top": (10, -5.7, -0.8),
    "bottom": (152, 11.9, -0.5),
}
# Each name has the indices of its right and left points, then the distance from the midline, y and z.
_PAIRED = {
    "brow_outer": (63, 293, 5.0, -2.1, -0.1),
    "brow_middle": (105, 334, 3.9, -2.5, -0.7),
    "brow_inner": (107, 336, 1.4, -2.4, -1.6),
    "eye_outer": (33, 263, 4.45, 0.0, 0.55),
    "eye_inner": (133, 362, 1.85, 0.05, 0.0),
    "upper_lid": (159, 386, 3.2, -0.45, -0.3),
    "lower_lid": (145, 374, 3.2, 0.35, -0.1),
    "nostril": (129, 358, 1.8, 3.6, -1.1),
    "mouth_corner": (61, 291, 2.45, 6.9, -0.55),
    "upper_lip_side": (39, 269, 1.4, 6.2, -1.7),
    "lower_lip_side": (181, 405, 1.4, 7.5, -1.4),
    "upper_temple": (104, 333, 4.3, -3.6, -0.5),
    "cheekbone": (111, 340, 5.4, 1.4, 0.7),
    "cheek": (207, 427, 4.5, 5.2, 0.1),
    "jowl": (211, 431, 3.0, 9.1, -0.2),
    "edge_top": (103, 332, 5.1, -4.8, 1.0),
    "edge_temple": (162, 389, 7.4, -1.5, 4.6),
    "edge_ear": (93, 323, 7.5, 3.6, 6.1),
    "edge_jaw": (136, 365, 5.1, 9.7, 3.0),
}
_ROWS = {name: (index, 0.0, y, z) for name, (index, y, z) in _MIDLINE.items()}
_ROWS |= {f"right_{name}": (index, -x, y, z) for name, (index, _, x, y, z) in _PAIRED.items()}
_ROWS |= {f"left_{name}": (index, x, y, z) for name, (_, index, x, y, z) in _PAIRED.items()}

POINTS = tuple(_ROWS)
"""The order in which points are stored. Append only."""
MESH_INDICES = np.array([row[0] for row in _ROWS.values()])
TYPICAL: Floats = np.array([row[1:] for row in _ROWS.values()])
"""(points, 3) a typical adult face at rest."""
SIDES = ("right", "left")


def named(*names: str) -> list[int]:
    return [POINTS.index(name) for name in names]


def both(*names: str) -> list[int]:
    """The right points of these names, then the left ones."""
    return named(*(f"{side}_{name}" for side in SIDES for name in names))


BROWS = [named(f"{side}_brow_outer", f"{side}_brow_middle", f"{side}_brow_inner") for side in SIDES]
EYE_CORNERS = [named(f"{side}_eye_outer", f"{side}_eye_inner") for side in SIDES]
EYES = [named(*(f"{side}_{name}" for name in ("eye_outer", "upper_lid", "eye_inner", "lower_lid"))) for side in SIDES]
LIPS = named(
    *("right_mouth_corner", "right_upper_lip_side", "upper_lip", "left_upper_lip_side"),
    *("left_mouth_corner", "left_lower_lip_side", "lower_lip", "right_lower_lip_side"),
)
NOSE = named("right_nostril", "nose_base", "left_nostril")
_EDGE = ("edge_top", "edge_temple", "edge_ear", "edge_jaw")
OUTLINE = named("top", *(f"left_{name}" for name in _EDGE), "bottom", *(f"right_{name}" for name in _EDGE[::-1]))
INNER = [index for index in range(len(POINTS)) if index not in OUTLINE]
"""The points that stay on the face, clear of hair and background, as the head turns."""
RIGID = named("forehead", "bridge", "nose_tip", "nose_base") + both("eye_outer", "eye_inner", "nostril", "cheekbone")
"""The points that expressions hardly move."""
EYE_SPAN_CM = 8.9
JAW_DROP = 2
"""Among the expression modes."""


def anchors(points: Floats) -> Floats:
    """(3, 2 or 3) the places that an expert clicks: the middles of the right eye, the left eye and the mouth."""
    return np.array(
        [points[group].mean(axis=0) for group in (*EYE_CORNERS, named("upper_lip_inside", "lower_lip_inside"))]
    )


def expression_modes() -> Floats:
    """(modes, points, 3) in centimetres: how far a moderate expression moves each point of the typical face."""

    def mode(*moves: tuple[list[int], float, float]) -> Floats:
        shift = np.zeros_like(TYPICAL)
        for indices, outwards, down in moves:
            shift[indices, 0] += outwards * np.sign(TYPICAL[indices, 0])
            shift[indices, 1] += down
        return shift

    brows, upper_face = BROWS[0] + BROWS[1], named("forehead") + both("upper_temple")
    jaw = named("lower_lip_inside", "lower_lip", "chin", "bottom") + both("lower_lip_side", "jowl", "edge_jaw")
    lip_sides, corners = both("upper_lip_side", "lower_lip_side"), both("mouth_corner")
    return np.array(
        [
            mode((brows, 0, -0.35), (upper_face, 0, -0.2)),
            mode((both("brow_inner"), -0.12, 0.12)),
            mode((jaw, 0, 0.7), (corners, -0.07, 0.3)),
            mode((corners, 0.3, -0.12), (lip_sides, 0.15, -0.05), (both("cheek"), 0.1, -0.1)),
            mode((named("lower_lip_inside", "lower_lip") + both("lower_lip_side"), 0, 0.6), (corners, 0, 0.3)),
            mode((LIPS + named("upper_lip_inside", "lower_lip_inside"), 0, 0.15)),
        ]
    )

"""Which regions of a face lie under a tracked hand."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.face.channels import FacePart
from trackers.face.geometry import Placement
from trackers.face.shape import BROWS, EYES, LIPS, OUTLINE, SIDES, TYPICAL, Floats, named
from trackers.tracks import FACE_BOX, HAND_LANDMARKS, HEAD, LEFT, RIGHT, SCALE, State, Tracks

_CANVAS = 64
_FINGERS = ((0, 1, 2, 3, 4), (5, 6, 7, 8), (9, 10, 11, 12), (13, 14, 15, 16), (17, 18, 19, 20))
_PALM = [0, 1, 5, 9, 13, 17]
_FINGER_CM = 2.0
_HAND_RADIUS_CM, _HAND_REACH_CM = 5.0, 9.5  # of the discs that stand for a hand known only by its centre
_WITHIN_REACH_CM = 20.0
_SHOULDERS_CM = 36.0
_FACE_BOX_CM = 16.0
_HEAD_CENTRE = np.array([0.0, 2.0, 0.0])
# A hand on the forehead misleads the brows' points even where it leaves them showing.
_BROW_ZONES = [brow + named("forehead", f"{side}_upper_temple") for brow, side in zip(BROWS, SIDES, strict=True)]
_FEATURES = (*EYES, *_BROW_ZONES, LIPS)


def rough_face(tracks: Tracks, row: int) -> Placement | None:
    """A frontal face where the head tracker saw the head, or None when it gives no place or no size."""
    centre = tracks.position[row, HEAD]
    box = tracks.channels[FACE_BOX][row] if FACE_BOX in tracks.channels else np.full(4, np.nan)
    shoulders = tracks.channels[SCALE][row] if SCALE in tracks.channels else np.nan
    scale = box[2] * tracks.pixel_aspect / _FACE_BOX_CM if np.isfinite(box[2]) else shoulders / _SHOULDERS_CM
    if not (np.isfinite(centre).all() and scale > 0):
        return None
    origin = np.array([centre[0] * tracks.pixel_aspect, centre[1], 0.0]) - scale * _HEAD_CENTRE
    return Placement(np.eye(3), float(scale), origin)


def hand_cover(tracks: Tracks, row: int, points: Floats | None, scale: float = 0.0) -> Floats:
    """A row of cover for a face given in square pixels, at `scale` pixels a centimetre, or else for the rough face."""
    if points is None:
        if (rough := rough_face(tracks, row)) is None:
            return np.full(len(FacePart), np.nan)
        points, scale = rough.place(TYPICAL)[:, :2], rough.scale
    return np.maximum(_under_hands(tracks, row, points, scale), _out_of_picture(tracks, points))


def _out_of_picture(tracks: Tracks, points: Floats) -> Floats:
    """Features beyond the picture's edge cannot be read either, though no hand is on the face."""
    outside = (points < 0) | (points / (tracks.pixel_aspect, 1) > tracks.size)
    if not (outside.any() and all(tracks.size)):
        return np.zeros(len(FacePart))
    return np.array([0, *(outside[feature].any() for feature in (*EYES, *BROWS, LIPS))], float)


def _under_hands(tracks: Tracks, row: int, points: Floats, scale: float) -> Floats:
    low = points.min(axis=0)
    side = max(float((points - low).max()), 1.0)
    if not any_hand_within(tracks, row, low, side, scale, _HAND_REACH_CM):
        return np.zeros(len(FacePart))
    zoom = (_CANVAS - 1) / side
    to_canvas = np.column_stack([np.eye(2) * zoom, -low * zoom])
    # Where its fingers are unknown, a hand may touch the face from further away than it surely hides anything.
    reach = draw_hands(tracks, row, to_canvas, scale * zoom, _CANVAS, _HAND_REACH_CM)
    if not reach.any():
        return np.zeros(len(FacePart))
    hands = draw_hands(tracks, row, to_canvas, scale * zoom, _CANVAS)
    corners = np.rint((points - low) * zoom).astype(np.int32)
    face = np.zeros_like(hands)
    cv2.fillConvexPoly(face, cv2.convexHull(corners[OUTLINE]), 1)
    cover = [max(cv2.mean(hands, face)[0], cv2.mean(reach, face)[0] / 4)]
    for feature in _FEATURES:
        mask = np.zeros_like(hands)
        cv2.fillPoly(mask, [corners[feature]], 1)
        cv2.polylines(mask, [corners[feature]], True, 1, max(round(0.8 * scale * zoom), 1))
        cover.append(cv2.mean(hands, mask)[0])
    return np.array(cover)


def hands_are_elsewhere(tracks: Tracks, row: int, centre: Floats, scale: float) -> bool:
    """Whether the tracks rule out a hand on a face: one is seen far from it, and the other too or is out of view."""
    states, places = tracks.state[row, [RIGHT, LEFT]], tracks.position[row, [RIGHT, LEFT]] * (tracks.pixel_aspect, 1)
    is_far = (states == State.SEEN) & (np.linalg.norm(places - centre, axis=1) > _WITHIN_REACH_CM * scale)
    return bool(is_far.any() and (is_far | (states == State.OUT)).all())


def any_hand_within(
    tracks: Tracks, row: int, corner: Floats, side: float, scale: float, radius_cm: float = _HAND_RADIUS_CM
) -> bool:
    """A quick test of whether `draw_hands` could mark a square, given in square pixels."""
    aspect, landmarks = tracks.pixel_aspect, tracks.channels.get(HAND_LANDMARKS)
    left, top = corner.tolist()
    for hand, part in enumerate((RIGHT, LEFT)):
        if landmarks is not None and not math.isnan(landmarks[row, hand, 0, 0]):
            (xs, ys), margin = landmarks[row, hand, :, :2].T.tolist(), _FINGER_CM * scale
        else:
            (xs, ys), margin = tracks.position[row, part, :, None].tolist(), radius_cm * scale
        across = min(xs) * aspect - margin < left + side and max(xs) * aspect + margin > left
        if across and min(ys) - margin < top + side and max(ys) + margin > top:
            return True
    return False


def draw_hands(
    tracks: Tracks, row: int, to_canvas: Floats, scale: float, size: int, radius_cm: float = _HAND_RADIUS_CM
) -> NDArray[np.uint8]:
    """A mask of the hands. `to_canvas` (2, 3) takes square pixels; `scale` is canvas pixels a centimetre."""
    canvas = np.zeros((size, size), np.uint8)

    def on_canvas(pixels: Floats) -> NDArray[np.int32]:
        return np.rint(pixels * (tracks.pixel_aspect, 1) @ to_canvas[:, :2].T + to_canvas[:, 2]).astype(np.int32)

    landmarks = tracks.channels.get(HAND_LANDMARKS)
    for hand, part in enumerate((RIGHT, LEFT)):
        if landmarks is not None and np.isfinite(landmarks[row, hand]).all():
            joints = on_canvas(landmarks[row, hand, :, :2])
            palm = cv2.convexHull(joints[_PALM])
            cv2.fillConvexPoly(canvas, palm, 1)
            strokes = [palm, *(joints[list(finger)] for finger in _FINGERS)]
            cv2.polylines(canvas, strokes, False, 1, max(round(_FINGER_CM * scale), 1))
        elif np.isfinite(tracks.position[row, part]).all() and tracks.state[row, part] != State.LOST:
            cv2.circle(canvas, on_canvas(tracks.position[row, part]).tolist(), round(radius_cm * scale), 1, -1)
    return canvas

"""Making a face tracker for one signer, from the face network or from the expert's clicks."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from resources.messages import UserError, tr
from trackers.face.appearance import FEWEST_EXAMPLES, AppearanceModel, TrainingFace
from trackers.face.channels import FacePart
from trackers.face.clicks import FaceClicks
from trackers.face.cover import hand_cover
from trackers.face.geometry import angles_of, fit_clicks
from trackers.face.mesh import MeshFace, MeshFollower
from trackers.face.shape import Floats
from trackers.face.tracker import FaceTracker, face_window
from trackers.measuring import SignerFrame
from trackers.tracks import Tracks
from trackers.video.reader import Frame

Texture = Literal["learnt", "online"]
ReadFrame = Callable[[int], Frame]

LEARNING_RATE = 0.04
_BURSTS, _BURST_LENGTH, _BURST_STRIDE = 12, 6, 5  # frames are taken in bursts because seeking is slow
_BOOTSTRAP_FRAMES = 150


@dataclass(frozen=True)
class FaceModel:
    appearance: AppearanceModel
    rest: Floats  # (points, 3) the signer's face at rest
    points: Floats  # where the face is on `frame`, in square pixels
    frame: int
    learning_rate: float


def clear_faces(
    read: ReadFrame, tracks: Tracks, follower: MeshFollower, bursts: int = _BURSTS
) -> list[tuple[int, MeshFace, TrainingFace]]:
    """Faces that the network finds across the recording with no hand on them, each with its row."""
    length = min(_BURST_LENGTH * _BURST_STRIDE, max(len(tracks) // bursts, 1))
    firsts = np.linspace(0, len(tracks) - length, bursts)
    rows = np.unique((firsts[:, None] + np.arange(_BURST_LENGTH) * length / _BURST_LENGTH).astype(int))
    faces = []
    for row in rows.tolist():
        picture = read(tracks.first_frame + row)
        if (face := follower(SignerFrame.along(tracks, row, picture))) is None:
            continue
        points, placement = face.points[:, :2], face.placement
        if hand_cover(tracks, row, points, placement.scale)[FacePart.FACE] < 0.08:
            window = face_window(picture, placement.origin[:2], placement.scale, tracks.pixel_aspect)
            faces.append((row, face, TrainingFace(window, points)))
    follower.forget()
    return faces


def resting_face(faces: list[MeshFace]) -> tuple[Floats, int]:
    """The signer's usual (points, 3) face, and the index of the one nearest to it and to the front view."""
    frontal = np.array([face.placement.remove(face.points) for face in faces])
    rest = np.median(frontal, axis=0)
    turns = np.array([np.hypot(*angles_of(face.placement.turn)[:2]) for face in faces])
    return rest, int(np.argmin(np.linalg.norm(frontal - rest, axis=2).mean(axis=1) + turns / 100))


def model_from_network(read: ReadFrame, tracks: Tracks, follower: MeshFollower, texture: Texture) -> FaceModel | None:
    """None when the network finds no face."""
    found = clear_faces(read, tracks, follower)
    if not found:
        return None
    rest, calmest = resting_face([face for _, face, _ in found])
    row, _, example = found[calmest]
    if texture == "online" or len(found) < FEWEST_EXAMPLES:
        appearance, rate = AppearanceModel.from_frame(example, rest), LEARNING_RATE
    else:
        appearance, rate = AppearanceModel.learn([example for _, _, example in found], rest), 0.0
    return FaceModel(appearance, rest, example.points, tracks.first_frame + row, rate)


def model_from_clicks(
    read: ReadFrame, tracks: Tracks, clicks: FaceClicks, texture: Texture, seed: int = 0
) -> FaceModel:
    """To learn a model with no network, the on-line texture first tracks the seconds after the clicks."""
    check_frame(clicks, tracks)
    placement, rest = fit_clicks(np.array(clicks.in_picture_order()) * (tracks.pixel_aspect, 1))
    points = placement.place(rest)[:, :2]
    first = TrainingFace(
        face_window(read(clicks.frame), placement.origin[:2], placement.scale, tracks.pixel_aspect), points
    )
    examples = [first]
    if texture == "learnt":
        tracker = FaceTracker(AppearanceModel.from_frame(first, rest), points, tracks.pixel_aspect, seed, LEARNING_RATE)
        for frame in range(clicks.frame, min(clicks.frame + _BOOTSTRAP_FRAMES, tracks.stop_frame)):
            fit = tracker.step(read(frame))
            under_hand = hand_cover(tracks, frame - tracks.first_frame, fit.points, float(np.exp(tracker.state[2])))
            if frame % 2 and not fit.lost and max(fit.cover[FacePart.FACE], under_hand[FacePart.FACE]) < 0.1:
                examples.append(TrainingFace(fit.window, fit.points))
    if len(examples) < FEWEST_EXAMPLES:
        return FaceModel(AppearanceModel.from_frame(first, rest), rest, points, clicks.frame, LEARNING_RATE)
    return FaceModel(AppearanceModel.learn(examples, rest, screen=False), rest, points, clicks.frame, LEARNING_RATE)


def check_frame(clicks: FaceClicks, tracks: Tracks) -> None:
    if not tracks.first_frame <= clicks.frame < tracks.stop_frame:
        raise UserError(tr("The face was clicked on frame {frame}, which is not tracked", frame=clicks.frame))

"""The face tracker run over a video."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from resources.messages import UserError, tr
from trackers.face.channels import APPEARANCE, APPEARANCE_PARTICLES, Reading, Region
from trackers.face.clicks import FaceClicks
from trackers.face.cover import hand_cover
from trackers.face.geometry import fit_flat, read_face, unmirror
from trackers.face.mesh import MeshFace, MeshFollower
from trackers.face.passes import ahead, frame_gaps, in_chunks, pictures
from trackers.face.shape import EYE_CORNERS, Floats
from trackers.face.tracker import FaceFit, FaceTracker
from trackers.face.training import FaceModel, ReadFrame, Texture, model_from_clicks, model_from_network
from trackers.face.window import hands_in
from trackers.tracks import HEAD, Channels, Tracks
from trackers.video.reader import Frame, VideoReader

_EYE_ALONG, _EYE_ACROSS = np.linspace(0, 1, 11), np.linspace(-0.25, 0.15, 5)


@dataclass(frozen=True)
class FaceSettings:
    texture: Texture = "learnt"
    clicks: FaceClicks | None = None
    use_networks: bool = True
    mirrored: bool = False
    seed: int = 0


def measure_face(video: Path, tracks: Tracks, start_frame: int, settings: FaceSettings) -> Iterator[Channels]:
    """Yield the APPEARANCE channels and APPEARANCE_PARTICLES."""
    follower = MeshFollower.if_available(tracks) if settings.use_networks else None
    with VideoReader(video) as reader:
        model = build_model(reader.read, tracks, follower, settings)
    if model is None:
        raise UserError(no_face_text(video))
    return in_chunks(_rows(video, tracks, start_frame, model, follower, settings))


def no_face_text(video: Path) -> str:
    return tr("{file}: no face to start from; click the eyes and the mouth on a frame", file=video.name)


def build_model(
    read: ReadFrame, tracks: Tracks, follower: MeshFollower | None, settings: FaceSettings
) -> FaceModel | None:
    model = model_from_network(read, tracks, follower, settings.texture) if follower else None
    if model is None and settings.clicks:
        return model_from_clicks(read, tracks, settings.clicks, settings.texture, settings.seed)
    return model


def follow_face(
    frames: Iterable[tuple[int, Frame, MeshFace | None]], tracks: Tracks, model: FaceModel, seed: int = 0
) -> Iterator[tuple[int, Frame, FaceFit]]:
    """Track through frames, each given with its row and the network's guess."""
    tracker = FaceTracker(model.appearance, model.points, tracks.pixel_aspect, seed, model.learning_rate)
    heads = tracks.position[:, HEAD] * np.array([tracks.pixel_aspect, 1.0])
    eyes = heads + tracker.state[:2] - heads[model.frame - tracks.first_frame]
    gaps = frame_gaps(tracks)
    for row, picture, face in frames:
        guide = face.points[:, :2] if face else None
        eyes_near = eyes[row] if np.isfinite(eyes[row]).all() else None
        yield row, picture, tracker.step(picture, guide, partial(hands_in, tracks, row), eyes_near, gaps[row])


def _rows(
    video: Path,
    tracks: Tracks,
    start_frame: int,
    model: FaceModel,
    follower: MeshFollower | None,
    settings: FaceSettings,
) -> Generator[dict[str, Any], None, None]:
    frames = pictures(video, tracks, start_frame)
    guided = ahead((row, frame, follower(frame, row) if follower else None) for row, frame in frames)
    with closing(frames), closing(guided):
        for row, _, fit in follow_face(guided, tracks, model, settings.seed):
            if fit.lost:
                points, readings = np.full_like(fit.points, np.nan), np.full(len(Reading), np.nan)
                cover = np.full(len(Region), np.nan)
            else:
                placement = fit_flat(fit.points, model.rest)
                points = fit.points / (tracks.pixel_aspect, 1)
                readings = read_face(placement, placement.lift(fit.points, model.rest), _eye_contrast(fit))
                cover = np.fmax(hand_cover(tracks, row, fit.points, placement.scale), fit.cover)
            yield {
                APPEARANCE.points: points,
                APPEARANCE.readings: unmirror(readings) if settings.mirrored else readings,
                APPEARANCE.cover: cover,
                APPEARANCE_PARTICLES: fit.particles,
            }


def _eye_contrast(fit: FaceFit) -> Floats:
    """An open eye changes along its length, from white to iris to white. A closed one is a level line."""
    contrast = np.empty(2)
    for index, corners in enumerate(EYE_CORNERS):
        start, end = sorted(fit.points[corners].tolist())
        along = np.subtract(end, start)
        places = start + _EYE_ALONG[:, None, None] * along + _EYE_ACROSS[:, None] * np.array([-along[1], along[0]])
        eye = fit.window.sample(places.reshape(-1, 2)).reshape(len(_EYE_ALONG), -1)
        contrast[index] = np.sqrt(np.mean((eye[2:] - eye[:-2]) ** 2))
    return contrast

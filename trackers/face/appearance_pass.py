"""The face tracker run over a video."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from resources.messages import UserError, tr
from trackers.face.channels import APPEARANCE, APPEARANCE_PARTICLES, Reading
from trackers.face.clicks import FaceClicks
from trackers.face.cover import hand_cover, hands_are_elsewhere
from trackers.face.eyes import with_eyes
from trackers.face.geometry import fit_flat, read_face, unmirror
from trackers.face.guide import GuideRater
from trackers.face.mesh import MeshFace, MeshFollower
from trackers.face.passes import ahead, frame_gaps, in_chunks, pictures
from trackers.face.pixel_cues import eye_contrast, mouth_gap
from trackers.face.shape import Floats
from trackers.face.tracker import FaceFit, FaceTracker
from trackers.face.training import FaceModel, ReadFrame, Texture, model_from_clicks, model_from_network
from trackers.face.window import hands_in
from trackers.tracks import HEAD, Channels, Tracks
from trackers.video.reader import Frame, VideoReader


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


def follow_face(tracks: Tracks, model: FaceModel, seed: int = 0) -> Callable[[int, Frame, MeshFace | None], FaceFit]:
    """A function to call on each frame in turn, with its row in the tracks and the network's guess."""
    tracker = FaceTracker(model.appearance, model.points, tracks.pixel_aspect, seed, model.learning_rate)
    heads = tracks.position[:, HEAD] * np.array([tracks.pixel_aspect, 1.0])
    eyes = heads + tracker.state[:2] - heads[model.frame - tracks.first_frame]
    gaps, rate = frame_gaps(tracks), GuideRater()

    def step(row: int, picture: Frame, face: MeshFace | None) -> FaceFit:
        guide = rate(face) if face else None
        eyes_near = eyes[row] if np.isfinite(eyes[row]).all() else None
        return tracker.step(picture, guide, partial(hands_in, tracks, row), eyes_near, gaps[row])

    return step


def _guided(
    video: Path, tracks: Tracks, start_frame: int, follower: MeshFollower | None
) -> Generator[tuple[int, Frame, MeshFace | None, Floats], None, None]:
    """Each frame with its row, the network's face and the opening of its eyes."""
    with closing(pictures(video, tracks, start_frame)) as frames:
        if follower is None:
            yield from ((row, picture, None, np.full(2, np.nan)) for row, picture in frames)
            return
        for row, picture, face, eyes in with_eyes(follower.through(frames), tracks):
            yield row, picture, face, eyes[:, 0]


def _rows(
    video: Path,
    tracks: Tracks,
    start_frame: int,
    model: FaceModel,
    follower: MeshFollower | None,
    settings: FaceSettings,
) -> Generator[dict[str, Any], None, None]:
    step = follow_face(tracks, model, settings.seed)
    with closing(ahead(_guided(video, tracks, start_frame, follower))) as frames:
        for row, picture, face, opening in frames:
            fit = step(row, picture, face)
            if fit.lost:
                points, readings = np.full_like(fit.points, np.nan), np.full(len(Reading), np.nan)
                cover = hand_cover(tracks, row, None)
            else:
                placement = fit_flat(fit.points, model.rest)
                if follower is None:
                    opening = eye_contrast(picture, fit.points, placement.scale, tracks.pixel_aspect)
                points = fit.points / (tracks.pixel_aspect, 1)
                readings = read_face(placement, placement.lift(fit.points, model.rest), opening)
                if model.learning_rate:
                    readings[Reading.MOUTH] = mouth_gap(fit.window, fit.points, placement.scale)
                cover = hand_cover(tracks, row, fit.points, placement.scale)
                if not hands_are_elsewhere(tracks, row, fit.points.mean(axis=0), placement.scale):
                    cover = np.fmax(cover, fit.cover)
            yield {
                APPEARANCE.points: points,
                APPEARANCE.readings: unmirror(readings) if settings.mirrored else readings,
                APPEARANCE.cover: cover,
                APPEARANCE_PARTICLES: fit.particles,
            }

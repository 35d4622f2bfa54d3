"""The face tracker run over a video."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from resources.messages import UserError, tr
from trackers.face.channels import APPEARANCE, APPEARANCE_PARTICLES, FACE_LOG_ODDS, QUICK, Reading
from trackers.face.clicks import FaceClicks
from trackers.face.cover import hand_cover, hands_are_elsewhere
from trackers.face.eyes import EyeReader
from trackers.face.geometry import fit_flat, read_face, unmirror
from trackers.face.guide import GuideRater
from trackers.face.mesh import MeshFollower
from trackers.face.pixel_cues import eye_contrast, mouth_gap
from trackers.face.shape import Floats
from trackers.face.tracker import FaceFit, FaceTracker
from trackers.face.training import FaceModel, ReadFrame, Texture, model_from_clicks, model_from_network
from trackers.face.window import hands_in
from trackers.measuring import FrameMeasure, Row, SignerFrame, frame_gaps
from trackers.read_ahead import read_ahead
from trackers.tracks import HEAD, Tracks
from trackers.video.reader import Frame, VideoReader

PlacementGuess = tuple[Floats, float]
"""The face network's (points, 2) in square pixels, and its log odds of a face."""


@dataclass(frozen=True)
class FaceSettings:
    texture: Texture = "learnt"
    clicks: FaceClicks | None = None
    use_networks: bool = True
    mirrored: bool = False
    seed: int = 0


def face_measure(video: Path, tracks: Tracks, settings: FaceSettings) -> FrameMeasure:
    """Gives the APPEARANCE channels and APPEARANCE_PARTICLES. It learns from all over the tracks, so it comes later."""
    follower = MeshFollower.if_available() if settings.use_networks else None
    with VideoReader(video) as reader:
        model = build_model(reader.read, tracks, follower, settings)
    if model is None:
        raise UserError(no_face_text(video))
    return FrameMeasure(partial(_rows, tracks, model, follower, settings))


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
    tracks: Tracks, model: FaceModel, seed: int = 0
) -> Callable[[int, Frame, PlacementGuess | None], FaceFit]:
    """A function to call on each frame in turn, with its row in the tracks and the network's guess."""
    tracker = FaceTracker(model.appearance, model.points, tracks.pixel_aspect, seed, model.learning_rate)
    heads = tracks.position[:, HEAD] * np.array([tracks.pixel_aspect, 1.0])
    eyes = heads + tracker.state[:2] - heads[model.frame - tracks.first_frame]
    gaps, rate = frame_gaps(tracks), GuideRater()

    def step(row: int, picture: Frame, guess: PlacementGuess | None) -> FaceFit:
        guide = rate(*guess) if guess else None
        eyes_near = eyes[row] if np.isfinite(eyes[row]).all() else None
        return tracker.step(picture, guide, partial(hands_in, tracks, row), eyes_near, gaps[row])

    return step


def _guided(
    frames: Iterator[SignerFrame], tracks: Tracks, follower: MeshFollower | None
) -> Iterator[tuple[SignerFrame, PlacementGuess | None, Floats | None]]:
    """Each frame with the network's guess and the opening of the eyes: the quick measure's, if the tracks hold it."""
    if follower is None:
        yield from ((frame, None, None) for frame in frames)
    elif FACE_LOG_ODDS in tracks.channels:
        points, readings, odds = (tracks.channels[name] for name in (QUICK.points, QUICK.readings, FACE_LOG_ODDS))
        for frame in frames:
            row = frame.number - tracks.first_frame
            guess = (points[row] * (tracks.pixel_aspect, 1), float(odds[row])) if np.isfinite(odds[row]) else None
            yield frame, guess, readings[row, Reading.RIGHT_EYE : Reading.LEFT_EYE + 1]
    else:
        read_eyes = EyeReader()
        for frame, face in follower.through(frames):
            yield frame, (face.points[:, :2], face.log_odds) if face else None, read_eyes(frame, face)[:, 0]


def _rows(
    tracks: Tracks,
    model: FaceModel,
    follower: MeshFollower | None,
    settings: FaceSettings,
    frames: Iterator[SignerFrame],
) -> Generator[Row]:
    step = follow_face(tracks, model, settings.seed)
    with closing(read_ahead(_guided(frames, tracks, follower), 8, 4, "face")) as guided:
        for frame, guess, opening in guided:
            row = frame.number - tracks.first_frame
            fit = step(row, frame.picture, guess)
            if fit.lost:
                points, readings = np.full_like(fit.points, np.nan), np.full(len(Reading), np.nan)
                cover = hand_cover(tracks, row, None)
            else:
                placement = fit_flat(fit.points, model.rest)
                if opening is None:
                    opening = eye_contrast(frame.picture, fit.points, placement.scale, tracks.pixel_aspect)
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

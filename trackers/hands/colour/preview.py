"""What the window shows before tracking: a first guess of region and clicks, and the skin that they teach."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from trackers.hands.colour.footage import Footage, working_view
from trackers.hands.colour.guidance import Guidance
from trackers.hands.colour.survey import ShotSample
from trackers.hands.colour.tracker import NobodyFound, track_colour
from trackers.hands.settings import Box, Click, TrackSettings
from trackers.observation.skin import SkinModel, explicit_rule
from trackers.tracks import HEAD, PARTS, SCALE, State
from trackers.video.reader import Frame


@dataclass(frozen=True)
class Guess:
    region: Box
    points: tuple[Click, ...]  # the head, and each hand that is plainly seen


def guess_signer(video: Path, frame: int = 0, settings: TrackSettings | None = None) -> Guess | None:
    """The signer on a frame, from the seconds around it; None when nobody is found."""
    try:
        chunks = list(track_colour(video, settings or TrackSettings(), frame, frame + 1))
    except NobodyFound:
        return None
    if not chunks or not np.isfinite(chunks[0].position[0, HEAD]).all():
        return None
    tracks = chunks[0]
    places, shoulders = tracks.position[0], float(tracks.channels[SCALE][0])
    unit = shoulders * np.array([1 / tracks.pixel_aspect, 1])
    left, top = np.maximum(places[HEAD] - unit * (1.9, 0.9), 0).astype(int).tolist()
    right, bottom = np.minimum(places[HEAD] + unit * (1.9, 2.9), tracks.size).astype(int).tolist()
    is_sure = (tracks.state[0] == State.SEEN) & (tracks.confidence[0] > 0.6)
    points = (Click(frame, part, *places[i].tolist()) for i, part in enumerate(PARTS) if is_sure[i] or i == HEAD)
    return Guess((left, top, right - left, bottom - top), tuple(points))


def learn_skin(frame: Frame, settings: TrackSettings, pixel_aspect: float = 1.0) -> SkinModel:
    """The skin model that `settings.points`, all taken to be on this frame, teach. Apply it to any other frame.

    Without points, it is learnt from the most likely face; without a face, it is the explicit rule.
    """
    view = working_view((frame.shape[1], frame.shape[0]), pixel_aspect, settings.region)
    here = replace(settings, points=tuple(replace(point, frame=0) for point in settings.points))
    guidance = Guidance(here, view, lambda _: frame)
    block = Footage(0, [view.cut(frame)], ends_shot=True)
    survey, clicks = ShotSample(block.pictures), guidance.clicks(0)
    sighting = survey.at(*clicks.get("head", next(iter(clicks.values())))) if clicks else survey.find()
    if sighting is None:
        return SkinModel(explicit_rule())
    colours = guidance.skin_colours(sighting.skin_colours, sighting.face.width, block.frames)
    return SkinModel.learn(settings.skin_model, colours, sighting.other_colours)

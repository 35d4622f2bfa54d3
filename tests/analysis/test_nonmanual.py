from dataclasses import replace

import numpy as np
import pytest

from app.analysis.nonmanual import ANALYSES, TIERS, with_face_clicks
from app.analysis.run.analysis import Inputs
from app.analysis.signers.options import TEXTURE
from app.analysis.signers.signer import Signer
from tests.benchmarks.face_clips import Clip, video_of
from tests.shared import needs_shared
from tests.trackers.face.scene import BLINK, BROWS, MOUTH, NOD, TURN, channels_of, scene
from trackers.face import mesh
from trackers.face.channels import GAZE, QUICK, Reading
from trackers.hands.settings import TrackSettings
from trackers.observation.networks import NetworksUnavailable
from trackers.tracks import BODY_LANDMARKS, HEAD, RIGHT, State

BY_NAME = {analysis.name: analysis for analysis in ANALYSES}


def inputs_for(signer, tracks, video=None):
    return Inputs(video, tracks, signer)


def measured(signer, tracks, video):
    for name in signer.analyses or ("nonmanual",):
        analysis, inputs = BY_NAME[name], inputs_for(signer, tracks, video)
        measure = analysis.while_tracking(signer.tracking) if name == "nonmanual" else analysis.after_tracking(inputs)
        tracks.channels |= channels_of(measure, video, tracks)
    return tracks


def frames_of(events, kind):
    return {
        frame for event in events if event.kind == kind for frame in range(event.start_ms // 40, event.end_ms // 40)
    }


@pytest.fixture
def no_networks(monkeypatch):
    def refuse():
        raise NetworksUnavailable("absent")

    monkeypatch.setattr(mesh, "FaceLandmarks", refuse)


def test_there_are_thirteen_kinds_with_a_tier_each():
    assert len(set(TIERS.values())) == 13
    assert [analysis.name for analysis in ANALYSES if analysis.default] == ["nonmanual"]


@pytest.mark.parametrize("texture", ["learnt", "online"])
def test_clicks_alone_give_the_face_events_and_a_turn_is_not_raised_brows(no_networks, texture):
    signer = TEXTURE.set(with_face_clicks(Signer(analyses=("face",)), scene().clicks), texture)
    inputs = inputs_for(signer, measured(signer, scene().tracks(), scene().video))
    events = BY_NAME["face"].propose(inputs)
    for kind, frames in (("eyes_closed", BLINK), ("brows_raised", BROWS), ("mouth_open", MOUTH), ("head_turn", TURN)):
        assert (frames.start + frames.stop) // 2 in frames_of(events, kind), kind
    assert frames_of(events, "head_nod") & set(range(NOD.start, NOD.stop))
    assert min(frames_of(events, "brows_raised")) > NOD.stop
    assert {"eye_opening", "head_yaw", "face_particles"} <= {curve.name for curve in BY_NAME["face"].curves(inputs)}

    with_default = replace(inputs, signer=replace(signer, analyses=("nonmanual", "face")))
    assert BY_NAME["face"].propose(with_default) == []
    assert [event for event in BY_NAME["nonmanual"].propose(with_default) if event.kind != "gaze"] == events
    assert BY_NAME["nonmanual"].propose(replace(inputs, signer=Signer())) == []


def test_without_networks_a_hand_on_the_face_is_still_proposed(no_networks):
    tracks = scene().tracks()
    tracks.position[40:50, RIGHT], tracks.state[40:50, RIGHT] = tracks.position[40:50, HEAD], State.HIDDEN
    events = BY_NAME["nonmanual"].propose(inputs_for(Signer(), measured(Signer(), tracks, scene().video)))
    assert [(event.kind, event.start_ms, event.end_ms) for event in events] == [("hand_over_face", 1600, 2000)]


def test_what_could_not_be_examined_is_said(no_networks):
    tracks = measured(Signer(), scene().tracks(), scene().video)

    def caveats():
        return BY_NAME["nonmanual"].caveats(inputs_for(Signer(), tracks))

    face, torso = caveats()
    assert "gaze and head were not examined" in face
    assert "Click the eyes and the mouth" in face
    assert "--with default,body" in torso

    tracks.channels[BODY_LANDMARKS] = np.ones((len(tracks), 33, 4))
    tracks.channels[BODY_LANDMARKS][:, 11, 0] = 200
    tracks.channels[QUICK.readings][:40] = 0.1
    (partly,) = caveats()
    assert "only 40 % of the frames" in partly
    tracks.channels[QUICK.readings][:] = 0.1
    assert caveats() == []


@pytest.mark.parametrize("frames", [0, 1, 50])
def test_bare_tracks_give_nothing(frames):
    for name, analysis in BY_NAME.items():
        inputs = inputs_for(Signer(analyses=(name,)), scene().tracks().cut(0, frames))
        assert (analysis.propose(inputs), analysis.curves(inputs)) == ([], [])


@needs_shared
def test_the_networks_find_a_real_signers_blinks():
    tracks = Clip.load("second-person", 50).tracks
    events = BY_NAME["nonmanual"].propose(inputs_for(Signer(), measured(Signer(), tracks, video_of("second-person"))))
    assert {1, 28, 42} <= frames_of(events, "eyes_closed")
    assert not frames_of(events, "eyes_closed") & set(range(8, 22))

    mirrored = Signer(tracking=TrackSettings(mirrored=True))
    flipped = measured(mirrored, replace(tracks.cut(0, 5), channels={}), video_of("second-person")).channels
    assert np.allclose(flipped[GAZE], tracks.channels[GAZE][:5] * (-1, 1))
    assert np.allclose(flipped[QUICK.readings][:, Reading.YAW], -tracks.channels[QUICK.readings][:5, Reading.YAW])

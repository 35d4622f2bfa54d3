from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from app.analysis.review.decisions import accept
from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.space.analyses import ANALYSES, hints_for, propose
from app.analysis.space.building import STEP
from app.analysis.space.examples import add_demo_space, example_space
from app.analysis.space.store import RULES, SPACE, load_space
from app.document import Document
from signing_space.entities import ReferentType
from signing_space.geometry import Grid
from signing_space.operations import Kind, Operation, Space
from signing_space.transcription import Transcription
from tests.analysis.space.spatial_utterances import KINDS, degraded, score, utterance
from trackers.synthetic import SyntheticSigner, demo_script, move, place, point, rest, sign
from trackers.synthetic.scripts import CINEMA_LOCUS, PERSON_LOCUS
from trackers.tracks import Tracks

ELSEWHERE = (-0.3, 0.0, 0.42)


@pytest.fixture(scope="module")
def demo():
    return SyntheticSigner(demo_script())


def proposed(script, signer=None, **data):
    return propose(Inputs(None, SyntheticSigner([rest(200), *script, rest(300)]).tracks, signer or Signer(), data))


def accept_all(events, names=()):
    document = Document()
    deliver(document, Findings(Signer(), ANALYSES[-1], events, 0))
    for number, proposal in enumerate(sorted(document.proposals(), key=lambda proposal: proposal.start)):
        accept(document, proposal.id, value=names[number] if names else None)
    transcription = Transcription(load_space(document))
    assert not transcription.broken
    return transcription.state_at(events[-1].start_ms)


def space_with(*points, signer="1"):
    creations = [
        Operation(Kind.CREATE, 0, 100, f"e{n}", signer, f"known {n}", ReferentType.PERSON, point=where)
        for n, where in enumerate(points)
    ]
    return {SPACE: Space().adding(*creations).to_json()}


def test_the_first_sentence_is_proposed_and_accepting_builds_it(demo):
    events = propose(Inputs(None, demo.tracks, Signer()))
    assert [event.kind for event in events] == ["placement", "locus_reuse", "pointing", "directed_action", "pointing"]
    state = accept_all(events, ["Toulouse", "cinéma", "lui", "il y va", "lui"])
    assert [[entity.label for entity in held] for held in state.loci().values()] == [["Toulouse", "cinéma"], ["lui"]]
    assert state.entities["e4"].protagonists == ("e3", "e2") and set(state.active) == {"e3"}


@pytest.mark.parametrize("origin_ms", [0, 1000])
def test_what_the_expert_has_noted_is_not_proposed_again(demo, origin_ms):
    tracks = replace(demo.tracks, time_ms=demo.tracks.time_ms + origin_ms)
    events = propose(Inputs(None, tracks, Signer(), {SPACE: example_space("cinema").to_json()}, (), origin_ms))
    assert [event.value for event in events] == ["pointing: “lui”"]


def test_an_action_can_create_its_destination():
    events = proposed(
        [place("LUI", PERSON_LOCUS), sign("X", [(0.1, -0.1, 0.3)]), move("ALLER", PERSON_LOCUS, ELSEWHERE)]
    )
    assert [event.kind for event in events] == ["placement", "implicit_destination"]
    state = accept_all(events)
    agent, destination = (state.entities[name] for name in state.entities["e3"].protagonists)
    assert (agent.id, destination.type) == ("e1", ReferentType.PLACE)
    assert destination.point[:2] == pytest.approx(ELSEWHERE[:2], abs=0.03)
    assert Grid().cell_at(destination.point) == Grid().cell_at(ELSEWHERE)


def test_going_from_one_placement_to_the_next_is_no_action():
    events = proposed([place("A", PERSON_LOCUS), place("B", ELSEWHERE), place("A", PERSON_LOCUS)])
    assert [event.kind for event in events] == ["placement", "placement", "locus_reuse"]


def test_a_pointing_finds_the_validated_locus_along_it_even_the_other_signer_s():
    [own] = proposed([point("LUI", (0.35, -0.1, 0.36))], **space_with(CINEMA_LOCUS, (0.55, -0.1, 0.55)))
    [other] = proposed([point("LUI", (0.2, -0.08, 0.5))], **space_with((-0.32, -0.08, 0.36), signer="2"))
    assert (own.value, other.value) == ("pointing: “known 1”", "pointing: “known 0”")


def test_pointing_at_oneself():
    [event] = proposed([sign("MOI", [(0.1, -0.1, 0.3), (0.05, -0.1, 0.18)], shape="index", direction=(-0.4, 0, -1))])
    assert event.value == "pointing at oneself"
    assert accept_all([event]).entities["e1"].type is ReferentType.PERSON


def test_symmetrical_signs_are_neither_placements_nor_pointings():
    wide = sign("GRAND", [(0.3, 0.0, 0.3), (0.42, 0.0, 0.3)], "both")
    indexes = sign("ICI", [(0.08, -0.1, 0.3), (0.08, -0.2, 0.3)], "both", "index", direction=(0, -0.3, 1))
    assert proposed([wide, indexes]) == []


def test_a_document_s_own_rule_makes_its_own_kind():
    rule = """[[rule]]
    name = "dates"
    kind = "time_line"
    when = { gesture = "stop", away_m = { min = 0.1 }, local_m = { min = 0.05 } }
    then = "create"
    type = "date"
    """
    events = proposed([place("JEUDI", PERSON_LOCUS)], **{RULES: {"name": "mine.toml", "text": rule}})
    assert [event.kind for event in events] == ["time_line"]
    assert accept_all(events).entities["e1"].type is ReferentType.DATE


def test_a_turn_of_torso_and_gaze_proposes_the_role_of_the_person_on_the_other_side(monkeypatch):
    from app.analysis.space import gestures as space_gestures

    turned = [sign("X", [(0.1, -0.1, 0.3), (0.1, -0.2, 0.3)], torso_turn=-30) for _ in range(2)]
    looking_away = space_gestures.face_signals

    def face_signals(tracks, clock):
        return replace(
            looking_away(tracks, clock), gaze_yaw=np.full(len(tracks), -30.0), gaze_pitch=np.zeros(len(tracks))
        )

    monkeypatch.setattr(space_gestures, "face_signals", face_signals)
    events = proposed([rest(3000), *turned, rest(3000)], **space_with(CINEMA_LOCUS, PERSON_LOCUS))
    assert [event.value for event in events] == ["role shift: “known 1”"]
    assert accept_all(events).roles == {"1": "e1"}


def test_varied_loci_are_found_through_tracking_errors():
    signers = map(utterance, range(12))
    counts = sum((score(signer, degraded(signer.tracks, seed)) for seed, signer in enumerate(signers)), Counter())
    assert sum(counts[f"{kind} near"] for kind in KINDS) >= 0.95 * sum(counts[kind] for kind in KINDS)
    assert counts["extra"] <= 5


def test_positions_alone_give_placements_on_the_right_side(demo):
    bare = Tracks.from_positions(demo.tracks.time_ms, demo.tracks.position, size=demo.tracks.size)
    first = propose(Inputs(None, bare, Signer()))[0]
    assert first.kind == "placement" and Grid().cell_at(first.details[STEP]["target"])[0] <= 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("frames", [0, 1, 50])
def test_tracks_with_nobody_propose_nothing(frames):
    tracks = Tracks.from_positions(np.arange(frames) * 40, np.full((frames, 3, 2), np.nan))
    assert propose(Inputs(None, tracks, Signer())) == []


def test_validated_loci_become_hints_where_the_picture_shows_them(demo):
    document = Document()
    assert hints_for(document, Signer(), demo.tracks) == ()
    add_demo_space(document)
    hints = hints_for(document, Signer(), demo.tracks)
    assert min(hint.start_frame for hint in hints) == 1280 // 40
    places = sorted((hint.x, hint.y) for hint in hints if hint.start_frame <= 200 < hint.stop_frame)
    assert places == pytest.approx(demo.camera.project([PERSON_LOCUS, CINEMA_LOCUS]), abs=8)

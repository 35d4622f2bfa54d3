from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from app.analysis.review.decisions import accept
from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, decoded_signs
from app.analysis.signs.files import read_model, write_model
from app.analysis.signs.learning import with_pointings
from app.analysis.space.analyses import SIGNS_KNOWN, SPATIAL, STEP, propose
from app.analysis.space.gloss_kinds import gloss_kinds
from app.analysis.space.known_signs import Sign, SignsKnown
from app.analysis.space.learning import PointingExamples, examples_in, learn_pointings
from app.analysis.space.store import RULES, transcription_of
from app.analysis.tracks.csv_files import write_tracks_csv
from app.cli.main import main
from app.document import Document
from app.document.conventions import Conventions
from app.document.edits.annotations import add_annotation
from app.document.edits.review import reject_proposal
from app.document.edits.tiers import add_tier
from app.formats.project.project import Project
from resources.messages import UserError
from trackers.progress import outcome_of
from trackers.synthetic import SyntheticSigner, move, point, rest, sign
from trackers.synthetic.scripts import PERSON_LOCUS
from trackers.tracks import Tracks

NEUTRAL = sign("X", [(0.1, -0.2, 0.3), (0.12, -0.1, 0.3)], "both")


def signing(*script):
    return SyntheticSigner([rest(200), *script, rest(300)])


def proposed(tracks, *signs, rejected=(), **data):
    return propose(Inputs(None, tracks, Signer(), {SIGNS_KNOWN: SignsKnown(signs, rejected), **data}))


def glossed(truth, kind="unknown"):
    return Sign(truth.start_ms, truth.end_ms, gloss=kind)


@cache
def he():
    return signing(point("LUI", PERSON_LOCUS))


def test_a_pointing_has_the_edges_of_its_sign_whether_proposed_or_annotated():
    [event], [decoded] = proposed(he().tracks), decoded_signs(Inputs(None, he().tracks, Signer()))
    assert (event.kind, event.start_ms, event.end_ms) == ("pointing", decoded.start_ms, decoded.end_ms)
    corrected = Sign(decoded.start_ms + 73, decoded.end_ms - 51)
    assert [(each.start_ms, each.end_ms) for each in proposed(he().tracks, corrected)] == [corrected[:2]]
    assert proposed(he().tracks, rejected=[(decoded.start_ms, decoded.end_ms)]) == []


def test_its_ray_passes_by_the_locus_and_claims_no_layer():
    [event] = proposed(he().tracks)
    tip, further = np.array(event.details[STEP]["ray"])
    along, towards = further - tip, np.subtract(PERSON_LOCUS, (0.095, -0.08, 0.12))
    assert along @ towards > 0.95 * np.linalg.norm(along) * np.linalg.norm(towards)
    assert event.details["locus"].endswith(".?") and "depth_seen" not in event.details[STEP]


def test_a_pointing_that_never_stops_is_found():
    sweep = sign("EUX", [(0.15, -0.05, 0.42), (0.45, -0.05, 0.3)], shape="index", direction=(0.7, 0, 0.7), hold_ms=0)
    signer = signing(replace(sweep, move_ms=240, lead_ms=200), replace(NEUTRAL, lead_ms=200))
    truth = signer.signs[0]
    [event] = proposed(signer.tracks, Sign(truth.start_ms + 40, truth.end_ms - 80), glossed(signer.signs[1]))
    assert (event.kind, event.details["facts"]["points_at"]) == ("pointing", "locus")


def test_oneself_the_addressee_and_a_locus_each_have_their_value_and_their_referent():
    me = sign("MOI", [(0.1, -0.1, 0.3), (0.05, -0.1, 0.18)], shape="index", direction=(-0.4, 0, -1))
    you = point("TOI", (0.08, -0.05, 0.62))
    document, tracks = Document(), signing(me, NEUTRAL, you, NEUTRAL, point("LUI", PERSON_LOCUS), NEUTRAL, you).tracks
    deliver(document, Findings(Signer(), SPATIAL, proposed(tracks), 0))
    found = sorted(document.proposals(), key=lambda each: each.start)
    assert [each.details[STEP].get("aim") for each in found] == ["self", "addressee", None, "addressee"]
    assert len({each.value for each in found}) == 3
    for each in found:
        accept(document, each.id)
    assert len(transcription_of(document).state_at(found[-1].end).entities) == 3


@pytest.mark.parametrize("hand", ["right", "left"])
@pytest.mark.parametrize("has_fingers", [True, False])
def test_a_glossed_pointing_needs_no_index_and_takes_its_side_from_the_hand(hand, has_fingers):
    side = 1 if hand == "right" else -1
    signer = signing(
        sign("PT", [(0.12 * side, -0.1, 0.25), (0.24 * side, -0.1, 0.3)], hand, "flat", direction=(0, 1, 0))
    )
    tracks = signer.tracks
    if not has_fingers:
        tracks = replace(tracks, channels={"scale": tracks.channels["scale"]})
    assert proposed(tracks, glossed(signer.signs[0])) == []
    [event] = proposed(tracks, glossed(signer.signs[0], "pointing"))
    assert (event.kind, event.details["facts"]["hand"]) == ("pointing", hand)
    assert side * event.details[STEP]["target"][0] > 0.2


def test_a_gloss_that_is_no_pointing_withdraws_it():
    assert "pointing" not in [event.kind for event in proposed(he().tracks, glossed(he().signs[0], "other"))]


@pytest.mark.parametrize("side", [1, -1])
def test_a_directional_verb_is_an_action_between_new_places_however_short(side):
    signer = signing(move("DONNER", (0.12 - 0.07 * side, -0.1, 0.3), (0.12 + 0.07 * side, -0.1, 0.3), shape="flat"))
    assert proposed(signer.tracks, glossed(signer.signs[0])) == []
    [event] = proposed(signer.tracks, glossed(signer.signs[0], "directional"))
    step = event.details[STEP]
    assert event.kind == "directed_action" and side * (step["target"][0] - step["origin"][0]) > 0.2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["pointing", "directional"])
def test_a_gloss_where_no_hand_is_seen_proposes_nothing(kind):
    tracks = Tracks.from_positions(np.arange(50) * 40, np.full((50, 3, 2), np.nan))
    assert proposed(tracks, Sign(100, 500, gloss=kind), Sign(9000, 9400, gloss=kind)) == []


def test_the_release_s_pointing_rule_still_decides_in_a_user_s_file():
    text = """[[rule]]
    name = "pointing"
    kind = "pointing"
    says = "IX {locus}"
    when = { gesture = "stop", aim = "out", other_hand = ["beside", "apart"], height_m = { min = -0.42 } }
    then = "refer"
    """
    [event] = proposed(he().tracks, **{RULES: {"name": "mine.toml", "text": text}})
    assert event.value.startswith("IX on the right")
    off = {RULES: {"name": "mine.toml", "text": '[[rule]]\nname = "pointing"\nenabled = false'}}
    assert proposed(signing(point("TOI", (0.08, -0.05, 0.62))).tracks, **off) == []


def test_only_a_corpus_that_lists_its_pointing_glosses_rules_out_the_others():
    document = Document()
    assert gloss_kinds(document, None)("MAISON") == "unknown"
    document.conventions = Conventions(pointing_glosses=("PT:*",))
    kind_of = gloss_kinds(document, None, ["IX"])
    assert list(map(kind_of, ["pt:pro1", "IX", "MAISON", " "])) == ["pointing", "pointing", "other", "unknown"]


def test_examples_come_from_glosses_and_from_decided_proposals():
    document, values = Document(), ["PT", "MAISON", "LUI", "", "", ""]
    add_tier(document, "Gloss")
    [found] = proposed(he().tracks)
    for number, value in enumerate(values):
        add_annotation(document, "Gloss", 1000 * number, 1000 * number + 400, value)
    events = [replace(found, start_ms=1000 * number, end_ms=1000 * number + 400) for number in (2, 3, 4)]
    deliver(document, Findings(Signer(), SPATIAL, events, 0))
    first, second, _pending = sorted(document.proposals(), key=lambda each: each.start)
    accept(document, first.id)
    reject_proposal(document, second.id)
    examples = examples_in(document, ["Gloss"], Signer(), 50, gloss_kinds(document, None, ["PT"]))
    assert [(each.start, label) for each, label in examples.signs] == [
        (50, True),
        (1050, False),
        (2050, True),
        (3050, False),
    ]


def flat_pointer(seed, count):
    """Somebody who points with a flat hand, and whose index makes lexical signs."""
    rng, script = np.random.default_rng(seed), []
    for _ in range(count):
        path = [(0.12, -0.1, 0.25), tuple(rng.uniform((0.15, -0.15, 0.3), (0.22, 0.0, 0.4)))]
        script += [sign("PT", path, shape="flat", direction=(0.3, 0, 1)), NEUTRAL, point("TIRER", path[1])]
    signer = signing(*script)
    return signer.tracks, [(glossed(each), each.value == "PT") for each in signer.signs]


def test_a_team_s_own_way_of_pointing_is_learnt_and_kept_in_the_model_file(tmp_path):
    tracks, examples = flat_pointer(0, 12)
    report = outcome_of(learn_pointings([(tracks, PointingExamples(examples))]))
    assert report.count == 12 and report.learnt_f1 > report.built_in_f1 + 0.5
    write_model(with_pointings(None, report.model), path := tmp_path / "team.signmodel")
    tracks, examples = flat_pointer(1, 3)
    events = proposed(tracks, *(each for each, _ in examples), **{MODEL_KEY: read_model(path)})
    wanted = [each.start for each, is_pointing in examples if is_pointing]
    assert [event.start_ms for event in events if event.kind == "pointing"] == wanted

    few = outcome_of(learn_pointings([(tracks, PointingExamples(examples))]))
    assert few.model is None and "too few" in few.summary()
    write_model(with_pointings(None, report.model | {"signals": ["hand_x"]}), path)
    with pytest.raises(UserError, match=r"team\.signmodel.*damaged"):
        read_model(path)


def test_the_learn_command_is_told_which_glosses_are_pointings(tmp_path, capsys):
    tracks, examples = flat_pointer(0, 7)
    write_tracks_csv(tracks, tmp_path / "story.csv")
    with Project.create(tmp_path / "story.eaf") as project:
        add_tier(project.document, "Gloss")
        for each, is_pointing in sorted(set(examples)):
            add_annotation(project.document, "Gloss", each.start, each.end, "IX-3" if is_pointing else "MOT")
        project.save()
    model = tmp_path / "team.signmodel"
    options = ["--tier", "Gloss", "--model", str(model), "--pointing", "PT, IX*"]
    assert main(["learn", str(tmp_path / "story.eaf"), *options]) == 0
    assert "From 7 pointings" in capsys.readouterr().out and "pointing" in read_model(model)

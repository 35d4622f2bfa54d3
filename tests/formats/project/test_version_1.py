"""Files of format version 1 keep opening. `version_1/` is never written again: a new format gets a new folder.

It holds three seconds of the synthetic signer, analysed, partly reviewed, saved, and then edited once more.
`version_1_crashed/` is what a kill of the first release left: a chunk and two edits that are only in SQLite's log.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from app.analysis.body import followed_regions, regions_of
from app.analysis.signers.roster import signers_of
from app.analysis.space.building import apply_proposal
from app.analysis.space.store import load_space
from app.analysis.tracks.store import TrackStore, corrections_of
from app.document import Origin
from app.document.edits.review import accept_proposal
from app.formats.project.project import Project
from signing_space.transcription import Transcription
from trackers.hands.settings import Click, TrackSettings
from trackers.region.boxes import Region
from trackers.tracks import HEAD, LEFT, RIGHT

STORED = Path(__file__).with_name("version_1")
CRASHED = Path(__file__).with_name("version_1_crashed")
TRANSLATION = (400, 2900, "Il va au cinéma à Toulouse")
UNSAVED = (0, 300, "Pas enregistré")


@pytest.fixture
def path(tmp_path):
    return shutil.copytree(STORED, tmp_path / "corpus") / "signer.eaf"


@pytest.fixture(params=["as stored", "saved again"])
def project(request, path):
    if request.param == "saved again":
        with Project.open(path) as project:
            project.discard_recovery()
            project.save()
    with Project.open(path) as project:
        assert project.warnings == []
        project.discard_recovery()
        yield project


def contents(document, tier):
    return [(each.start, each.end, each.value) for each in document.tier(tier).annotations]


def test_the_sample_is_still_of_version_1(path):
    with closing(sqlite3.connect(path.with_suffix(".signloom"))) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)


def test_annotations_and_proposals(project):
    document = project.document
    assert (len(document.tiers), document.annotation_count) == (9, 4)
    assert contents(document, "Glose") == [(1160, 2080, "TOULOUSE")]
    assert contents(document, "Traduction") == [TRANSLATION]
    assert (document.tier("Glose").colour, document.redirection("1/signs/sign/left")) == ("#aa3377", "Glose")
    assert {each.id: (each.kind, each.start, each.end, each.status) for each in document.proposals()} == {
        "p1": ("sign", 1160, 2080, "accepted"),
        "p2": ("sign", 2080, 3000, "pending"),
        "p3": ("utterance", 1160, 3000, "pending"),
        "p4": ("brows_raised", 1200, 2120, "pending"),
        "p5": ("brows_lowered", 0, 480, "rejected"),
        "p6": ("gaze", 0, 1040, "pending"),
        "p7": ("head_turn", 0, 1000, "pending"),
        "p8": ("placement", 1280, 1960, "pending"),
        "p9": ("locus_reuse", 2240, 3000, "pending"),
    }
    assert document.annotation(document.proposal("p1").annotation_id).value == "TOULOUSE"
    edited = document.proposal("p2")
    assert (edited.tier, edited.value, edited.original_value, edited.edited) == ("Glose", "LUI", "", True)
    assert (edited.confidence, edited.details["cues"]["movement"]) == (0.75, 0.53)
    assert edited.origin == Origin("signs", "1", {"method": "fused"}, 7)


def test_the_signer_and_their_tracks(project):
    (signer,) = signers_of(project.document)
    assert (signer.name, signer.dominant) == ("Zoé", "right")
    assert signer.analyses == ("signs", "nonmanual", "region", "space")
    clicks = Click(40, "right", 146, 241), Click(60, "left", 281, 116)
    assert signer.tracking == TrackSettings(region=(10, 0, 340, 288), points=clicks, seed=7)
    assert regions_of(signer) == [Region("Tête", {0: (155, 37, 50, 60)})]

    store = TrackStore(project.store, signer.key)
    assert store.complete and store.steps[-1] == corrections_of(signer.tracking)
    tracks = store.read()
    assert (tracks.time_ms.tolist(), tracks.size) == (list(range(0, 3000, 40)), (360, 288))
    assert tracks.position[0, HEAD] == pytest.approx((180.197, 65.274), abs=0.001)
    # The second click came after tracking, so it is in a patch.
    assert (tracks.position[40, RIGHT].tolist(), tracks.position[60, LEFT].tolist()) == ([146, 241], [281, 116])
    for name in ("nonmanual", "region"):
        tracks, frames = store.with_measure(tracks, name)
        assert frames == 75
    assert (tracks.channels["hand_landmarks"].shape, tracks.channels["face_points"].shape[1:]) == (
        (75, 2, 21, 3),
        (49, 2),
    )
    assert np.nansum(tracks.channels["face_readings"]) == pytest.approx(1090.4, abs=0.01)
    ((name, boxes),) = followed_regions(signer, tracks)
    assert (name, boxes[0, :4].tolist()) == ("Tête", [180, 67, 50, 60])


def test_the_signing_space(project):
    document = project.document
    transcription = Transcription(load_space(document))
    town, person = transcription.state_at(2900).entities.values()
    assert not transcription.broken
    assert (town.label, town.type, town.point) == ("Toulouse", "place", (-0.36, -0.1, 0.36))
    assert (person.label, person.type, [link.target for link in person.links]) == ("lui", "person", [town.id])

    accept_proposal(document, "p8")
    entity = apply_proposal(document, document.proposal("p8"))
    assert load_space(document).creation_of(entity).point == (-0.372, -0.108, 0.357)


def test_the_journal(path):
    with Project.open(path) as project:
        assert (project.recovery.edits, project.recovery.eaf_changed) == (1, False)
        project.recover()
        assert contents(project.document, "Traduction") == [UNSAVED, TRANSLATION]
        assert project.document.count_proposals() == 9


def test_a_crash_journal_in_the_log_beside_it(tmp_path):
    path = shutil.copytree(CRASHED, tmp_path / "corpus") / "crashed.eaf"
    with Project.open(path) as project:
        assert (project.warnings, project.recovery.edits, project.recovery.eaf_changed) == ([], 2, False)
        project.recover()
        project.save()
    assert sorted(each.name for each in path.parent.iterdir()) == [".gitattributes", "crashed.eaf", "crashed.signloom"]
    with Project.open(path) as project:
        assert (project.warnings, project.recovery) == ([], None)
        assert contents(project.document, "right") == [(0, 400, "MAISON"), (1000, 1400, "RENTRER")]
        assert [each.status for each in project.document.proposals()] == ["accepted", "rejected", "accepted"]
        assert [chunk["x"].tolist() for chunk in project.store.read("tracks")] == [[0, 1, 2], [3, 4, 5]]

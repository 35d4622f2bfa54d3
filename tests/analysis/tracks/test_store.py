from dataclasses import replace

import numpy as np
import pytest

from app.analysis.run.pipeline import analyse, analyse_project
from app.analysis.run.plan import plan_for
from app.analysis.signers.roster import store_signer
from app.analysis.signers.signer import Signer
from app.formats.project.project import Project
from trackers.face.channels import QUICK
from trackers.synthetic import SyntheticSigner, demo_script

SIGNER = Signer(analyses=("nonmanual",))
KEY, FRAMES = "1/measure/nonmanual", 8


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    signer = SyntheticSigner(demo_script(), size=(360, 288), frame_count=FRAMES)
    return signer.write_video(tmp_path_factory.mktemp("store") / "short.mp4")


@pytest.fixture
def project(video, tmp_path):
    with Project.create(tmp_path / "short.eaf", media=[video]) as project:
        store_signer(project.document, SIGNER)
        list(analyse_project(project))
        yield project


def measured_frames(plan):
    tracks, frames = plan.store.with_measure(plan.store.read(), "nonmanual")
    assert not frames or np.isfinite(tracks.channels[QUICK.cover]).all()
    return frames


@pytest.mark.parametrize(("seed", "afresh"), [(7, False), (0, True)])
def test_tracking_again_measures_the_face_again(project, seed, afresh):
    plan = replace(plan_for(project, replace(SIGNER, tracking=replace(SIGNER.tracking, seed=seed))), afresh=afresh)
    list(analyse(plan))
    assert (measured_frames(plan), plan.is_complete) == (FRAMES, True)


def test_a_document_left_with_the_record_of_a_deleted_measure_computes_it_again(project):
    project.store.delete(KEY)
    project.store.set_signature(KEY, {"setup": project.store.signature(KEY)["setup"], "complete": True})
    plan = plan_for(project, SIGNER)
    assert not plan.is_complete
    list(analyse(plan))
    assert (measured_frames(plan), plan.is_complete) == (FRAMES, True)


def test_a_measure_of_other_tracks_is_neither_complete_nor_read(project):
    plan, record = plan_for(project, SIGNER), project.store.signature(KEY)
    project.store.set_signature(KEY, record | {"tracks": record["tracks"] | {"seed": 7}})
    assert (measured_frames(plan), plan.is_complete) == (0, False)


def test_a_measure_that_does_not_name_its_tracks_is_kept(project):
    project.store.set_signature(KEY, {"setup": project.store.signature(KEY)["setup"], "complete": True})
    assert plan_for(project, SIGNER).is_complete

import numpy as np
import pytest

from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal
from app.formats.project import places
from app.formats.project.project import Project
from tests.document.samples import proposed
from tests.formats.eaf.checks import written


@pytest.fixture(autouse=True)
def state(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setattr(places, "state_folder", lambda: folder)
    return folder


@pytest.fixture
def path(tmp_path):
    (tmp_path / "corpus").mkdir()
    return written(tmp_path / "corpus")


@pytest.fixture
def reviewed(path):
    """A saved pair with proposals in each state, a setting and tracks."""
    with Project.open(path) as project:
        replace_proposals(project.document, "signs", proposed((0, 400), (500, 900), (1000, 1400)))
        accept_proposal(project.document, "p1", value="MAISON")
        reject_proposal(project.document, "p2")
        project.document.set_data("region", [1, 2, 3, 4])
        project.store.put("tracks", 0, {"x": np.arange(3)})
        project.save()
    return path

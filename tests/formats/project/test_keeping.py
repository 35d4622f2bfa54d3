import os

import pytest

from app.analysis.corpus.files import documents_in
from app.analysis.signs.files import write_model
from app.cli.main import main
from app.document.edits.delivery import replace_proposals
from app.formats.project.project import Project
from tests.document.samples import proposed
from tests.formats.eaf.checks import written


@pytest.fixture
def path(tmp_path):
    with Project.open(written(tmp_path, name="a.eaf")) as project:
        replace_proposals(project.document, "signs", proposed((0, 400)))
        project.save()
    assert export(project.path, tmp_path / "a.csv") == 0
    return project.path


def export(source, target):
    return main(["export", str(source), str(target)])


def test_exporting_over_a_document_keeps_it_with_its_review(path, tmp_path, capsys):
    before = path.read_bytes()
    assert export(tmp_path / "a.csv", path) == 0
    kept = tmp_path / "a.replaced-1.eaf"
    assert str(kept) in capsys.readouterr().err and kept.read_bytes() == before != path.read_bytes()
    with Project.open(kept) as old, Project.open(path) as new:
        assert (old.document.count_proposals(), new.document.count_proposals()) == (1, 0)
    assert documents_in([tmp_path]) == [path]


def test_exporting_over_an_open_document_is_refused(path, tmp_path, capsys):
    before = path.read_bytes()
    with Project.open(path):
        assert export(tmp_path / "a.csv", path) == 1
    assert "open in another Signloom" in capsys.readouterr().err and path.read_bytes() == before


def test_nothing_is_kept_when_the_export_fails_or_changes_nothing(path, tmp_path):
    assert export(tmp_path / "absent.csv", path) == 1
    for target in ("b.eaf", "b.eaf", "a.csv"):
        assert export(path, tmp_path / target) == 0
    assert sorted(os.listdir(tmp_path)) == ["a.csv", "a.eaf", "a.signloom", "b.eaf"]


def test_a_table_named_as_a_document_by_a_slip_keeps_it(path, tmp_path):
    before = path.read_bytes()
    assert main(["search", str(tmp_path), "ensuite", "--csv", str(path)]) == 0
    assert (tmp_path / "a.replaced-1.eaf").read_bytes() == before


def test_a_model_is_kept_whatever_its_extension(tmp_path):
    assert write_model({"turn": 1}, tmp_path / "team.json") == []
    (note,) = write_model({"turn": 2}, tmp_path / "team.json")
    assert "team.replaced-1.json" in note and '"turn": 1' in (tmp_path / "team.replaced-1.json").read_text()

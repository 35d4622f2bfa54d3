import csv
import json

import pytest

from app.analysis.tracks.csv_files import write_tracks_csv
from app.cli.main import main
from app.document import Document
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.formats.eaf.files import write_eaf
from tests.trackers.segmentation.signing import improviser, true_spans
from trackers.segmentation.models.default import default_model
from trackers.segmentation.models.files import to_json
from trackers.segmentation.scoring import score


def run(*words):
    return main([str(word) for word in words])


def spans_in(path):
    with path.open() as file:
        rows = list(csv.reader(file))
    assert rows[0][:2] == ["start_ms", "end_ms"]
    return [(int(row[0]), int(row[1])) for row in rows[1:]]


def annotated(folder, name, signer, count=None):
    document = Document()
    add_tier(document, "Gloss")
    for start, end in true_spans(signer)[:count]:
        add_annotation(document, "Gloss", start, end, "X")
    write_eaf(document, folder / f"{name}.eaf")
    write_tracks_csv(signer.tracks, folder / f"{name}.csv")
    return folder / f"{name}.eaf"


def test_learn_reports_and_its_model_segments_better(tmp_path, capsys):
    model, unseen = tmp_path / "models" / "team", improviser(30, 2)
    assert run("learn", annotated(tmp_path, "a", improviser(20, 1)), "--tier", "Gloss", "--model", model) == 0
    assert "Cross-validated score" in capsys.readouterr().out
    assert json.loads(model.read_text())["about"]["signs"] == len(true_spans(improviser(20, 1)))
    write_tracks_csv(unseen.tracks, tmp_path / "b.csv")
    assert run("segment", tmp_path / "b.csv", "--out", tmp_path / "default") == 0
    assert run("segment", tmp_path / "b.csv", "--out", tmp_path / "learnt", "--model", model) == 0
    default, learnt = (score(true_spans(unseen), spans_in(tmp_path / each / "b.csv")) for each in ("default", "learnt"))
    assert default.signs_found > 0.9 and learnt.mf1s > default.mf1s + 0.1


def test_segment_goes_on_after_a_bad_input_and_never_overwrites_its_input(tmp_path, capsys):
    write_tracks_csv(improviser(20, 1).tracks, tmp_path / "good.csv")
    (tmp_path / "bad.csv").write_text("nothing")
    assert run("segment", tmp_path / "bad.csv", tmp_path / "good.csv", "--out", tmp_path / "out") == 1
    assert "bad.csv" in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["good.csv"]
    assert run("segment", tmp_path / "good.csv", "--out", tmp_path) == 1
    assert (tmp_path / "good.csv").read_text().startswith("frame,")


@pytest.mark.parametrize("content", [None, b"", b"[]", b'{"format": "signloom-sign-model", "ver', b"\x80\x04\x95\x00"])
def test_a_bad_model_gets_one_line(tmp_path, capsys, content):
    if content is not None:
        (tmp_path / "m.signmodel").write_bytes(content)
    assert run("segment", "any.csv", "--out", tmp_path / "out", "--model", tmp_path / "m.signmodel") != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "m.signmodel" in line and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("tier", "model", "cause"),
    [("Glose", "m", "its tiers are: Gloss"), ("Gloss", "m", "found 3"), ("Gloss", "a.eaf", "not overwritten")],
)
def test_learn_says_why_it_cannot(tmp_path, capsys, tier, model, cause):
    document = annotated(tmp_path, "a", improviser(20, 1), 3)
    before = document.read_bytes()
    assert run("learn", document, "--tier", tier, "--model", tmp_path / model) != 0
    (line,) = capsys.readouterr().err.splitlines()
    assert "a.eaf" in line and cause in line
    assert document.read_bytes() == before and not (tmp_path / "m").exists()


def test_learn_replaces_a_model_that_an_editor_saved_again(tmp_path):
    model = tmp_path / "team.signmodel"
    model.write_text(json.dumps(to_json(default_model()), sort_keys=True), encoding="utf-16")
    assert run("learn", annotated(tmp_path, "a", improviser(20, 1), 6), "--tier", "Gloss", "--model", model) == 0
    assert json.loads(model.read_text())["about"]["signs"] == 6

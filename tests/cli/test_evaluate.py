import numpy as np

from app.analysis.signs.files import write_model
from tests.cli.test_segment_and_learn import annotated, run, spans_in
from tests.trackers.segmentation.signing import improviser, learnt, true_spans
from trackers.segmentation.models.files import to_json


def test_it_writes_the_keys_and_their_signs_and_prints_both_costs(tmp_path, capsys):
    signer = improviser(8, 5)
    document, truth = annotated(tmp_path, "a", signer), true_spans(signer)
    before = sorted((path.name, path.read_bytes()) for path in tmp_path.iterdir())
    assert run("evaluate", document, "--tier", "Gloss", "--out", tmp_path / "out") == 0
    keys = (tmp_path / "out" / "a.keys").read_text().splitlines()
    assert (
        keys.count("Enter") == len(truth)
        and np.abs(np.subtract(spans_in(tmp_path / "out" / "a.csv"), truth)).max() <= 80
    )
    table = {line.rsplit(None, 2)[0]: line.split()[-2:] for line in capsys.readouterr().out.splitlines()}
    assert table["Keys with Signloom"] == [str(len(keys)), f"{len(keys) / len(truth):.2f}"]
    assert int(table["Keys by hand"][0]) > 3 * len(keys)
    assert sorted((path.name, path.read_bytes()) for path in tmp_path.iterdir() if path.is_file()) == before

    write_model(to_json(learnt()), tmp_path / "model")
    assert run("evaluate", document, "--tier", "Gloss", "--model", tmp_path / "model", "--out", tmp_path / "m") == 0
    assert len((tmp_path / "m" / "a.keys").read_text().splitlines()) < len(keys)


def test_a_bad_document_is_named_and_the_others_still_run(tmp_path, capsys):
    good, empty = annotated(tmp_path, "good", improviser(8, 5), 2), annotated(tmp_path, "empty", improviser(8, 5), 0)
    assert run("evaluate", tmp_path / "absent.eaf", empty, good, "--tier", "Gloss", "--out", tmp_path / "out") == 1
    absent, unannotated = capsys.readouterr().err.splitlines()
    assert "absent.eaf" in absent and "empty.eaf" in unannotated and "no annotation" in unannotated
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["good.csv", "good.keys"]


def test_the_tracks_beside_a_document_are_never_overwritten(tmp_path, capsys):
    document = annotated(tmp_path, "a", improviser(8, 5))
    tracks = (tmp_path / "a.csv").read_bytes()
    assert run("evaluate", document, "--tier", "Gloss", "--out", tmp_path) == 1
    assert "another --out" in capsys.readouterr().err and (tmp_path / "a.csv").read_bytes() == tracks

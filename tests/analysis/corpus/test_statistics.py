import json

from app.cli.main import main
from tests.analysis.corpus.sample import write_corpus, write_reviewed


def test_tiers_are_pooled_by_name(tmp_path, capsys):
    assert main(["stats", str(write_corpus(tmp_path)), "--csv", "tiers"]) == 0
    assert capsys.readouterr().out.splitlines()[:2] == [
        "tier,documents,annotations,distinct_values,total_ms,mean_ms,median_ms,shortest_ms,longest_ms",
        "A-MD,2,6,5,2400,400,400,200,600",
    ]


def test_what_became_of_a_detectors_proposals(tmp_path, capsys):
    assert main(["stats", str(write_reviewed(tmp_path / "a.eaf")), "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["detectors"]
    counts = {"proposed": 6, "pending": 1, "accepted": 2, "edited": 2, "rejected": 1, "added": 1}
    shares = {"accepted_share": 0.4, "edited_share": 0.4, "rejected_share": 0.2, "added_share": 0.2}
    assert row == {"detector": "signs", "kind": "sign", **counts, **shares}
    assert main(["stats", str(tmp_path)]) == 0
    assert "2 (40\xa0%)" in capsys.readouterr().out

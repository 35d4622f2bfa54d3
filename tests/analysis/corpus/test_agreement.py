import json
import random

import pytest
from lxml import etree
from sklearn.metrics import cohen_kappa_score

from app.analysis.corpus.agreement import Comparison, Criteria, measure_agreement
from app.analysis.corpus.agreement_plot import histogram
from app.cli.main import main
from app.formats.exchange.listing import ListedAnnotation
from tests.analysis.corpus.sample import write_document, write_reviewed

FIRST = [(0, 1000, "A"), (1000, 2000, "B"), (3000, 4000, "A"), (5000, 5500, "C")]
SECOND = [(40, 1000, "A"), (1000, 1800, "B"), (3000, 4000, "B"), (5400, 6000, "C")]


def agreement_of(first, second):
    sides = ([ListedAnnotation("T", *item) for item in side] for side in (first, second))
    return measure_agreement([Comparison(*sides)], Criteria())


def test_a_case_worked_by_hand():
    agreement = agreement_of(FIRST, SECOND)
    assert len(agreement.links) == 3
    assert agreement.kappa == pytest.approx((2 / 3 - 4 / 9) / (1 - 4 / 9))
    assert agreement.time_overlap == pytest.approx(2860 / 4000)
    assert agreement.linked_overlap == pytest.approx((0.96 + 0.8 + 1) / 3)
    assert (agreement.starts.values, agreement.ends.values) == ([40, 0, 0], [0, -200, 0])
    assert [item.problem for item in agreement.disagreements] == ["boundary", "value", "only_first", "only_second"]


@pytest.mark.parametrize("seed", range(10))
def test_kappa_is_scikit_learns(seed):
    chance = random.Random(seed)
    ours = [chance.choice("AAABC-") for _ in range(80)]
    theirs = [label if chance.random() < 0.7 else chance.choice("ABD-") for label in ours]
    first, second = (
        [(n * 1000 + chance.randrange(80), n * 1000 + 700, label) for n, label in enumerate(side) if label != "-"]
        for side in (ours, theirs)
    )
    agreement = agreement_of(first, second)
    pairs = [pair for pair in zip(ours, theirs, strict=True) if pair != ("-", "-")]
    linked = [pair for pair in pairs if "-" not in pair]
    assert agreement.kappa == pytest.approx(cohen_kappa_score(*zip(*linked, strict=True)))
    assert agreement.kappa_with_unlinked == pytest.approx(cohen_kappa_score(*zip(*pairs, strict=True)))


def test_what_is_undefined_is_not_a_number():
    assert agreement_of(FIRST[:1], FIRST[:1]).kappa is None
    assert agreement_of(FIRST, [(start, end, "") for start, end, _ in FIRST]).kappa is None
    assert agreement_of([], []).time_overlap is None


def test_far_boundaries_fall_in_the_outer_bins():
    counts = histogram([-5000, 0, 9, 21, 5000], 20)
    assert {index: count for index, count in enumerate(counts) if count} == {0: 1, 10: 2, 11: 1, 20: 1}


def figures(capsys, *words):
    assert main(["agree", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_command_compares_tiers_files_and_folders(tmp_path, capsys):
    both = write_document(tmp_path / "both.eaf", {"Anne": FIRST, "Ben": SECOND})
    for name in ("1.eaf", "2.eaf"):
        write_document(tmp_path / "anne" / name, {"MD": FIRST})
        write_document(tmp_path / "ben" / name, {"MD": SECOND})
    tiers = figures(capsys, both, "--tier", "Anne", "--against", "Ben", "--plot", tmp_path / "plot.svg")
    assert tiers == figures(capsys, tmp_path / "anne/1.eaf", tmp_path / "ben/1.eaf")
    folders = figures(capsys, tmp_path / "anne", tmp_path / "ben", "--csv", tmp_path / "list.csv")
    assert (folders["linked"], folders["kappa"]) == (6, pytest.approx(0.4))
    assert len((tmp_path / "list.csv").read_text().splitlines()) == 9
    assert etree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")


def test_proposals_are_compared_as_they_were_made(tmp_path, capsys):
    result = figures(capsys, write_reviewed(tmp_path / "a.eaf"), "--proposals")
    assert (result["first"], result["second"], result["linked"], result["kappa"]) == (6, 6, 3, None)
    assert result["end_mean_ms"] == pytest.approx(-200 / 3)

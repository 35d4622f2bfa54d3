import csv
import shutil
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.analysis.corpus import index
from app.analysis.corpus.relations import NONE, partners
from app.analysis.corpus.search import Filter, Query, search
from app.cli.main import main
from app.cli.terminal import indexed
from app.document import SearchPattern
from app.document.edits.annotations import add_annotation
from app.formats.project.project import Project
from resources.messages import UserError
from tests.analysis.corpus.sample import write_corpus, write_document, write_reviewed

POINTING = Filter("^pt:", "pattern")
RAISED = Filter("raised", "exact")


@pytest.fixture(scope="module")
def digests(tmp_path_factory):
    return indexed([write_corpus(tmp_path_factory.mktemp("corpus"))])[0]


@pytest.mark.parametrize(
    ("query", "values"),
    [
        (Query(Filter("ecole")), ["ÉCOLE", "<b>écoles"]),
        (Query(Filter("ecole", "exact")), ["ÉCOLE"]),
        (Query(Filter("école"), match_case=True), ["<b>écoles"]),
        (Query(Filter(r"^\Wavoir|^éCOLE$", "pattern")), ["ÉCOLE", "=AVOIR"]),
        (Query(Filter(tier="*-brows")), ["raised", "raised"]),
        (Query(Filter(participant="ben")), ["raised"]),
        (Query(POINTING, "during", RAISED), ["PT:là", "PT:moi"]),
        (Query(POINTING, "during", RAISED, same_participant=True), ["PT:là"]),
        (Query(POINTING, "contains", RAISED), ["PT:moi"]),
        (Query(RAISED, "inside", POINTING), ["raised"]),
        (Query(POINTING, "without", RAISED), ["PT:là"]),
        (Query(Filter(tier="A-MD"), "before", POINTING, gap_ms=200), ["ÉCOLE"]),
        (Query(Filter(tier="A-MD"), "after", POINTING), ["=AVOIR", "<b>écoles"]),
    ],
)
def test_queries(digests, query, values):
    assert [hit.entry.value for hit in search(digests, query)] == values


def test_a_hit_has_its_context_and_its_partner(digests):
    hit = search(digests, Query(POINTING, "during", RAISED))[0]
    assert (hit.before, hit.after, hit.participant) == (("ÉCOLE",), ("=AVOIR", "PT:moi"), "Anne")
    assert (hit.digest.path.name, hit.other.tier, hit.other.start) == ("one.eaf", "A-Brows", 800)


DEFINITIONS = {
    "during": lambda a, b: a[0] < b[1] and b[0] < a[1],
    "inside": lambda a, b: b[0] <= a[0] and a[1] <= b[1],
    "contains": lambda a, b: a[0] <= b[0] and b[1] <= a[1],
    "before": lambda a, b: 0 <= b[0] - a[1] <= 2,
    "after": lambda a, b: 0 <= a[0] - b[1] <= 2,
}


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(0, 12), st.integers(1, 6), st.booleans()), min_size=1, max_size=9))
def test_relations_match_their_definitions(drawn):
    spans = [(start, start + length) for start, length, _ in drawn]
    others = np.flatnonzero([is_other for *_, is_other in drawn])
    for relation, holds in DEFINITIONS.items():
        found = partners(*np.array(spans).T, np.arange(len(spans)), others, relation, 2)
        for row, partner in enumerate(found):
            assert partner in ([o for o in others if o != row and holds(spans[row], spans[o])] or [NONE])


def test_only_what_changed_is_read_again(tmp_path, monkeypatch):
    indexed([write_corpus(tmp_path)])
    read, read_digest = [], index.read_digest
    monkeypatch.setattr(index, "read_digest", lambda path: read.append(path.name) or read_digest(path))
    with Project.open(tmp_path / "one.eaf") as project:
        add_annotation(project.document, "A-MD", 5000, 5100, "NEW")
        project.save()
    assert len(search(indexed([tmp_path])[0], Query(Filter("new")))) == 1
    assert read == ["one.eaf"]
    shutil.rmtree(tmp_path / "later")
    assert [digest.path.name for digest in indexed([tmp_path])[0]] == ["one.eaf"]


def test_a_runaway_pattern_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(sys.modules[SearchPattern.__module__], "SECONDS_A_VALUE", 0.02)
    path = write_document(tmp_path / "a.eaf", {"T": [(0, 9, "a" * 60 + "!")]})
    with pytest.raises(UserError, match="takes too long"):
        search(indexed([path])[0], Query(Filter("^(a|aa)+$", "pattern")))


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(index, "cache_path", lambda: tmp_path / "cache.sqlite")
    index.cache_path().write_bytes(b"not a database" * 100)
    assert len(indexed([write_corpus(tmp_path)])[0]) == 2
    assert index.cache_path().read_bytes().startswith(b"SQLite")


def test_the_command_exports_hits_and_goes_on_past_a_bad_file(tmp_path, capsys):
    (write_corpus(tmp_path) / "bad.eaf").write_text("<oops")
    assert main(["search", str(tmp_path), "avoir", "--other-value", "raised", "--csv", str(tmp_path / "hits.csv")]) == 1
    assert "bad.eaf" in capsys.readouterr().err
    (row,) = csv.DictReader((tmp_path / "hits.csv").read_text(encoding="utf-8").splitlines())
    assert [row[key] for key in ("file", "value", "before", "other_tier")] == [
        "one.eaf",
        "'=AVOIR",
        "ÉCOLE PT:là",
        "A-Brows",
    ]


def test_proposals_are_searched_only_when_asked(tmp_path, capsys):
    write_reviewed(tmp_path / "a.eaf")
    for extra in ([], ["--include", "proposed"]):
        assert main(["search", str(tmp_path), "--kind", "sign", "--count", *extra]) == 0
    assert capsys.readouterr().out.split() == ["4", "5"]
    assert main(["search", str(tmp_path), "--pattern", "("]) == 1
    assert "not valid" in capsys.readouterr().err

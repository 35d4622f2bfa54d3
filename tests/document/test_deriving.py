import pytest

from app.document import Constraint, Document, EditRefused
from app.document.edits.annotations import add_annotation
from app.document.edits.deriving import add_empty_children, annotate_stretches, gaps, overlaps, tokenise
from app.document.edits.tiers import add_tier
from app.formats.eaf.files import read_eaf, write_eaf
from tests.document.samples import check_constraints, interlinear, rows, snapshot
from tests.formats.eaf.checks import check_slots


@pytest.fixture
def hands():
    document = Document()
    for tier, spans in {
        "R": [(100, 500, "A"), (500, 900, "B"), (2000, 2200, "C")],
        "L": [(300, 1000, "A")],
        "out": [],
    }.items():
        add_tier(document, tier)
        for span in spans:
            add_annotation(document, tier, *span)
    return document


def test_overlaps_and_gaps(hands):
    assert overlaps(hands, ["R", "L"]) == [(300, 500, ("A", "A")), (500, 900, ("B", "A"))]
    assert gaps(hands, ["R", "L"]) == [(1000, 2000, ())]
    assert [each[:2] for each in gaps(hands, ["R"], (0, 3000))] == [(0, 100), (900, 2000), (2200, 3000)]
    assert [each[:2] for each in gaps(hands, ["R"], (400, 1500))] == [(900, 1500)]
    assert gaps(hands, ["out"]) == []


def test_stretches_never_replace_what_is_there_and_a_rehearsal_leaves_no_trace(hands):
    add_annotation(hands, "out", 0, 350, "mine")
    before, revision = snapshot(hands), hands.history.revision

    def make():
        return annotate_stretches(hands, "out", overlaps(hands, ["R", "L"]), lambda each: "+".join(each.values))

    assert hands.rehearse(make) == (1, 1)
    assert (snapshot(hands), hands.history.revision) == (before, revision)
    make()
    assert rows(hands, "out") == [(0, 350, "mine"), (500, 900, "B+A")]


def test_empty_children_go_only_where_there_are_none():
    document = interlinear()
    assert add_empty_children(document, ["meaning", "morph", "translation"]) == (4, 0)
    check_constraints(document)
    assert [value for *_, value in rows(document, "meaning")] == ["X", "Y", "", "X", "Y", ""]
    with pytest.raises(EditRefused, match="not a dependent tier"):
        add_empty_children(document, ["sentence"])


@pytest.mark.parametrize(
    "constraint", [Constraint.SYMBOLIC_SUBDIVISION, Constraint.TIME_SUBDIVISION, Constraint.INCLUDED_IN]
)
def test_tokenise(constraint, tmp_path):
    document = Document()
    add_tier(document, "sentence")
    add_tier(document, "words", "sentence", constraint)
    add_annotation(document, "sentence", 0, 900, " PT:1  ALLER-[ÉCOLE] ")
    add_annotation(document, "sentence", 1000, 1600, "A B")
    add_annotation(document, "words", 1000, 1600, "mine")
    assert tokenise(document, "words", "]-[^") == (3, 1)
    assert rows(document, "words") == [(0, 300, "PT:1"), (300, 600, "ALLER"), (600, 900, "ÉCOLE"), (1000, 1600, "mine")]
    assert tokenise(document, "words", "]-[^", replace=True) == (2, 0)
    check_constraints(document)
    write_eaf(document, tmp_path / "a.eaf")
    check_slots((tmp_path / "a.eaf").read_bytes())
    assert rows(read_eaf(tmp_path / "a.eaf"), "words") == rows(document, "words")

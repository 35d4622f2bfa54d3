import pytest

from app.document import Document, EditRefused, Term, Vocabulary
from app.document.edits.annotations import (
    add_annotation,
    completions,
    delete_annotation,
    drag_limits,
    set_times,
    set_value,
)
from app.document.edits.bulk import (
    copy_annotations,
    find_annotations,
    paste_annotations,
    replace_values,
    shift_all,
    shift_annotations,
)
from app.document.edits.cutting import merge_annotations, split_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from tests.document.samples import interlinear, rows, snapshot


@pytest.fixture
def document():
    return interlinear()


def at(document, tier, time):
    return document.tier(tier).at(time).id


def test_moving_a_parent_carries_every_descendant(document):
    before = {tier.name: rows(document, tier.name) for tier in document.tiers}
    set_times(document, at(document, "sentence", 4000), 7000, 9000)
    for name, old in before.items():
        assert rows(document, name) == [(a + 3000, b + 3000, v) if a >= 4000 else (a, b, v) for a, b, v in old]


def test_resizing_a_parent_keeps_inner_edges_and_clips_included_children(document):
    set_times(document, at(document, "sentence", 1000), 900, 2200)
    assert rows(document, "word")[:2] == [(900, 1800, "ÉCOLE"), (1800, 2200, "MAISON")]
    assert rows(document, "gaze")[0] == (1500, 2200, "left")
    assert rows(document, "morph")[:2] == [(900, 1350, "x"), (1350, 1800, "y")]


def test_shrinking_a_parent_past_its_children_scales_them_rather_than_losing_any(document):
    count = document.annotation_count
    set_times(document, at(document, "sentence", 1000), 1000, 1200)
    assert document.annotation_count == count
    assert rows(document, "gaze")[0] == (1050, 1150, "left")


def test_deleting_a_parent_deletes_its_descendants(document):
    count = document.annotation_count
    delete_annotation(document, at(document, "sentence", 1000))
    assert document.annotation_count == count // 2


def test_in_a_time_subdivision_neighbours_give_way_and_close_gaps(document):
    set_times(document, at(document, "word", 1000), 1000, 2100)
    assert rows(document, "word")[:2] == [(1000, 2100, "ÉCOLE"), (2100, 3000, "MAISON")]
    add_annotation(document, "word", 2300, 2500, "new")
    assert rows(document, "word")[1:4] == [(2100, 2300, "MAISON"), (2300, 2500, "new"), (2500, 3000, "")]
    delete_annotation(document, at(document, "word", 2300))
    assert rows(document, "word")[1:3] == [(2100, 2500, "MAISON"), (2500, 3000, "")]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda d: add_annotation(d, "sentence", 2900, 3100), "overlap"),
        (lambda d: add_annotation(d, "sentence", -5, 100), "outside"),
        (lambda d: add_annotation(d, "sentence", 100, float("nan")), "outside"),
        (lambda d: add_annotation(d, "sentence", 100, 100), "end after"),
        (lambda d: add_annotation(d, "gaze", 2800, 3200), "within one on “sentence”"),
        (lambda d: add_annotation(d, "word", 3200, 3300), "within one on “sentence”"),
        (lambda d: add_annotation(d, "word", 1000, 3000), "overlap"),
        (lambda d: add_annotation(d, "translation", 1000, 1100), "only one"),
        (lambda d: set_times(d, at(d, "morph", 1000), 1000, 1100), "from their parent"),
        (lambda d: set_times(d, at(d, "word", 1000), 1100, 1800), "outer edges"),
        (lambda d: set_times(d, at(d, "sentence", 1000), 1000, 1001), "no room"),
        (lambda d: merge_annotations(d, at(d, "word", 2000)), "same parent"),
        (lambda d: split_annotation(d, at(d, "sentence", 1000), 1000), "playhead"),
        (lambda d: shift_annotations(d, [at(d, "sentence", 1000), at(d, "sentence", 4000)], -1001), "outside"),
        (lambda d: paste_annotations(d, copy_annotations(d, [at(d, "sentence", 1000)]), 3000), "overlap"),
        (lambda d: find_annotations(d, "("), "not valid"),
        (lambda d: replace_values(d, "s", r"\3"), "not valid"),
    ],
)
def test_a_refused_edit_says_why_and_changes_nothing(document, edit, reason):
    before = snapshot(document)
    with pytest.raises(EditRefused, match=reason):
        edit(document)
    assert snapshot(document) == before
    assert not document.history.can_undo


def test_limits_of_a_drag(document):
    assert drag_limits(document, at(document, "sentence", 1000)) == (0, 4000)
    assert drag_limits(document, at(document, "gaze", 1500)) == (1000, 3000)
    assert drag_limits(document, at(document, "word", 2000)) == (1001, 3000)


def test_split_shares_out_the_children_and_merge_gathers_them(document):
    first, _ = split_annotation(document, at(document, "sentence", 1000), 2000)
    assert rows(document, "word")[:3] == [(1000, 1800, "ÉCOLE"), (1800, 2000, "MAISON"), (2000, 3000, "MAISON")]
    assert rows(document, "translation")[0] == (1000, 2000, "t1000")
    merge_annotations(document, merge_annotations(document, first.id).id)
    assert rows(document, "sentence") == [(1000, 6000, "s1000 s4000")]
    assert rows(document, "translation") == [(1000, 6000, "t1000 t4000")]


def test_paste_brings_children_and_vocabulary_entries(document):
    paste_annotations(
        document, copy_annotations(document, [at(document, "sentence", 1000), at(document, "word", 1000)]), 10_000
    )
    for tier in document.tiers:
        old = [row for row in rows(document, tier.name) if row[0] < 4000]
        assert rows(document, tier.name)[-len(old) :] == [(a + 9000, b + 9000, value) for a, b, value in old]
    assert document.tier("word").at(10_000).cve_ref == "e1"


def test_neighbours_shift_together_over_each_others_places(document):
    shift_all(document, 2500)
    assert rows(document, "sentence") == [(3500, 5500, "s1000"), (6500, 8500, "s4000")]


def test_find_and_replace(document):
    assert [item.start for item in find_annotations(document, "^e\u0301cole$")] == [1000, 4000]
    assert (
        find_annotations(document, "école", match_case=True)
        == find_annotations(document, "s.", ["sentence"], regex=False)
        == []
    )
    assert replace_values(document, r"s(\d)000", r"$1-\1", ["sentence"]) == 2
    assert [row[2] for row in rows(document, "sentence")] == ["1-1", "4-4"]
    replace_values(document, ".*", "MAISON", ["word"])
    assert {(item.value, item.cve_ref) for item in document.tier("word").annotations} == {("MAISON", "e2")}


def test_a_runaway_expression_is_refused(document):
    set_value(document, at(document, "sentence", 1000), "a" * 80 + "!")
    with pytest.raises(EditRefused, match="takes too long"):
        find_annotations(document, "(a|aa)+$")
    assert [item.start for item in find_annotations(document, r"^\p{L}{80}!$")] == [1000]


def test_the_entry_follows_the_value(document):
    word = at(document, "word", 1000)
    assert set_value(document, word, "MAISON").cve_ref == "e2"
    assert set_value(document, word, "free\x00 text")[4:7] == ("free text", at(document, "sentence", 1000), None)


def test_completion_ignores_case_and_accents_and_ranks_its_matches():
    values = ["PRÉ-ÉCOLE", "ÉCOLIER", "ÉCOLE", "SŒUR"]
    vocabulary = Vocabulary("v", (*map(Term, values), Term("CLASSE", "une salle d’école")))
    assert [term.value for term in vocabulary.complete("ecole")] == ["ÉCOLE", "PRÉ-ÉCOLE", "CLASSE"]
    assert [term.value for term in vocabulary.complete("E\u0301col", limit=2)] == ["ÉCOLIER", "ÉCOLE"]
    assert vocabulary.complete("soeur")[0].value == "SŒUR"


def test_a_tier_without_vocabulary_completes_from_its_own_values(document):
    assert [term.value for term in completions(document, "gaze", "LE")] == ["left"]


def test_a_group_of_edits_is_one_step_and_one_notice():
    document, changes = Document(), []
    add_tier(document, "gloss")
    document.history.mark_saved()
    document.history.subscribe(changes.append)
    with document.edit("Both"):
        annotation = add_annotation(document, "gloss", 0, 10)
        with pytest.raises(EditRefused):
            add_annotation(document, "gloss", 5, 15)
        document.set_data("signer", {"name": "A"})
    assert [(c.label, c.tiers, c.annotations, c.keys) for c in changes] == [
        ("Both", {"gloss"}, {annotation.id}, {"signer"})
    ]
    assert document.history.modified and document.history.undo_label == "Both"
    undo(document)
    assert (document.history.modified, document.annotation_count, document.get_data("signer")) == (False, 0, None)

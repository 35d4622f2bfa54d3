from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from app.document import Constraint, Document, Media, Term, Vocabulary
from app.document.edits.annotations import add_annotation, add_child, set_times, set_value
from app.document.edits.links import set_media
from app.document.edits.merging import Keep
from app.document.edits.tiers import add_tier, change_tier
from app.document.edits.undo import undo
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.eaf.merge import merge_document
from app.formats.eaf.writer import serialise_eaf
from tests.document.samples import check_constraints, interlinear, random_edit, rows, snapshot
from tests.formats.eaf.checks import REAL_FILES, check_slots, schema_errors
from tests.formats.eaf.elan import elan_faults


def values(document, tier):
    return [value for *_, value in rows(document, tier)]


def filled(document):
    return Counter((each.start, each.end, each.value) for each in document.store.annotations.values() if each.value)


@pytest.fixture
def colleague():
    """She corrected a translation, moved a gaze, and added a sentence, an entry and a tier."""
    other = interlinear()
    glosses = other.store.vocabularies["glosses"]
    set_vocabulary(other, replace(glosses, terms=(*glosses.terms, Term("CHAT", id="e3"))))
    set_value(other, other.tier("translation").annotations[0].id, "hers")
    set_times(other, other.tier("gaze").annotations[1].id, 4600, 5900)
    add_annotation(other, "sentence", 7000, 8000, "new")
    add_annotation(other, "word", 7000, 8000, "CHAT")
    set_vocabulary(other, Vocabulary("kinds", (Term("noun"),)))
    add_tier(other, "kind", "word", Constraint.SYMBOLIC_ASSOCIATION, vocabulary="kinds")
    add_child(other, other.tier("word").annotations[0].id, "kind", "noun")
    return other


@pytest.mark.parametrize(
    ("keep", "translation", "gaze", "removed"),
    [(Keep.MINE, "t1000", 4500, 0), (Keep.THEIRS, "hers", 4600, 2), (Keep.BOTH, "t1000", 4500, 0)],
)
def test_conflicts_go_as_chosen_and_the_rest_is_added(colleague, keep, translation, gaze, removed):
    document = interlinear()
    glosses = document.store.vocabularies["glosses"]
    set_vocabulary(document, replace(glosses, terms=(*glosses.terms, Term("CHIEN", id="e3"))))
    before = snapshot(document)
    announced = document.rehearse(lambda: merge_document(document, colleague, "B", keep))
    report = merge_document(document, colleague, "B", keep)
    assert announced == report
    assert (report.added, len(report.conflicts), report.removed) == ({"sentence": 1, "word": 1, "kind": 1}, 2, removed)
    assert (report.vocabularies, report.entries, report.remarks) == (["kinds"], 1, [])
    assert (values(document, "translation")[0], rows(document, "gaze")[1][0]) == (translation, gaze)
    assert document.has_tier("translation (B)") == (keep is Keep.BOTH)
    if keep is Keep.BOTH:
        assert values(document, "translation (B)") == ["hers", "t4000"]
    check_constraints(document)
    assert not elan_faults(serialise_eaf(document))  # her id for CHAT was that of CHIEN here
    undo(document)
    assert snapshot(document) == before


def test_a_namesake_of_another_kind_goes_apart_and_chosen_tiers_bring_their_parents(colleague):
    document = Document()
    add_tier(document, "word")
    set_media(document, [Media("file:///a.mp4")])
    set_media(colleague, [Media("file:///b.mp4")])
    report = merge_document(document, colleague, "B", tiers=["kind"])
    assert report.targets == {"sentence": "sentence", "word": "word (B)", "kind": "kind"}
    assert document.tier("kind").parent == "word (B)"
    assert report.remarks == ["That file annotates another video: b.mp4."]


def test_accents_in_either_unicode_form_are_the_same():
    mine, theirs = Document(), Document()
    for document, text in ((mine, "\u00c9nonc\u00e9"), (theirs, "E\u0301nonce\u0301")):
        add_annotation(document, add_tier(document, text).name, 0, 100, text)
    report = merge_document(mine, theirs, "B")
    assert (report.same.total(), report.new_tiers, report.conflicts) == (1, [], [])


def test_colours_come_along(colleague):
    change_tier(colleague, "kind", colour="#102030")
    merge_document(document := interlinear(), colleague, "B")
    assert document.tier("kind").colour == "#102030"


@pytest.mark.parametrize("seed", range(12))
def test_keeping_both_loses_nothing_of_either(seed):
    mine, theirs, random = interlinear(), interlinear(), Random(seed)
    for document in (mine, theirs) * 25:
        random_edit(document, random, reruns=False, travel=False, whole_tiers=False)
    wanted = filled(mine) | filled(theirs)
    report = merge_document(mine, theirs, "B")
    assert not wanted - filled(mine) and not report.removed
    assert (report.added + report.same + report.contested).total() == theirs.annotation_count
    check_constraints(mine)
    check_slots(content := serialise_eaf(mine))
    assert not elan_faults(content)


@pytest.mark.parametrize(
    "path", [path for path in REAL_FILES if path.name.startswith("lsfb_C")], ids=lambda path: path.name
)
def test_a_real_file_merges_whole_into_an_empty_one_and_then_adds_nothing(path, tmp_path):
    document, other = Document(), read_eaf(path)
    merge_document(document, other, "B")
    write_eaf(document, tmp_path / "a.eaf")
    assert not schema_errors((tmp_path / "a.eaf").read_bytes())
    again = read_eaf(tmp_path / "a.eaf")
    assert all(rows(again, tier.name) == rows(other, tier.name) for tier in other.tiers)
    report = merge_document(again, other, "B")
    assert report.same.total() == other.annotation_count and not again.history.can_undo

from dataclasses import replace

import pytest

from app.document import EditRefused, Term, Vocabulary
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.bulk import copy_annotations, paste_annotations
from app.document.edits.hierarchy import put_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.document.edits.vocabularies import rename_vocabulary, set_vocabulary
from app.formats.eaf.etf import read_template
from tests.document.samples import BILINGUAL_TEMPLATE, snapshot


@pytest.fixture
def document():
    document = read_template(BILINGUAL_TEMPLATE)
    for start, french, dutch in ((0, "CHIEN", "HOND"), (100, "CHEVAL", "PAARD"), (200, "OURS", "")):
        add_child(document, add_annotation(document, "Signe", start, start + 50, french).id, "Gebaar", dutch)
    return document


def edit(document, *added, **spellings):
    old = document.vocabulary_of("Signe")
    terms = (term._replace(value=spellings.get(term.value, term.value)) for term in old.terms)
    return set_vocabulary(document, replace(old, terms=(*terms, *added)))


def linked(document, tier="Signe"):
    return [(item.value, item.cve_ref) for item in document.tier(tier).annotations]


def test_annotations_follow_a_respelt_entry_in_their_own_language_in_one_step(document):
    before = snapshot(document)
    edit(document, CHIEN="CHIEN-1", PAARD="ROS")
    assert linked(document) == [("CHIEN-1", "e1"), ("CHEVAL", "e2"), ("OURS", None)]
    assert linked(document, "Gebaar") == [("HOND", "e1"), ("ROS", "e2"), ("", None)]
    undo(document)
    assert snapshot(document) == before


def test_two_entries_can_swap_spellings(document):
    edit(document, CHIEN="CHEVAL", CHEVAL="CHIEN")
    assert linked(document)[:2] == [("CHEVAL", "e1"), ("CHIEN", "e2")]


@pytest.mark.parametrize("reference", [None, "long gone"])
def test_an_annotation_that_names_no_entry_follows_by_its_text(document, reference):
    with document.edit("as a script wrote it"):
        put_annotation(document, document.tier("Signe").annotations[0]._replace(cve_ref=reference))
    edit(document, CHIEN="CHIOT")
    assert linked(document)[0] == ("CHIOT", "e1")


def test_annotations_keep_their_text_when_it_leaves_the_vocabulary_and_are_linked_when_it_enters(document):
    vocabulary = edit(document, Term("OURS"), CHIEN="", HOND="", PAARD="")
    assert linked(document) == [("CHIEN", None), ("CHEVAL", "e2"), ("OURS", vocabulary.find("OURS").id)]
    assert linked(document, "Gebaar")[:2] == [("HOND", None), ("PAARD", None)]
    assert "e1" not in vocabulary.entries and vocabulary.languages == ("fra", "nld")


def test_a_new_entry_never_takes_the_id_of_one_that_was_once_spelt_so(document):
    first = edit(document, Term("OURS")).find("OURS").id
    vocabulary = edit(document, Term("OURS"), OURS="OURSE")
    assert vocabulary.find("OURSE").id == first != vocabulary.find("OURS").id
    assert linked(document)[2] == ("OURSE", first)


def test_an_entrys_id_is_not_pasted_into_another_vocabulary(document):
    set_vocabulary(document, Vocabulary("absent", url="https://example.invalid/signs.ecv"))
    add_tier(document, "other", vocabulary="absent")
    paste_annotations(document, copy_annotations(document, [document.tier("Signe").annotations[0].id]), tier="other")
    assert linked(document, "other") == [("CHIEN", None)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: edit(d, CHEVAL="CHIEN"), "“CHIEN” is twice"),
        (lambda d: edit(d, Term("LOUP")), "“LOUP” is twice"),
        (lambda d: set_vocabulary(d, Vocabulary("ANIMAUX")), "already a vocabulary named “Animaux”"),
        (lambda d: rename_vocabulary(d, "Plantes", "animaux"), "already a vocabulary named “Animaux”"),
    ],
)
def test_what_elan_would_drop_is_refused(document, change, cause):
    set_vocabulary(document, Vocabulary("Plantes"))
    before = snapshot(document)
    with pytest.raises(EditRefused, match=cause):
        change(document)
    assert snapshot(document) == before

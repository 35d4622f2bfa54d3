import json

import pympi
import pytest

from app.analysis.space.examples import EXAMPLES, add_demo_space, example_space
from app.analysis.space.export import export_space
from app.analysis.space.store import load_space, store_space
from app.document import Document
from app.document.edits.annotations import add_annotation, delete_annotation, set_times, set_value
from app.document.edits.tiers import delete_tier, rename_tier
from app.document.edits.undo import redo, undo
from app.formats.eaf.files import write_eaf
from resources.messages import UserError
from signing_space.editing import Editor, Moment
from signing_space.transcription import Transcription

TIER = "Signing space"


@pytest.fixture
def document():
    document = Document()
    add_demo_space(document)
    return document


def edit(document, moment, change):
    editor = Editor(Transcription(load_space(document)), moment)
    change(editor)
    store_space(document, editor.space, "edit")


def values(document, tier=TIER):
    return [annotation.value for annotation in document.tier(tier).annotations]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_sound(name):
    assert not Transcription(example_space(name)).broken


def test_another_reader_finds_the_operations_on_a_tier(document, tmp_path):
    write_eaf(document, tmp_path / "a.eaf")
    assert pympi.Elan.Eaf(tmp_path / "a.eaf").get_annotation_data_for_tier(TIER) == [
        (1280, 1920, "Toulouse: create (place) on the left [1.2.2]"),
        (2280, 3000, "cinéma: create (place) on the left [1.2.2]; cinéma → Toulouse: link (locative)"),
        (3440, 4000, "lui: create (person) on the right [5.2.2]"),
        (4280, 5200, "il y va: create (action) lui → cinéma"),
    ]


def test_space_and_tier_are_one_undo_step(document):
    undo(document)
    assert not document.has_tier(TIER) and not load_space(document).operations
    redo(document)
    assert len(values(document)) == 4 and len(load_space(document).operations) == 7


def test_dragging_or_deleting_an_annotation_changes_its_operations(document):
    person = document.tier(TIER).annotations[2]
    set_times(document, person.id, 3100, 3300)
    assert "e3" in Transcription(load_space(document)).state_at(3100).entities
    delete_annotation(document, person.id)
    assert [broken.operation.target for broken in Transcription(load_space(document)).broken.values()] == ["e3"]


def test_only_the_annotations_whose_meaning_changed_are_rewritten(document):
    rename_tier(document, TIER, "Espace")
    set_value(document, document.tier("Espace").annotations[0].id, "my own words")
    add_annotation(document, "Espace", 9000, 9500, "a note")
    edit(document, Moment(6000, 6400), lambda editor: (editor.rename("e3", "Paul"), editor.activate("e3")))
    first, _, third, fourth, fifth, note = values(document, "Espace")
    assert (first, fifth, note) == ("my own words", "Paul: activate", "a note") and "Paul" in third and "Paul" in fourth
    assert [tier.name for tier in document.tiers if tier.parent is None] == ["Espace"]


def test_signs_that_overlap_take_a_second_tier(document):
    edit(document, Moment(3600, 4100), lambda editor: editor.activate("e1"))
    assert values(document, f"{TIER} 2") == ["Toulouse: activate"]
    delete_tier(document, TIER)
    assert len(load_space(document).operations) == 8


def test_deleting_the_tier_keeps_the_space(document):
    delete_tier(document, TIER)
    edit(document, Moment(6000, 6400), lambda editor: editor.activate("e1"))
    assert len(values(document)) == 5


def test_export_goes_by_extension(document, tmp_path):
    export_space(document, tmp_path / "a.json")
    export_space(document, tmp_path / "a.csv")
    exported = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    assert [entity["label"] for entity in exported["intervals"][3]["entities"]] == [
        "Toulouse",
        "cinéma",
        "lui",
        "il y va",
    ]
    assert (tmp_path / "a.csv").read_text(encoding="utf-8").splitlines()[1].startswith("1280,2280,e1,Toulouse,place,")
    with pytest.raises(UserError, match=r"a\.txt"):
        export_space(document, tmp_path / "a.txt")

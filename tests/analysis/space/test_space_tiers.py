"""`version_1/` is of the first release, and `version_2/` is that document upgraded. Neither is written again."""

import json
import random
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pympi
import pytest
from lxml import etree

from app.analysis.signers.removal import remove_signer
from app.analysis.signers.roster import store_signer, store_signers
from app.analysis.signers.signer import Signer
from app.analysis.space.examples import add_demo_space
from app.analysis.space.store import edit_space, load_space, reading_of, rewrite_tiers, transcription_of
from app.analysis.space.tiers.words import read_locus
from app.document import Document
from app.document.edits.annotations import add_annotation, add_child, delete_annotations
from app.document.edits.tiers import delete_tier, rename_tier
from app.document.edits.undo import undo
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.project.project import Project
from resources import messages
from signing_space.editing import Moment
from signing_space.entities import Function, ReferentType
from signing_space.export import transcription_json
from signing_space.geometry import Grid
from signing_space.operations import SpaceRefused
from tests.analysis.space.spaces import meaning

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "version_1" / "operations.json").read_bytes())


def stored(version, tmp_path):
    return shutil.copytree(HERE / version, tmp_path / "corpus") / "dialogue.eaf"


def exported(document):
    return transcription_json(transcription_of(document))["operations"]


@pytest.fixture
def cinema(tmp_path):
    with Project.create(tmp_path / "cinema.eaf") as project:
        add_demo_space(project.document)
        project.save()
    return project.path


def retype(path, old, new, occurrence=0):
    """As ELAN does, for a value typed over another."""
    tree = etree.parse(path)
    value = [
        each for each in tree.iter("ANNOTATION_VALUE") if (each.text or "").startswith(old) and ":" not in each.text
    ][occurrence]
    value.text = new
    value.getparent().attrib.pop("CVE_REF", None)
    tree.write(path, encoding="utf-8")


def test_another_reader_finds_each_field_on_a_dependent_tier(cinema):
    eaf = pympi.Elan.Eaf(cinema)

    def values(name):
        return [row[1] for row in eaf.tiers[f"Signing space – {name}"][1].values()]

    assert values("operation") == ["create", "create", "link", "create", "create", "link", "link"]
    assert values("referent") == ["Toulouse", "cinéma", "cinéma", "lui", *["il y va"] * 3]
    assert values("type") == ["place", "place", "person", "action"]
    assert values("locus")[0] == "1.2.2 (-0.37, -0.1, 0.36)"
    assert values("linked to") == ["Toulouse", "lui", "cinéma"]


def test_the_last_release_s_space_opens_unchanged_and_is_upgraded_without_loss(tmp_path):
    path = stored("version_1", tmp_path)
    content = path.read_bytes()
    with Project.open(path) as project:
        document = project.document
        assert exported(document) == RELEASED and not reading_of(document).is_all_on_tiers
        assert not project.modified and not project.warnings and path.read_bytes() == content
        before = meaning(document)
        rewrite_tiers(document)
        undo(document)
        assert len(document.tiers) == 3 and exported(document) == RELEASED
        rewrite_tiers(document)
        assert exported(document) == RELEASED and reading_of(document).is_all_on_tiers
        assert document.tier("Espace de signation").annotations[0].value == "mes propres mots"
        project.save()
    assert meaning(read_eaf(path)) == before and not read_eaf(path).warnings


def test_the_first_edit_upgrades_too(tmp_path):
    with Project.open(stored("version_1", tmp_path)) as project:
        edit_space(project.document, Moment(20_000, 20_400), "", lambda editor: editor.activate("e2"))
        project.save()
        assert exported(project.document)[:-1] == RELEASED
        assert meaning(read_eaf(project.path)) == meaning(project.document)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_stored_second_version_opens_with_or_without_its_signloom(tmp_path, monkeypatch, language):
    monkeypatch.setattr(messages, "_language", language)
    with Project.open(stored("version_2", tmp_path)) as project:
        assert exported(project.document) == RELEASED
        alone = read_eaf(project.path)
        assert meaning(alone) == meaning(project.document) and not reading_of(alone).problems
    settings = load_space(alone).settings
    assert (settings.grid, settings.fade_ms, settings.seating) == (Grid(7, 3, 2), 12_000, "corner")


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_edited_the_eaf_alone_gives_the_same_space(tmp_path, seed):
    rng, document = random.Random(seed), Document()
    store_signers(document, [Signer("1", "Zoé"), Signer("2")])

    def change(editor):
        one, other = (rng.choice([op.entity for op in editor.space.operations] or ["e1"]) for _ in range(2))
        point = rng.uniform(-0.6, 0.6), rng.uniform(-0.4, 0.3), rng.uniform(0.1, 0.6)
        name, referent = rng.choice(["a", "a #2", "é: b", "e1"]), rng.choice(list(ReferentType))
        edits = [
            *[lambda: editor.create(name, referent, point, rng.choice("12"), rng.random() < 0.5)] * 3,
            lambda: editor.rename(one, name),
            lambda: editor.move(one, point),
            lambda: editor.retype(one, referent, rng.choice([None, (), (Function.ACTANT,)])),
            lambda: editor.link(one, other),
            lambda: editor.activate(one),
            lambda: editor.delete(one),
            lambda: editor.space.operations and editor.retime(rng.choice(editor.space.operations)),
            lambda: editor.configure(grid=Grid(rng.randint(1, 9), 3, 2), fade_ms=rng.randint(0, 9999)),
        ]
        rng.choice(edits)()
        return editor.space

    for step in range(60):
        start = 200 * rng.randint(step // 4, 20)
        with suppress(SpaceRefused):
            wanted = edit_space(document, Moment(start, start + 400, rng.choice("12")), "", change)
            assert meaning(document) == meaning(wanted) and not reading_of(document).problems
        if step == 40:
            store_signer(document, Signer("2", "Max"))
    write_eaf(document, tmp_path / "a.eaf")
    assert meaning(read_eaf(tmp_path / "a.eaf")) == meaning(document)


def test_values_retyped_in_elan_rule_in_either_language(cinema):
    retype(cinema, "person", "Animé")
    retype(cinema, "5.2.2", "4.3.? (0.37, -0.1, 0.36)")
    for _ in range(2):
        retype(cinema, "lui", "Paul")
    with Project.open(cinema) as project:
        document = project.document
        entity = transcription_of(document).state_at(4300).entities["e3"]
        assert (entity.label, entity.type, entity.depth_seen) == ("Paul", ReferentType.ANIMATE, False)
        assert Grid().cell_at(entity.point)[:2] == (3, 2) and not reading_of(document).problems
        edit_space(document, Moment(6000, 6400), "", lambda editor: editor.activate("e1"))
        assert document.tier("Signing space").at(3500).value == "Paul: create (animate) on the right, high [4.3.?]"


@pytest.mark.parametrize(
    ("old", "occurrence", "new", "told"),
    [
        ("person", 0, "persn", "A type is one of"),
        ("5.2.2", 0, "9.2.2", "from 1.1.1 to 5.3.3"),
        ("5.2.2", 0, "Paul: 5.2.2", "No signer is named “Paul”"),
        ("5.2.2", 0, "", "a value is missing"),
        ("link", 0, "lnk", "An operation is one of"),
        ("locative", 0, "where", "A function is"),
        ("Toulouse", 1, "Toulose", "Is it “Toulouse”?"),
    ],
)
def test_a_mistyped_value_is_told_and_nothing_is_lost(cinema, old, occurrence, new, told):
    before = meaning(read_eaf(cinema))
    retype(cinema, old, new, occurrence)
    alone = read_eaf(cinema)
    assert told in reading_of(alone).problems[0].text
    values = {key: each.value for key, each in alone.store.annotations.items()}
    edit_space(alone, Moment(6000, 6400), "", lambda editor: editor.activate("e1"))
    assert values.items() <= {key: each.value for key, each in alone.store.annotations.items()}.items()
    with Project.open(cinema) as project:
        [problem] = reading_of(project.document).problems
        assert told in problem.text and "earlier value" in problem.text and meaning(project.document) == before
        rewrite_tiers(project.document)
        assert not reading_of(project.document).problems and meaning(project.document) == before


def test_shift_all_shifts_the_space(cinema):
    before, tree = load_space(read_eaf(cinema)).operations, etree.parse(cinema)
    for slot in tree.iter("TIME_SLOT"):
        slot.set("TIME_VALUE", str(int(slot.get("TIME_VALUE")) + 500))
    tree.write(cinema, encoding="utf-8")
    with Project.open(cinema) as project:
        shifted = tuple(replace(op, start_ms=op.start_ms + 500, end_ms=op.end_ms + 500) for op in before)
        assert load_space(project.document).operations == shifted


def test_an_operation_typed_on_the_tiers_counts_and_a_deleted_one_does_not(cinema):
    document = read_eaf(cinema)
    sign = add_annotation(document, "Signing space", 7000, 7400)
    row = add_child(document, sign.id, "Signing space – operation", "activation")
    add_child(document, row.id, "Signing space – referent", "lui")
    assert list(transcription_of(document).state_at(7000).active) == ["e3"]
    delete_annotations(document, [document.tier("Signing space – operation").at(3500).id])
    assert [each.text.count("“lui”") for each in reading_of(document).problems] == [1, 1]
    edit_space(document, Moment(3000, 3300), "", lambda editor: editor.create("lui", ReferentType.PERSON, (0, 0, 0.3)))
    assert not reading_of(document).problems and not transcription_of(document).broken


@pytest.mark.parametrize("tier", ["operation", "referent", "type", "locus", "linked to", "function"])
def test_a_deleted_dependent_tier_loses_nothing(cinema, tier):
    with Project.open(cinema) as project:
        document, before = project.document, meaning(project.document)
        delete_tier(document, f"Signing space – {tier}")
        assert meaning(document) == before
        assert reading_of(document).problems or not reading_of(document).is_all_on_tiers
        rewrite_tiers(document)
        project.save()
    assert meaning(read_eaf(cinema)) == before


def test_emptying_a_renamed_tier_brings_nothing_back(cinema):
    with Project.open(cinema) as project:
        tier = rename_tier(project.document, "Signing space", "Espace")
        delete_annotations(project.document, [each.id for each in tier.annotations])
        assert not load_space(project.document).operations


def test_an_unreadable_setting_is_told(cinema):
    cinema.write_bytes(cinema.read_bytes().replace(b"5 x 3 x 3", b"50 x 3").replace(b"30 s", b"4,5 s"))
    reading = reading_of(read_eaf(cinema))
    assert "“grid = 50 x 3”" in reading.problems[0].text and reading.space.settings.fade_ms == 4500


@pytest.mark.parametrize("text", ["left", "1.2", "0.1.1", "1.1.1 (a, b, c)", "(1, 2)", "Zoé:"])
def test_what_is_no_locus(text):
    assert read_locus(text, Grid()) is None


def test_signers_who_come_in_another_order_keep_their_own_spaces():
    document = read_eaf(HERE / "version_2" / "dialogue.eaf")
    store_signers(document, [Signer("1", "Max"), Signer("2", "Zoé")])
    space = load_space(document)
    assert (
        space.settings.name_of(space.operations[0].signer) == "Zoé" == space.settings.name_of(space.settings.signers[0])
    )
    assert space.operations[1].signer != space.operations[0].signer and not reading_of(document).problems


def test_a_removed_signer_s_emptied_tiers_go():
    document = Document()
    store_signers(document, [Signer("1", "Zoé"), Signer("2", "Max")])
    edit_space(document, Moment(0, 400, "2"), "", lambda editor: editor.create("a", ReferentType.PLACE, (0, 0, 0.3)))
    edit_space(document, Moment(0, 400, "2"), "", lambda editor: editor.delete("e1"))
    remove_signer(document, Signer("2", "Max"))
    assert not document.tiers

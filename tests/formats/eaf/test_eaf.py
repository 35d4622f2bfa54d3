from pathlib import Path
from random import Random

import pympi
import pytest

from app.document import Constraint, Term, Vocabulary
from app.document.edits.annotations import add_annotation, delete_annotation, set_times, set_value
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.document.edits.vocabularies import set_vocabulary
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from tests.document.samples import check_constraints, interlinear, random_edit, rows
from tests.formats.eaf.checks import REAL_FILES, SMALL, check_slots, facts, schema_errors
from tests.formats.eaf.elan import elan_faults
from tests.shared import DATA, needs_shared, score


def parsed(content=SMALL):
    return parse_eaf(content.encode() if isinstance(content, str) else content, Path("small.eaf"))


def annotations(document):
    return [(tier.name, [item[:6] for item in tier.annotations]) for tier in document.tiers]


def difference(before, after):
    old, new = facts(before), facts(after)
    return sorted((old - new).elements()), sorted((new - old).elements())


@pytest.mark.parametrize("path", REAL_FILES, ids=lambda path: path.name)
def test_a_real_file_is_written_back_whole_and_an_edit_changes_only_itself(path, tmp_path):
    document, copy = read_eaf(path), tmp_path / path.name
    write_eaf(document, copy)
    # One of them has values in a language without a description, which ELAN would drop.
    mended = path.name == "elanora_every-element.eaf"
    assert score("same", path, copy) == {"lost": 0, "added": int(mended), "first_lost": []}
    target = next((item for tier in document.tiers for item in tier.annotations if not item.cve_ref), None)
    if target and "EXT_REF" not in dict(target.attributes):
        set_value(document, target.id, "edited")
        lost, added = difference(copy.read_bytes(), serialise_eaf(document))
        assert (lost, added) == ([("ANNOTATION_VALUE", (), target.value.strip())], [("ANNOTATION_VALUE", (), "edited")])


@pytest.mark.parametrize(
    "path", [each for each in REAL_FILES if each.stat().st_size < 500_000], ids=lambda path: path.name
)
def test_a_real_file_stays_valid_through_edits(path):
    document, random = read_eaf(path), Random(1)
    was_valid = not schema_errors(path.read_bytes())
    assert not was_valid or not schema_errors(serialise_eaf(document))
    for _ in range(80):
        random_edit(document, random)
    set_vocabulary(document, Vocabulary("added", (Term("A", "first"),), descriptions=((None, "New"),)))
    add_annotation(document, add_tier(document, "with entries", vocabulary="added").name, 0, 10, "A")
    content = serialise_eaf(document)
    assert not was_valid or schema_errors(content) == []
    assert parsed(content).annotation_count == document.annotation_count


@pytest.mark.parametrize("seed", range(12))
def test_edited_documents_are_read_back_the_same(seed):
    document, random = interlinear() if seed % 2 else parsed(), Random(seed)
    for turn in range(8):
        for _ in range(20):
            random_edit(document, random, reruns=False)
        content = serialise_eaf(document)
        check_slots(content)
        assert elan_faults(content) == []
        reread = parsed(content)
        check_constraints(reread)
        assert (annotations(reread), reread.warnings) == (annotations(document), [])
        document = reread if turn % 3 == 2 else document


@needs_shared
def test_a_new_document_is_valid_and_pympi_reads_the_same(tmp_path):
    document = interlinear()
    write_eaf(document, tmp_path / "new.eaf")
    assert schema_errors((tmp_path / "new.eaf").read_bytes()) == []
    peer = pympi.Elan.Eaf(str(tmp_path / "new.eaf"))
    for name in ("sentence", "word", "phase", "gaze", "translation"):
        assert sorted(row[:3] for row in peer.get_annotation_data_for_tier(name)) == rows(document, name)


@needs_shared
def test_a_corpus_gloss_tier_keeps_its_entries():
    document = read_eaf(DATA / "formats/eaf/lsfb_Annotation_S059.eaf")
    linked = next(item for tier in document.tiers for item in tier.annotations if item.cve_ref and item.value)
    set_value(document, linked.id, "")
    assert set_value(document, linked.id, linked.value).cve_ref == linked.cve_ref


def test_unaligned_slots_are_estimated_and_symbolic_parts_follow_their_chain():
    document = parsed()
    assert rows(document, "glose") == [(1000, 1500, "ÉCOLE"), (1500, 2000, "ALLER")]
    assert rows(document, "morph") == [(1500, 1750, "first"), (1750, 2000, "second")]
    assert (document.annotation("a3").end_aligned, document.media[0].origin, document.warnings) == (False, 120, [])


def slot(name, time):
    return ("TIME_SLOT", (("TIME_SLOT_ID", name), ("TIME_VALUE", str(time))), "")


def test_moving_an_edge_changes_one_slot_and_leaves_the_unaligned_one_so():
    document = parsed()
    set_times(document, "a1", 800, 2000)
    assert difference(SMALL.encode(), serialise_eaf(document)) == ([slot("ts1", 1000)], [slot("ts1", 800)])
    assert b"<!-- kept -->" in serialise_eaf(document)


def test_a_slot_shared_with_a_neighbour_is_split_rather_than_dragging_it():
    document = parsed()
    set_times(document, "a2", 2200, 3000)
    assert rows(parsed(serialise_eaf(document)), "phrase") == [(1000, 2000, "À l’école"), (2200, 3000, "ensuite")]


def test_new_ids_follow_the_last_that_elan_gave():
    document = parsed()
    assert add_annotation(document, "phrase", 0, 10).id == "a41"
    assert b'"lastUsedAnnotationId">41<' in serialise_eaf(document)


def test_links_to_a_deleted_annotation_go_with_it():
    document = parsed()
    delete_annotation(document, "a2")
    content = serialise_eaf(document)
    assert b"CROSS_REF_LINK" not in content and b'REFS="a3"' in content
    undo(document)
    assert difference(SMALL.encode(), serialise_eaf(document)) == ([], [])


def test_an_old_style_entry_reference_goes_when_the_value_changes():
    old = SMALL.replace('CVE_REF="17"', 'EXT_REF="er2"').replace(
        "</ANNOTATION_DOCUMENT>", '<EXTERNAL_REF EXT_REF_ID="er2" TYPE="cve_id" VALUE="17"/></ANNOTATION_DOCUMENT>'
    )
    document = parsed(old)
    assert b' EXT_REF="er2"' in serialise_eaf(document)
    set_value(document, "a3", "MAISON")
    assert b' EXT_REF="er2"' not in serialise_eaf(document)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ('"1000"', '"-40"', "negative time"),
        ('"3000"', '"1500"', "do not end after"),
        ('"3000"', '"3000.4"', "not whole milliseconds"),
        ('"3000"', '"soon"', "not whole milliseconds"),
        ('ID="a2"', 'ID="a 2"', "not a valid XML name"),
        ('ID="a2"', 'ID="a1"', "already used"),
        ('REF2="ts4"', 'REF2="ts9"', "missing time slot"),
        ('"unused"', '"ts4"', "same id"),
        ('ANNOTATION_REF="a4">', 'ANNOTATION_REF="a99">', "not within a parent"),
        ('TIER_ID="morph"', 'TIER_ID="glose"', "no name of its own"),
        ('REF="free">', 'REF="free" PARENT_REF="morph">', "depends on it"),
        ('REF="free">', 'REF="other">', "not declared"),
        ('REF="symbols"', 'REF="parts"', "another kind"),
        (
            "ensuite</ANNOTATION_VALUE>",
            'ensuite</ANNOTATION_VALUE><NOTE xml:lang="fr">x</NOTE>',
            "other than one value",
        ),
        ("2020-01-01T10:00:00+01:00", "2020-01-01", "not a date with a time"),
        ('FORMAT="3.0"', 'FORMAT="4.1" xmlns:x="urn:x" x:new="1"', "version 4.1"),
    ],
)
def test_an_odd_file_opens_says_what_is_odd_and_loses_nothing(old, new, warning):
    odd = SMALL.replace(old, new)
    document = parsed(odd)
    assert any(warning in each for each in document.warnings), document.warnings
    assert document.annotation_count == 6
    assert difference(odd.encode(), serialise_eaf(document)) == ([], [])


def test_a_tier_follows_what_it_holds_when_its_type_says_otherwise():
    document = parsed(SMALL.replace('REF="symbols"', 'REF="parts"'))
    assert document.tier("morph").constraint is Constraint.SYMBOLIC_SUBDIVISION
    assert rows(document, "morph") == [(1500, 1750, "first"), (1750, 2000, "second")]

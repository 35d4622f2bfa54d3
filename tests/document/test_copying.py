import pytest

from app.document import Document, EditRefused
from app.document.edits.copying import add_participant, copy_tier
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.document.participants import names_for_participant, next_participant, tiers_by_participant
from app.document.tier_order import ordered_tiers
from app.formats.eaf.files import read_eaf, write_eaf
from tests.document.samples import check_constraints, interlinear, rows, snapshot
from tests.formats.eaf.checks import REAL_FILES, written
from tests.formats.eaf.elan import elan_faults


@pytest.mark.parametrize(
    ("name", "participant", "model", "new", "expected"),
    [
        ("S059-MD", None, "S059", "S060", ["S060-MD", "S060-Notes"]),
        ("GlossR S1", None, "S1", "S2", ["GlossR S2", "Notes S2"]),
        ("GlossR S1", "S003", "S003", "S004", ["GlossR S2", "Notes S2"]),
        ("ref@Ana", "Ana", "Ana", "Léo", ["ref@Léo", "Notes@Léo"]),
        ("Analyse", "Ana", "Ana", "Léo", ["Analyse Léo", "Notes Léo"]),
        ("Glose-MD", None, "", "B", ["Glose-MD B", "Notes B"]),
    ],
)
def test_names_follow_the_teams_pattern(name, participant, model, new, expected):
    document = Document()
    add_tier(document, name, participant=participant)
    add_tier(document, "Notes")
    assert name in [tier.name for tier in tiers_by_participant(document)[model]]
    assert list(names_for_participant(document, [name, "Notes"], model, new).values()) == expected


def test_a_participant_gets_the_whole_hierarchy_empty_in_one_step():
    document = interlinear()
    before, originals = snapshot(document), ordered_tiers(document)
    assert next_participant(document, "S1") == "S2"
    copies = add_participant(document, "S1", "S2")
    assert [(each.name, each.parent, each.linguistic_type, each.participant, each.annotations) for each in copies] == [
        (f"{each.name} S2", each.parent and f"{each.parent} S2", each.linguistic_type, "S2", []) for each in originals
    ]
    with pytest.raises(EditRefused, match="already a tier named “sentence S2”"):
        add_participant(document, "S1", "S2")
    undo(document)
    assert snapshot(document) == before


def test_a_dependent_tier_is_copied_under_the_same_parent_and_listed_below_the_original():
    document = interlinear()
    copies = copy_tier(document, "word", "word-cp")
    check_constraints(document)
    assert [tier.name for tier in ordered_tiers(document)][5:10] == [*(tier.name for tier in copies), "gaze"]
    assert all(rows(document, tier.name) == rows(document, tier.name.removesuffix("-cp")) for tier in copies)
    assert (copies[0].parent, copies[0].annotations[0].cve_ref) == ("sentence", "e1")
    assert [tier.annotations for tier in copy_tier(document, "word", "mot", dependents=False, annotations=False)] == [
        []
    ]


def test_a_copy_keeps_unaligned_times_and_the_order_of_symbolic_parts(tmp_path):
    document = read_eaf(written(tmp_path))
    copy_tier(document, "phrase", "phrase 2")
    write_eaf(document, tmp_path / "out.eaf")
    assert not elan_faults((tmp_path / "out.eaf").read_bytes())
    again = read_eaf(tmp_path / "out.eaf")
    assert [(item.end_aligned, item.cve_ref) for item in again.tier("glose 2").annotations] == [
        (False, "17"),
        (True, None),
    ]
    assert rows(again, "morph 2") == rows(again, "morph")


@pytest.mark.parametrize(
    "path", [path for path in REAL_FILES if path.name.startswith("lsfb_A")], ids=lambda path: path.name
)
def test_the_second_signer_of_a_real_dialogue(path):
    document = read_eaf(path)
    assert [tier.name for tier in add_participant(document, "S059", next_participant(document, "S059"))] == [
        "S060-MD",
        "S060-MG",
    ]

import shutil

import pytest
from lxml import etree

from app.document import Document
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier, change_tier, rename_tier
from app.document.edits.vocabularies import rename_vocabulary
from app.document.entry_styles import EntryStyle, entry_styles, set_entry_styles, styled_entries
from app.document.layout import layout_of
from app.document.tier_order import move_among_siblings, shown_tiers
from app.formats.eaf.etf import apply_template, write_template
from app.formats.eaf.files import write_eaf
from app.formats.project.project import Project
from tests.document.samples import interlinear
from tests.formats.eaf.checks import SMALL, facts, written
from tests.shared import DATA

FROM_ELAN = """<preferences version="1.1">
  <pref key="MediaTime"><Long>1200</Long></pref>
  <prefList key="MultiTierViewer.TierOrder">
    <String>notes</String><String>gone</String><String>sentence</String>
  </prefList>
  <prefList key="MultiTierViewer.HiddenTiers"><String>gaze</String><String>gone</String></prefList>
  <prefGroup key="TierColors">
    <pref key="word"><Object class="java.awt.Color">160,90,0</Object></pref>
    <pref key="morph"><Object class="java.awt.Color">red</Object></pref>
  </prefGroup>
  <prefGroup key="CV.ML.Prefs"><prefGroup key="glosses"><prefGroup key="e1">
    <pref key="KeyCode"><Int>69</Int></pref><pref key="Color"><Object class="java.awt.Color">0,0,255</Object></pref>
  </prefGroup></prefGroup></prefGroup>
</preferences>"""


@pytest.fixture
def eaf(tmp_path):
    document = interlinear()
    add_tier(document, "notes")
    write_eaf(document, tmp_path / "a.eaf")
    return tmp_path / "a.eaf"


@pytest.fixture
def pfsx(eaf):
    eaf.with_suffix(".pfsx").write_text(FROM_ELAN)
    return eaf.with_suffix(".pfsx")


def change_in_elan(pfsx, old, new):
    assert old in pfsx.read_text()
    pfsx.write_text(pfsx.read_text().replace(old, new))


def strings(pfsx, key):
    return etree.parse(pfsx).xpath(f"prefList[@key='MultiTierViewer.{key}']/String/text()")


def test_elans_layout_shows_and_reorders_nothing_in_the_eaf(eaf, pfsx):
    order = etree.parse(eaf).xpath("TIER/@TIER_ID")
    with Project.open(eaf) as project:
        document = project.document
        assert [tier.name for tier in shown_tiers(document)][:3] == ["notes", "sentence", "word"]
        assert (document.tier("gaze").hidden, document.tier("word").colour) == (True, "#a05a00")
        assert entry_styles(document, "glosses") == {"e1": EntryStyle("E", "#0000ff")}
        assert not project.modified and not project.warnings
        add_annotation(document, "notes", 0, 100)
        project.save()
    assert (etree.parse(eaf).xpath("TIER/@TIER_ID"), pfsx.read_text()) == (order, FROM_ELAN)


def test_a_change_in_either_program_shows_in_the_other(eaf, pfsx):
    content = eaf.read_bytes()
    with Project.open(eaf) as project:
        change_tier(project.document, "phase", hidden=True, colour="#010203")
        move_among_siblings(project.document, "notes", 1)
        set_entry_styles(project.document, "glosses", {"e2": EntryStyle("F6")})
        change_in_elan(pfsx, "160,90,0", "9,9,9")  # ELAN is open at the same time
        project.save()
    assert eaf.read_bytes() == content
    assert strings(pfsx, "HiddenTiers") == ["gaze", "gone", "phase"] and strings(pfsx, "TierOrder")[-1] == "notes"
    assert etree.parse(pfsx).xpath("//Long/text() | //Int/text()") == ["1200", "117"]
    change_in_elan(pfsx, "<String>gaze</String>\n    <String>gone", "<String>gone")
    with Project.open(eaf) as project:
        document = project.document
        assert [tier.name for tier in document.tiers if tier.hidden] == ["phase"]
        assert [document.tier(name).colour for name in ("word", "phase")] == ["#090909", "#010203"]
        assert shown_tiers(document)[-1].name == "notes"
        assert entry_styles(document, "glosses") == {"e2": EntryStyle("F6")}


def test_renaming_takes_the_settings_along_and_so_does_save_as(eaf, pfsx):
    with Project.open(eaf) as project:
        rename_tier(project.document, "gaze", "regard")
        rename_vocabulary(project.document, "glosses", "gloses")
        project.save_as(eaf.with_name("b.eaf"))
    assert pfsx.read_text() == FROM_ELAN
    copy = eaf.with_name("b.pfsx")
    assert strings(copy, "HiddenTiers") == ["gone", "regard"]
    assert etree.parse(copy).xpath("//Long/text() | //*[@key='gloses']//Int/text()") == ["1200", "69"]


def test_no_file_is_made_until_there_is_something_to_say(eaf):
    with Project.open(eaf) as project:
        add_annotation(project.document, "notes", 0, 100)
        project.save()
        assert not eaf.with_suffix(".pfsx").exists()
        change_tier(project.document, "notes", hidden=True)
        project.save()
    assert strings(eaf.with_suffix(".pfsx"), "HiddenTiers") == ["notes"]
    eaf.with_suffix(".pfsx").unlink()
    with Project.open(eaf) as project:
        assert project.document.tier("notes").hidden


@pytest.mark.parametrize("content", ["", "<preferences><pref", "<html/>", "\0\0\0"])
def test_a_damaged_file_is_left_alone_and_what_was_chosen_meanwhile_stays(eaf, pfsx, content):
    pfsx.write_text(content)
    with Project.open(eaf) as project:
        assert len(project.warnings) == 1 and "a.pfsx cannot be read" in project.warnings[0]
        change_tier(project.document, "word", colour="#010203")
        project.save()
    assert pfsx.read_text() == content
    pfsx.write_text(FROM_ELAN)
    with Project.open(eaf) as project:
        assert (project.document.tier("word").colour, project.document.tier("gaze").hidden) == ("#010203", True)


def test_a_file_that_cannot_be_written_costs_neither_the_save_nor_the_layout(eaf, pfsx):
    pfsx.chmod(0o444)
    with Project.open(eaf) as project:
        change_tier(project.document, "gaze", hidden=False)
        project.save()
        assert "ELAN will not show" in project.warnings[0]
    with Project.open(eaf) as project:
        assert not project.document.tier("gaze").hidden


def test_before_entries_had_ids_their_preferences_go_by_value(tmp_path):
    vocabulary = '<CONTROLLED_VOCABULARY CV_ID="signs"><CV_ENTRY>ALLER</CV_ENTRY></CONTROLLED_VOCABULARY>'
    old = SMALL.replace('"3.0"', '"2.7"').replace('<CONTROLLED_VOCABULARY CV_ID="signs" EXT_REF="er1"/>', vocabulary)
    with Project.open(eaf := written(tmp_path, old)) as project:
        set_entry_styles(
            project.document, "signs", dict.fromkeys(project.document.vocabulary("signs").entries, EntryStyle("A"))
        )
        rename_vocabulary(project.document, "signs", "signes")
        project.save()
    assert etree.parse(eaf.with_suffix(".pfsx")).xpath("//@key") == ["CV.Prefs", "signes", "ALLER", "KeyCode"]
    with Project.open(eaf) as project:
        assert [(terms[0].value, style.key) for terms, style in styled_entries(project.document, "glose")] == [
            ("ALLER", "A")
        ]


def test_recovered_edits_lie_over_elans_layout(eaf, pfsx):
    project = Project.open(eaf)
    change_tier(project.document, "gaze", hidden=False)
    expected = layout_of(project.document)
    project.close(keep_unsaved=True)
    with Project.open(eaf) as project:
        project.recover()
        assert layout_of(project.document) == expected


def test_a_template_carries_colours_and_keys(eaf, pfsx):
    with Project.open(eaf) as project:
        write_template(project.document, template := eaf.with_name("team.etf"))
        expected = layout_of(project.document)
    with Project.create(eaf.with_name("new.eaf"), template=template) as project:
        assert layout_of(project.document) == expected
    apply_template(document := Document(), template)
    assert (document.tier("word").colour, entry_styles(document, "glosses")["e1"].key) == ("#a05a00", "E")


@pytest.mark.parametrize("real", list(DATA.glob("formats/pfsx/*.pfsx")), ids=lambda path: path.name)
def test_a_real_file_keeps_all_its_other_settings(real, tmp_path):
    eaf, pfsx = (shutil.copyfile(real.with_suffix(end), tmp_path / f"a{end}") for end in (".eaf", ".pfsx"))
    with Project.open(eaf) as project:
        assert layout_of(project.document)["order",] == strings(real, "TierOrder")
        assert project.document.tier("SpR hands").colour == "#a05a00"
        change_tier(project.document, "BRI", hidden=True)
        project.save()
    assert not facts(real.read_bytes()) - facts(pfsx.read_bytes()) and strings(pfsx, "HiddenTiers") == ["BRI"]
    etree.XMLSchema(file=str(DATA / "formats/xsd/Prefs_v1.1.xsd")).assertValid(etree.parse(pfsx))

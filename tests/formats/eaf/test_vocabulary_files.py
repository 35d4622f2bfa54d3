from dataclasses import replace

import pytest
from lxml import etree

from app.document import Document, EditRefused, Term, Vocabulary
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from app.document.edits.undo import undo
from app.document.records import Declaration
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.eaf.template_references import declarations_of
from app.formats.eaf.vocabulary_files import import_ecv, link_ecv, write_ecv
from app.formats.eaf.writer import serialise_eaf
from app.formats.project.project import Project
from tests.document.samples import interlinear, snapshot
from tests.formats.eaf.checks import SMALL, schema, schema_errors, written
from tests.formats.eaf.elan import elan_faults
from tests.shared import DATA

PAGE = {"er7": Declaration("EXTERNAL_REF", (("TYPE", "resource_url"), ("VALUE", "https://signs.invalid/7")))}
LEXICON = Vocabulary(
    "lexique",
    (
        Term("ÉCOLE", "lieu", "7", "fra", (("EXT_REF", "er7"),)),
        Term("SCHOOL", "", "7", "eng", (("EXT_REF", "er7"),)),
        Term("CHAT", "", "8", "fra"),
    ),
)


@pytest.fixture
def ecv(tmp_path):
    write_ecv([LEXICON], tmp_path / "lexique.ecv", PAGE)
    return tmp_path / "lexique.ecv"


def test_an_exported_vocabulary_is_one_that_elan_reads(ecv):
    assert read_ecv(ecv)["lexique"].terms == LEXICON.terms
    assert not elan_faults(ecv.read_bytes())
    with pytest.raises(EditRefused, match="twice"):
        write_ecv([Vocabulary("v", (Term("A"), Term("A")))], ecv)


def test_linking_points_annotations_at_entries_and_follows_a_respelling(ecv, tmp_path):
    document = interlinear()
    before = snapshot(document)
    assert link_ecv(document, ecv, tiers=["word"]) == (2, {"MAISON": 2}, 0, 2)
    write_eaf(document, tmp_path / "a.eaf")
    root = etree.parse(tmp_path / "a.eaf")
    assert root.xpath("*[@EXT_REF_ID = ../*[@CV_ID='lexique']/@EXT_REF]/@VALUE") == [ecv.as_uri()]
    with Project.open(tmp_path / "a.eaf") as project:
        assert [item.cve_ref for item in project.document.tier("word").annotations] == ["7", None] * 2
        write_ecv([replace(LEXICON, terms=(Term("ÉCOLE-1", "", "7", "fra"),))], ecv)
        assert link_ecv(project.document, ecv).respelt == 2
        assert project.document.tier("word").annotations[0].value == "ÉCOLE-1"
    undo(document)
    assert snapshot(document) == before


def test_a_link_that_replaces_the_documents_own_vocabulary_is_undone_whole(tmp_path):
    document = interlinear()
    own = document.vocabulary_of("word")
    write_ecv([Vocabulary("glosses", (Term("MAISON", id="e1"),))], tmp_path / "g.ecv")
    link_ecv(document, tmp_path / "g.ecv")
    assert [item[4:7:2] for item in document.tier("word").annotations[:2]] == [("ÉCOLE", None), ("MAISON", "e1")]
    undo(document)
    assert document.vocabulary_of("word") is own


def test_a_file_too_old_for_entry_ids_is_brought_up_to_date_by_a_link(ecv, tmp_path):
    document = read_eaf(written(tmp_path, SMALL.replace('"3.0"', '"2.7"').replace(' CVE_REF="17"', "")))
    link_ecv(document, ecv, tiers=["glose"])
    root = etree.fromstring(serialise_eaf(document))
    assert (root.get("FORMAT"), root.xpath("//@CVE_REF")) == ("3.0", ["7"])


def test_importing_brings_references_and_then_only_what_is_lacking(ecv):
    document = Document()
    add_tier(document, "gloss")
    add_annotation(document, "gloss", 0, 100, "CHAT")
    assert import_ecv(document, ecv, tiers=["gloss"]) == (1, {}, 0, 2)
    assert declarations_of(document)["er7"] == PAGE["er7"]
    write_ecv([Vocabulary("Lexique", (Term("CHAT", "", "1", "fra"), Term("CHIEN", "", "8", "fra")))], ecv)
    assert import_ecv(document, ecv).entries == 1
    assert [term.value for term in document.vocabulary_of("gloss").terms] == ["ÉCOLE", "SCHOOL", "CHAT", "CHIEN"]
    assert not elan_faults(serialise_eaf(document))


@pytest.mark.parametrize("path", sorted(DATA.glob("formats/ecv/[!s]*.ecv")), ids=lambda path: path.name)
def test_real_vocabularies_go_in_and_out(path, tmp_path):
    document = Document()
    import_ecv(document, path)
    assert not schema_errors(serialise_eaf(document))
    write_ecv(document.vocabularies, tmp_path / "out.ecv", declarations_of(document))
    schema("2.8").assertValid(etree.parse(tmp_path / "out.ecv"))
    first, again = (next(iter(read_ecv(each).values())) for each in (path, tmp_path / "out.ecv"))
    assert {term.value for term in again.terms} == {term.value for term in first.terms}

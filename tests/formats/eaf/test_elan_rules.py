"""What ELAN needs beyond the schema. Faulty files stay in memory: every file that a test writes is sound."""

from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from lxml import etree

from app.document import Document, Term, Vocabulary
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.links import set_media
from app.document.edits.tiers import change_tier
from app.document.edits.undo import undo
from app.document.edits.vocabularies import delete_vocabulary, rename_vocabulary, set_vocabulary
from app.document.store import Table
from app.formats.eaf.etf import LSF_TEMPLATE, apply_template, read_template, write_template
from app.formats.eaf.files import read_eaf
from app.formats.eaf.media import describe, locate, unescaped
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.project.project import Project
from app.formats.project.sidecar_values import decode
from tests.document.samples import BILINGUAL_TEMPLATE, interlinear, random_edit, random_vocabulary_edit
from tests.formats.eaf.checks import SMALL, facts, schema_errors
from tests.formats.eaf.elan import elan_faults, writing_faults
from tests.shared import DATA, needs_shared, score

BILINGUAL = BILINGUAL_TEMPLATE.read_text(encoding="utf-8")
DUTCH = '<LANGUAGE LANG_ID="nld" LANG_DEF="urn:example:dutch" LANG_LABEL="Nederlands"/>'
IN_FRENCH, IN_DUTCH = (
    '<DESCRIPTION LANG_REF="fra">Bêtes</DESCRIPTION>',
    '<DESCRIPTION LANG_REF="nld">Dieren</DESCRIPTION>',
)
OLD = """<ANNOTATION_DOCUMENT AUTHOR="" DATE="2012-01-01T10:00:00Z" FORMAT="2.7" VERSION="2.7">
<HEADER><PROPERTY NAME="lastUsedAnnotationId">1</PROPERTY></HEADER>
<TIME_ORDER><TIME_SLOT TIME_SLOT_ID="ts1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="ts2" TIME_VALUE="90"/></TIME_ORDER>
<TIER TIER_ID="main" LINGUISTIC_TYPE_REF="side"><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="ts1" TIME_SLOT_REF2="ts2">
<ANNOTATION_VALUE>gauche</ANNOTATION_VALUE></ALIGNABLE_ANNOTATION></ANNOTATION></TIER>
<LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="side" CONTROLLED_VOCABULARY_REF="sides"/>
<CONTROLLED_VOCABULARY CV_ID="sides" DESCRIPTION="Côtés"><CV_ENTRY>gauche</CV_ENTRY><CV_ENTRY>droite</CV_ENTRY>
</CONTROLLED_VOCABULARY></ANNOTATION_DOCUMENT>"""


def parsed(content, folder=Path()):
    return parse_eaf(content.encode() if isinstance(content, str) else content, folder / "a.eaf")


def sound(document):
    """The document's XML, once checked."""
    content = serialise_eaf(document)
    assert elan_faults(content) == []
    assert not DATA.is_dir() or schema_errors(content) == []
    return etree.fromstring(content)


def languages(root):
    return {each.get("LANG_ID"): each.get("LANG_DEF") for each in root.iterfind("LANGUAGE")}


def values(document):
    return {each.name: [(term.value, term.description) for term in each.terms] for each in document.vocabularies}


@pytest.mark.parametrize("seed", range(16))
def test_after_any_edits_elan_loads_everything(seed, tmp_path):
    starts = interlinear, lambda: parsed(SMALL), lambda: parsed(OLD), lambda: read_template(LSF_TEMPLATE)
    document, random = starts[seed % 4](), Random(seed)
    for turn in range(9):
        for _ in range(6):
            random_edit(document, random, reruns=False)
            random_vocabulary_edit(document, random)
        reread = parsed(etree.tostring(sound(document)))
        assert (values(reread), reread.warnings) == (values(document), [])
        document = reread if turn % 3 == 2 else document
    apply_template(document, LSF_TEMPLATE)
    sound(document)
    write_template(document, tmp_path / "a.etf")
    assert elan_faults((tmp_path / "a.etf").read_bytes()) == []


def test_a_new_vocabulary_is_described_in_elans_undetermined_language():
    root = sound(interlinear())
    assert [each.tag for each in root.find("CONTROLLED_VOCABULARY")] == ["DESCRIPTION", "CV_ENTRY_ML", "CV_ENTRY_ML"]
    assert languages(root) == {"und": "http://cdb.iso.org/lg/CDB-00130975-001"}


def test_the_lsf_template_is_sound_as_it_stands():
    assert elan_faults(LSF_TEMPLATE.read_bytes()) == []
    assert languages(etree.parse(LSF_TEMPLATE).getroot()) == {"fra": "http://cdb.iso.org/lg/CDB-00138512-001"}


@pytest.mark.parametrize(
    "faulty",
    [
        BILINGUAL.replace(IN_FRENCH, "").replace(IN_DUTCH, ""),
        BILINGUAL.replace(IN_DUTCH, ""),
        BILINGUAL.replace(' LANG_DEF="urn:example:dutch"', ""),
        BILINGUAL.replace(DUTCH, ""),
        BILINGUAL.replace(DUTCH, "").replace('"nld"', '"sfb"'),
        BILINGUAL.replace('"fra"', '"und"'),
        BILINGUAL.replace(IN_DUTCH, "").replace("</CONTROLLED_VOCABULARY>", f"{IN_DUTCH}</CONTROLLED_VOCABULARY>"),
        BILINGUAL.replace('<CVE_VALUE LANG_REF="fra">LOUP', "<CVE_VALUE>LOUP"),
    ],
    ids=range(8),
)
def test_a_file_that_elan_cannot_read_says_so_and_is_mended_once_and_for_all(faulty):
    assert writing_faults(faulty.encode())
    document = parsed(faulty)
    assert ["“Animaux”" in each and "mends" in each for each in document.warnings] == [True]
    mended = etree.tostring(root := sound(document))
    assert "urn:example:french" in languages(root).values()
    assert (values(parsed(mended)), parsed(mended).warnings) == (values(document), [])
    assert facts(serialise_eaf(parsed(mended))) == facts(mended)


@pytest.mark.parametrize(
    ("odd", "warning"),
    [
        (BILINGUAL.replace('"nld"', '"nl-BE"'), "drops the values in “nl-BE”"),
        (BILINGUAL.replace("example:dutch", "example:french"), "drops the values in “nld”"),
        (BILINGUAL.replace("LOUP", "CHIEN"), "“CHIEN” is twice in “Animaux”"),
        (SMALL.replace('REF="free"', 'REF="symbols"'), "“phrase” has no parent"),
        (SMALL.replace('ANNOTATION_REF="a4"', 'ANNOTATION_REF="a2"'), "outside their parent tier: 2, first on “morph”"),
        (
            SMALL.replace(
                '<CONTROLLED_VOCABULARY CV_ID="signs" EXT_REF="er1"/>',
                '<CONTROLLED_VOCABULARY CV_ID="signs"><CV_ENTRY CVE_ID="17">LYCÉE</CV_ENTRY></CONTROLLED_VOCABULARY>',
            ),
            "spelt otherwise than their vocabulary entry: 1, first on “glose”",
        ),
    ],
    ids=range(6),
)
def test_what_only_a_person_can_mend_is_said_and_kept(odd, warning):
    document = parsed(odd)
    assert [warning in each for each in document.warnings] == [True]
    assert facts(serialise_eaf(document)) == facts(odd.encode())


@pytest.mark.parametrize(
    "edit", [lambda d: add_annotation(d, "phrase", 0, 10), lambda d: change_tier(d, "phrase", constraint=None)]
)
def test_a_mistyped_independent_tier_gets_a_fitting_type_when_asked_or_added_to(edit):
    document = parsed(SMALL.replace('REF="free"', 'REF="symbols"'))
    edit(document)
    assert parsed(etree.tostring(sound(document))).warnings == []


def test_renaming_a_bilingual_vocabulary_changes_its_name_alone():
    document = parsed(BILINGUAL)
    rename_vocabulary(document, "Animaux", "Faune")
    assert facts(serialise_eaf(document)) == facts(BILINGUAL.replace("Animaux", "Faune").encode())


def test_a_link_set_follows_its_vocabulary():
    document = parsed(
        BILINGUAL.replace("<EXTERNAL_REF", '<REF_LINK_SET LINK_SET_ID="s" CV_REF="Animaux"/><EXTERNAL_REF')
    )
    rename_vocabulary(document, "Animaux", "Faune")
    assert sound(document).xpath("*/@CV_REF") == ["Faune"]
    delete_vocabulary(document, "Faune")
    assert sound(document).xpath("*/@CV_REF") == []


def test_a_template_brings_its_languages_and_references_and_undo_takes_them_back():
    document = parsed(SMALL)
    apply_template(document, BILINGUAL_TEMPLATE)
    root = sound(document)
    assert languages(root) == {"fra": "urn:example:french", "nld": "urn:example:dutch"}
    assert root.xpath("TIER/@LANG_REF") == ["fra", "nld"]
    assert root.xpath("*/DESCRIPTION/text()") == ["Bêtes", "Dieren"]
    assert root.xpath("*/@DEFAULT_LOCALE | */@LEXICON_REF") == ["fr", "lr1"]
    assert root.xpath("EXTERNAL_REF[@EXT_REF_ID = //CV_ENTRY_ML/@EXT_REF]/@VALUE") == ["urn:example:dog"]
    assert values(parsed(etree.tostring(root)))["Animaux"] == values(parsed(BILINGUAL))["Animaux"]
    undo(document)
    assert facts(serialise_eaf(document)) == facts(SMALL.encode())


def test_a_documents_own_languages_and_namesake_vocabulary_prevail_over_a_templates():
    own = '<LANGUAGE LANG_ID="fra" LANG_DEF="urn:own"/><LANGUAGE LANG_ID="nl" LANG_DEF="urn:example:dutch"/>'
    document = parsed(SMALL.replace('<CONSTRAINT STEREOTYPE="Time', f'{own}<CONSTRAINT STEREOTYPE="Time'))
    set_vocabulary(document, Vocabulary("REGARD", (Term("haut"),)))
    apply_template(document, BILINGUAL_TEMPLATE)
    apply_template(document, LSF_TEMPLATE)
    assert languages(sound(document)).items() >= {("fra", "urn:own"), ("nl", "urn:example:dutch")}
    assert document.vocabulary_of("Gebaar").languages == ("fra", document.tier("Gebaar").spec.language) == ("fra", "nl")
    assert document.vocabulary_of("Regard").name == "REGARD"


def test_an_old_file_keeps_its_version_until_it_needs_languages():
    document = parsed(OLD)
    apply_template(document, LSF_TEMPLATE)
    old = document.vocabulary_of("main").identified
    set_vocabulary(document, replace(old, terms=(old.terms[0]._replace(value="G"), old.terms[1])))
    assert (sound(document).get("FORMAT"), document.annotation("a1").value) == ("2.7", "G")
    document = parsed(OLD)
    apply_template(document, BILINGUAL_TEMPLATE)
    reread = parsed(etree.tostring(root := sound(document)))
    assert (root.get("FORMAT"), values(reread)) == ("3.0", values(document))
    assert reread.vocabulary_of("main").descriptions == (("und", "Côtés"),)
    assert reread.annotation("a1").cve_ref == reread.vocabulary_of("main").find("gauche").id


def test_a_templates_languages_survive_a_crash(tmp_path):
    project = Project.create(tmp_path / "a.eaf")
    project.save()
    apply_template(project.document, BILINGUAL_TEMPLATE)
    add_child(project.document, add_annotation(project.document, "Signe", 0, 90, "CHIEN").id, "Gebaar", "HOND")
    before = serialise_eaf(project.document)
    project.close(keep_unsaved=True)
    with Project.open(tmp_path / "a.eaf") as project:
        project.recover()
        assert facts(serialise_eaf(project.document)) == facts(before)


def test_a_vocabulary_from_an_older_journal_keeps_the_descriptions_that_it_does_not_know():
    terms = [{"value": "CHAT", "id": "e1", "language": "fra"}, {"value": "KAT", "id": "e1", "language": "nld"}]
    journalled = decode(Table.VOCABULARY, {"name": "Animaux", "terms": terms, "url": None, "description": "Zoo"})
    document = parsed(BILINGUAL)
    document.store.load(Table.VOCABULARY, [("Animaux", journalled)])
    assert sound(document).xpath("*/DESCRIPTION/text()") == ["Zoo", "Dieren"]


@pytest.mark.parametrize("name", ["essai #3 [B].mp4", "a%20b.mp4"])
def test_an_address_is_written_raw(tmp_path, name):
    (video := tmp_path / name).touch()
    (tmp_path / "a b.mp4").touch()
    document = Document()
    set_media(document, [describe(video, tmp_path / "a.eaf")])
    (link,) = parsed(serialise_eaf(document), tmp_path).media
    assert link.url.endswith(f"/{name}") and link.relative_url == f"./{name}"
    assert locate(link, tmp_path / "a.eaf") == video


@pytest.mark.parametrize("is_present", [True, False])
def test_an_escaped_address_opens_and_is_mended_with_those_that_name_it(tmp_path, is_present):
    escaped = "n%233/%5BB%5D 9%25.mp4"
    links = (
        f'<MEDIA_DESCRIPTOR MEDIA_URL="file:///C:/{escaped}" RELATIVE_MEDIA_URL="./{escaped}" MIME_TYPE="video/mp4"/>'
        f'<MEDIA_DESCRIPTOR MEDIA_URL="https://a.invalid/%23.wav" EXTRACTED_FROM="file:///C:/{escaped}" MIME_TYPE=""/>'
    )
    document = parsed(OLD.replace("<HEADER>", f"<HEADER>{links}"), tmp_path)
    if is_present:
        (tmp_path / "n#3").mkdir()
        (video := tmp_path / "n#3/[B] 9%.mp4").touch()
        assert locate(document.media[0], tmp_path / "a.eaf") == video
    first, second = parsed(serialise_eaf(document)).media
    assert first[:2] == ("file:///C:/n#3/[B] 9%.mp4", "./n#3/[B] 9%.mp4")
    assert (second.url, second.attributes) == ("https://a.invalid/%23.wav", (("EXTRACTED_FROM", first.url),))


def test_other_escapes_go_only_if_the_file_shows_them_to_be_escapes():
    assert unescaped("./a%20b.mp4", Path("/films/a b.mp4")) == "./a b.mp4"
    assert unescaped("./a%20b.mp4", None) == "./a%20b.mp4"
    assert unescaped("./a%23b.mp4", Path("/films/a%23b.mp4")) == "./a%23b.mp4"


@needs_shared
def test_a_corpus_vocabulary_with_an_empty_description_can_be_renamed(tmp_path):
    document = read_eaf(DATA / "formats/eaf/lsfb_CLSFB2912_S059.eaf")
    blank = next(each for each in document.vocabularies if each.descriptions == (("und", ""),) and each.terms)
    rename_vocabulary(document, blank.name, "renamed")
    (tmp_path / "a.eaf").write_bytes(serialise_eaf(document))
    assert score("elan", tmp_path / "a.eaf") == {"faults": []}

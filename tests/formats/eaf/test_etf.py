"""Templates and external vocabularies."""

import pytest

from app.document.edits.annotations import add_annotation, add_child, completions, set_value
from app.document.edits.undo import undo
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.etf import LSF_TEMPLATE, apply_template, read_template, write_template
from app.formats.eaf.files import read_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.project.project import Project
from resources.messages import UserError
from tests.formats.eaf.checks import REAL_FILES, schema_errors, written
from tests.shared import DATA, needs_shared

ECV = """<CV_RESOURCE><CONTROLLED_VOCABULARY CV_ID="signs">
<CV_ENTRY_ML CVE_ID="17"><CVE_VALUE LANG_REF="fra">ÉCOLE</CVE_VALUE>
<CVE_VALUE LANG_REF="eng">SCHOOL</CVE_VALUE></CV_ENTRY_ML>
<CV_ENTRY_ML CVE_ID="18"><CVE_VALUE LANG_REF="fra">ÉLÈVE</CVE_VALUE></CV_ENTRY_ML>
</CONTROLLED_VOCABULARY></CV_RESOURCE>"""


def structure(document):
    return [(tier.name, tier.parent, tier.constraint, tier.linguistic_type.vocabulary) for tier in document.tiers]


def test_a_new_project_from_the_lsf_template(tmp_path):
    with Project.create(tmp_path / "a.eaf", template=LSF_TEMPLATE) as project:
        document = project.document
        assert not project.modified and not document.history.can_undo and project.warnings == []
        gloss = add_annotation(document, "Glose-MD", 0, 400, "ÉCOLE")
        (term,) = completions(document, "Catégorie-MD", "NOM-SIGNE")
        assert add_child(document, gloss.id, "Catégorie-MD", term.value).cve_ref == term.id is not None


def test_saving_as_a_template_keeps_the_structure_alone(tmp_path):
    source = read_eaf(written(tmp_path))
    write_template(source, tmp_path / "a.etf")
    template = read_eaf(tmp_path / "a.etf")
    assert (structure(template), template.vocabularies) == (structure(source), source.vocabularies)
    assert (template.annotation_count, template.media, source.annotation_count) == (0, (), 6)


@needs_shared
@pytest.mark.parametrize(
    "path", [LSF_TEMPLATE, *(each for each in REAL_FILES if each.suffix == ".etf")], ids=lambda path: path.name
)
def test_templates_give_valid_documents_new_or_added_to_one(tmp_path, path):
    template, document = read_template(path), read_eaf(written(tmp_path))
    assert schema_errors(serialise_eaf(template)) == []
    apply_template(document, path)
    assert set(structure(template)) <= set(structure(document))
    assert schema_errors(serialise_eaf(document)) == []
    undo(document)
    assert len(document.tiers) == 3


def test_a_vocabulary_at_a_web_address_waits_for_a_local_copy_which_is_remembered(tmp_path):
    path = written(tmp_path)
    (tmp_path / "lexicon").mkdir()
    with Project.open(path) as project:
        assert [each.name for each in project.missing_vocabularies()] == ["signs"]
        assert set_value(project.document, "a4", "ÉCOLE").cve_ref == "17"  # known from its twin on the tier
        with pytest.raises(UserError, match="no vocabulary"):
            project.use_vocabulary_file("signs", written(tmp_path, "<CV_RESOURCE/>", "empty.ecv"))
        project.use_vocabulary_file("signs", written(tmp_path, ECV, "lexicon/copy.ecv"))
        project.save()
    with Project.open(path) as project:
        assert project.missing_vocabularies() == []
        assert [term.id for term in completions(project.document, "glose", "e")] == ["17", "18"]
        assert set_value(project.document, "a4", "ÉLÈVE").cve_ref == "18"
    assert "ÉLÈVE" not in path.read_text(encoding="utf-8") and "https://signbank" in path.read_text(encoding="utf-8")


def test_a_copy_beside_the_document_is_used_unasked_and_after_saving_elsewhere(tmp_path):
    written(tmp_path, ECV, "signs.ecv")
    (tmp_path / "out").mkdir()
    with Project.open(written(tmp_path)) as project:
        project.save_as(tmp_path / "out/b.eaf")
    with Project.open(tmp_path / "out/b.eaf") as project:
        assert project.missing_vocabularies() == []


@needs_shared
def test_a_large_real_vocabulary():
    (vocabulary,) = read_ecv(DATA / "formats/ecv/signbank_ngt.ecv").values()
    assert len({term.id for term in vocabulary.terms}) == 7464
    assert vocabulary.complete("belgie", "nld")[0].value.startswith("BELGI")

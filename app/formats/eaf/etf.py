"""ELAN templates: a document's tiers, types and vocabularies, without annotations or media."""

from pathlib import Path

from lxml import etree

from app.document import Document, EditRefused, Tier
from app.document.edits.tiers import add_tier
from app.document.edits.vocabularies import namesake_vocabulary
from app.document.store import Table
from app.formats.eaf.declarations import now
from app.formats.eaf.files import read_eaf
from app.formats.eaf.remainder import LAST_ID_PROPERTY, Remainder
from app.formats.eaf.template_references import TemplateReferences
from app.formats.eaf.writer import remainder_of, serialise_eaf
from app.formats.io.atomic import atomic_write
from app.formats.io.xml_input import Element
from resources import FOLDER
from resources.messages import tr

LSF_TEMPLATE = FOLDER / "templates" / "lsf.etf"


def read_template(path: Path | str) -> Document:
    """A new, empty document with the structure of an .etf or of another .eaf."""
    return _emptied(read_eaf(path))


def write_template(document: Document, path: Path | str) -> None:
    atomic_write(path, serialise_eaf(_emptied(document)))


def apply_template(document: Document, path: Path | str) -> list[Tier]:
    """Add, as one edit, the template's tiers, types and vocabularies that the document lacks."""
    template = read_template(path)
    references = TemplateReferences(template, document)
    added = []
    with document.edit(tr("Add tiers from a template")):
        for vocabulary in template.vocabularies:
            if vocabulary.name and namesake_vocabulary(document, vocabulary.name) is None:
                document.put(Table.VOCABULARY, vocabulary.name, references.vocabulary(vocabulary))
        for kind in template.linguistic_types:
            if kind.name and kind.name not in document.store.types:
                vocabulary_name, attributes = _declared(document, kind.vocabulary), references.among(kind.attributes)
                document.put(Table.TYPE, kind.name, kind._replace(vocabulary=vocabulary_name, attributes=attributes))
        roots = [tier for tier in template.tiers if tier.parent is None]
        for tier in (each for root in roots for each in (root, *template.descendant_tiers(root.name))):
            if not document.has_tier(tier.name):
                added.append(new := _add_like(document, tier, Path(path)))
                language, attributes = references.language(tier.spec.language), references.among(tier.spec.attributes)
                document.put(Table.TIER, new.name, new.spec._replace(language=language, attributes=attributes))
    return added


def _declared(document: Document, vocabulary: str | None) -> str | None:
    return namesake_vocabulary(document, vocabulary) if vocabulary else None


def _add_like(document: Document, tier: Tier, path: Path) -> Tier:
    wanted = tier.linguistic_type
    vocabulary = _declared(document, wanted.vocabulary)
    namesake = document.store.types.get(wanted.name)
    is_same = namesake is not None and (namesake.constraint, namesake.vocabulary) == (tier.constraint, vocabulary)
    try:
        return add_tier(
            document,
            tier.name,
            tier.parent,
            tier.constraint,
            linguistic_type=wanted.name if is_same else None,
            vocabulary=vocabulary,
            participant=tier.participant,
            annotator=tier.annotator,
        )
    except EditRefused as error:
        raise EditRefused(f"{path.name}, {tier.name}: {error}") from error


def _emptied(source: Document) -> Document:
    old = remainder_of(source)
    document = Document()
    document.file_remainder = Remainder(
        _without_content(old.skeleton),
        old.path,
        as_read={table: old.as_read.get(table, {}) for table in (Table.TYPE, Table.VOCABULARY)},
    )
    for table in (Table.TYPE, Table.VOCABULARY, Table.DECLARATION):
        document.store.load(table, source.store.tables[table].items())
    document.store.load(Table.TIER, ((tier.name, tier.spec._replace(found_constraint=None)) for tier in source.tiers))
    return document


def _without_content(skeleton: Element) -> Element:
    root = etree.fromstring(etree.tostring(skeleton))
    root.set("DATE", now())
    etree.strip_elements(root, "MEDIA_DESCRIPTOR", "LINKED_FILE_DESCRIPTOR", "CROSS_REF_LINK", "GROUP_REF_LINK")
    for header in root.iterchildren("HEADER"):
        header.set("MEDIA_FILE", "")
        for element in header.findall("PROPERTY"):
            if element.get("NAME") in ("URN", LAST_ID_PROPERTY):  # each document has its own
                header.remove(element)
    return root

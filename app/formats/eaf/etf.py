"""ELAN templates: a document's tiers, types and vocabularies, without annotations or media."""

from dataclasses import replace
from pathlib import Path

from lxml import etree

from app.document import Document, EditRefused, Tier
from app.document.edits.tiers import add_tier, set_linguistic_type
from app.document.edits.vocabularies import set_vocabulary
from app.document.store import Table
from app.formats.eaf.declarations import now
from app.formats.eaf.files import read_eaf
from app.formats.eaf.remainder import LAST_ID_PROPERTY, Remainder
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
    added = []
    with document.edit(tr("Add tiers from a template")):
        for vocabulary in template.vocabularies:
            if vocabulary.name not in document.store.tables[Table.VOCABULARY]:
                # Attributes refer to declarations of the template, which the document does not have.
                terms = tuple(term._replace(attributes=()) for term in vocabulary.terms)
                set_vocabulary(document, replace(vocabulary, terms=terms))
        for kind in template.linguistic_types:
            if kind.name not in document.store.tables[Table.TYPE]:
                set_linguistic_type(document, kind.name, kind.constraint, _declared(document, kind.vocabulary))
        roots = [tier for tier in template.tiers if tier.parent is None]
        for tier in (each for root in roots for each in (root, *template.descendant_tiers(root.name))):
            if not document.has_tier(tier.name):
                added.append(_add_like(document, tier, Path(path)))
    return added


def _declared(document: Document, vocabulary: str | None) -> str | None:
    return vocabulary if vocabulary in document.store.tables[Table.VOCABULARY] else None


def _add_like(document: Document, tier: Tier, path: Path) -> Tier:
    wanted = tier.linguistic_type
    namesake = document.store.tables[Table.TYPE].get(wanted.name)
    is_same = namesake is not None and (namesake.constraint, namesake.vocabulary) == (
        tier.constraint,
        wanted.vocabulary,
    )
    try:
        return add_tier(
            document,
            tier.name,
            tier.parent,
            tier.constraint,
            linguistic_type=wanted.name if is_same else None,
            vocabulary=_declared(document, wanted.vocabulary),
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
    for table in (Table.TYPE, Table.VOCABULARY):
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

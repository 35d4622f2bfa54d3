"""ELAN templates: a document's tiers, types and vocabularies, without annotations or media."""

from pathlib import Path

from lxml import etree

from app.document import Document, EditRefused, Tier
from app.document.layout import layout_of, load_layout
from app.document.store import Table
from app.document.tier_order import ordered_tiers
from app.formats.eaf.declarations import now
from app.formats.eaf.files import read_eaf
from app.formats.eaf.pfsx import sharing_layout, take_layout
from app.formats.eaf.remainder import LAST_ID_PROPERTY, Remainder
from app.formats.eaf.structure import Structure
from app.formats.eaf.writer import remainder_of, serialise_eaf
from app.formats.io.atomic import atomic_write
from app.formats.io.xml_input import Element
from resources import FOLDER
from resources.messages import tr

LSF_TEMPLATE = FOLDER / "templates" / "lsf.etf"


def read_template(path: Path | str) -> Document:
    """A new, empty document with the structure of an .etf or of another .eaf, and the layout of its .pfsx."""
    source = read_eaf(path)
    take_layout(source, Path(path))
    return _emptied(source)


def write_template(document: Document, path: Path | str) -> None:
    template = _emptied(document)
    with sharing_layout(template, Path(path), [], moved_from=Path(path)):
        atomic_write(path, serialise_eaf(template))


def apply_template(document: Document, path: Path | str) -> list[Tier]:
    """Add, as one edit, the template's tiers, types and vocabularies that the document lacks."""
    template = read_template(path)
    structure = Structure(template, document)
    added = []
    with document.edit(tr("Add tiers from a template")):
        for vocabulary in template.vocabularies:
            structure.add_vocabulary(vocabulary)
        for kind in template.linguistic_types:
            structure.add_type(kind)
        for tier in ordered_tiers(template):
            try:
                if document.has_tier(tier.name) and document.tier(tier.name).spec.provisional:
                    document.put(Table.TIER, tier.name, None)  # its proposals go to the template's tier
                if not document.has_tier(tier.name):
                    added.append(structure.add_tier(tier, tier.name, tier.parent))
            except EditRefused as error:
                raise EditRefused(f"{Path(path).name}, {tier.name}: {error}") from error
    return added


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
    document.store.load(
        Table.TIER, ((tier.name, tier.spec._replace(found_constraint=None)) for tier in source.eaf_tiers)
    )
    load_layout(document, layout_of(source))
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

"""Vocabularies to and from .ecv files: exported, imported as a copy, or linked."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from lxml import etree

from app.document import Document, EditRefused, Vocabulary
from app.document.edits.linking import Linked, link_external_vocabulary, use_vocabulary
from app.document.edits.vocabularies import add_entries
from app.document.records import Declaration
from app.formats.eaf.declarations import SCHEMA_ATTRIBUTE, XSI, insert, now
from app.formats.eaf.ecv import fill_vocabulary, read_ecv
from app.formats.eaf.elan_rules import apply_vocabulary_rules
from app.formats.eaf.media import describe
from app.formats.eaf.remainder import DECLARATION_IDS
from app.formats.eaf.template_references import TemplateReferences, declarations_in
from app.formats.io.atomic import atomic_write
from app.formats.io.xml_input import parse_xml, read_bytes, unreadable
from app.formats.io.xml_output import indented_xml
from resources.messages import tr

_SCHEMA = "http://www.mpi.nl/tools/elan/EAFv2.8.xsd"


def write_ecv(
    vocabularies: Iterable[Vocabulary], path: Path | str, declarations: Mapping[str, Declaration] | None = None
) -> None:
    """`declarations` has, by id, the languages and the external references (a term's EXT_REF) that they name.

    A language that it lacks gets ELAN's address; a reference that it lacks is left out.
    """
    root = etree.Element("CV_RESOURCE", nsmap={"xsi": XSI}, AUTHOR="", DATE=now(), VERSION="0.2")
    root.set(SCHEMA_ATTRIBUTE, _SCHEMA)
    for vocabulary in vocabularies:
        for _, value in vocabulary.repeats:
            text = tr("“{value}” is twice in “{name}”: ELAN would drop one entry.", value=value, name=vocabulary.name)
            raise EditRefused(text)
        fill_vocabulary(insert(root, "CONTROLLED_VOCABULARY", {"CV_ID": vocabulary.name}), vocabulary, True)
    declarations = declarations or {}
    for entry in root.iter("CV_ENTRY_ML"):
        if entry.get("EXT_REF") not in declarations:
            entry.attrib.pop("EXT_REF", "")
    named = (each.get(key, "") for each in root.iter() for key in ("LANG_REF", "EXT_REF"))
    for key in dict.fromkeys(filter(declarations.__contains__, named)):
        tag, attributes = declarations[key]
        insert(root, tag, {DECLARATION_IDS[tag]: key, **dict(attributes)})
    apply_vocabulary_rules(root)
    atomic_write(path, indented_xml(root))


def import_ecv(document: Document, file: Path | str, name: str | None = None, tiers: Iterable[str] = ()) -> Linked:
    """Copy a vocabulary into the document, for these tiers. One of the same name gains the entries that it lacks."""
    file = Path(file)
    vocabulary = _chosen(file, name)
    references = TemplateReferences(declarations_in(parse_xml(read_bytes(file), file, [])), document)
    with document.edit(tr("Import vocabulary")):
        own, added = add_entries(document, references.vocabulary(vocabulary))
        return use_vocabulary(document, own.name, tiers)._replace(entries=added)


def link_ecv(
    document: Document, file: Path | str, name: str | None = None, tiers: Iterable[str] = (), address: str | None = None
) -> Linked:
    """Make a file's vocabulary that of these tiers, and point their annotations at its entries.

    The document names it by `address`, by default that of the file, which is never fetched.
    """
    vocabulary = _chosen(Path(file), name)
    return link_external_vocabulary(document, replace(vocabulary, url=address or describe(file, None).url), tiers)


def _chosen(file: Path, name: str | None) -> Vocabulary:
    found = read_ecv(file)
    if name is not None and name not in found:
        raise unreadable(file, tr("it holds no vocabulary named “{name}”", name=name))
    return next(iter(found.values())) if name is None else found[name]

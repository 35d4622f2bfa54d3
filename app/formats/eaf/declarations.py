"""Bringing the header, types and vocabularies of a file up to date. What was not edited keeps its own XML."""

from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import Any

from lxml import etree

from app.document import Constraint, Document, LinguisticType, Media, Vocabulary
from app.document.records import SYMBOLIC
from app.document.store import Table
from app.formats.eaf.ecv import fill_vocabulary
from app.formats.eaf.remainder import DECLARATION_IDS, LAST_ID_PROPERTY, LINK_ELEMENTS, Remainder
from app.formats.io.xml_input import Element

XSI = "http://www.w3.org/2001/XMLSchema-instance"
SCHEMA_ATTRIBUTE = f"{{{XSI}}}noNamespaceSchemaLocation"
_SCHEMA = "http://www.mpi.nl/tools/elan/EAFv3.0.xsd"
_SCHEMA_ORDER = (
    *("LICENSE", "HEADER", "MEDIA_DESCRIPTOR", "LINKED_FILE_DESCRIPTOR", "PROPERTY", "TIME_ORDER", "TIER"),
    *("LINGUISTIC_TYPE", "LOCALE", "LANGUAGE", "CONSTRAINT", "CONTROLLED_VOCABULARY", "LEXICON_REF"),
    *("REF_LINK_SET", "EXTERNAL_REF"),
)
_STEREOTYPES = {
    Constraint.TIME_SUBDIVISION: "Timed parts that fill the parent annotation",
    Constraint.SYMBOLIC_SUBDIVISION: "Ordered parts of the parent annotation, without times",
    Constraint.SYMBOLIC_ASSOCIATION: "One annotation for each parent annotation",
    Constraint.INCLUDED_IN: "Timed annotations within the parent annotation",
}


def now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def new_skeleton() -> Element:
    root = etree.Element("ANNOTATION_DOCUMENT", nsmap={"xsi": XSI}, AUTHOR="", DATE=now(), FORMAT="3.0", VERSION="3.0")
    root.set(SCHEMA_ATTRIBUTE, _SCHEMA)
    header = etree.SubElement(root, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    etree.SubElement(header, "PROPERTY", NAME=LAST_ID_PROPERTY).text = "0"
    etree.SubElement(root, "TIME_ORDER")
    for constraint, description in _STEREOTYPES.items():
        etree.SubElement(root, "CONSTRAINT", DESCRIPTION=description, STEREOTYPE=constraint.value)
    return root


def insert(parent: Element, tag: str, attributes: dict[str, str | None] | None = None) -> Element:
    """A new child, at the place that the schema gives its kind."""
    element = etree.Element(tag, {key: value for key, value in (attributes or {}).items() if value is not None})
    earlier = next(parent.iterchildren(*_SCHEMA_ORDER[: _SCHEMA_ORDER.index(tag) + 1], reversed=True), None)
    if earlier is None:
        parent.insert(0, element)
    else:
        earlier.addnext(element)
    return element


def found_or_inserted(parent: Element, tag: str) -> Element:
    element = parent.find(tag)
    return insert(parent, tag) if element is None else element


def outgrows_version(document: Document, remainder: Remainder) -> bool:
    """Whether a file from before EAF 2.8 was given languages or an .ecv, whose entries it could not name."""
    if remainder.is_multilingual:
        return False
    added, as_read = document.store.tables[Table.DECLARATION], remainder.as_read.get(Table.VOCABULARY, {})
    return any(tier.spec.language in added for tier in document.tiers) or any(
        (len(each.languages) > 1 or each.url) and each != as_read.get(each.name) for each in document.vocabularies
    )


def update_declarations(root: Element, document: Document, remainder: Remainder, links: dict[str, Any]) -> None:
    if upgraded := outgrows_version(document, remainder):
        root.attrib.update({"FORMAT": "3.0", "VERSION": "3.0", SCHEMA_ATTRIBUTE: _SCHEMA})
    multilingual = upgraded or remainder.is_multilingual
    _update_links(root, links, remainder.as_read.get(Table.LINKS, {}))
    present = {(tag, each.get(key)) for tag, key in DECLARATION_IDS.items() for each in root.iterchildren(tag)}
    for key, (tag, attributes) in document.store.tables[Table.DECLARATION].items():
        if (tag, key) not in present and (multilingual or tag != "LANGUAGE"):
            insert(root, tag, {DECLARATION_IDS[tag]: key, **dict(attributes)})
    types = remainder.as_read.get(Table.TYPE, {})
    for element, kind in _edited(root, "LINGUISTIC_TYPE", "LINGUISTIC_TYPE_ID", document.store.types, types):
        _fill_type(root, element, kind, types.get(kind.name))
    vocabularies, as_read = document.store.vocabularies, remainder.as_read.get(Table.VOCABULARY, {})
    _follow_renamed_vocabularies(root, vocabularies, as_read)
    for element, vocabulary in _edited(
        root, "CONTROLLED_VOCABULARY", "CV_ID", vocabularies, {} if upgraded else as_read
    ):
        _link_vocabulary(root, element, vocabulary)
        fill_vocabulary(element, vocabulary, multilingual)
    _drop_dead_references(root, {each for each in remainder.positions if not document.has_annotation(each)})
    _update_last_id(root, document, remainder)


def _edited(
    root: Element, tag: str, key: str, values: dict[str, Any], as_read: dict[str, Any]
) -> Iterator[tuple[Element, Any]]:
    """The elements to fill, each with its value. Those of deleted values are removed on the way."""
    elements = {}
    for element in root.findall(tag):
        elements[element.get(key, "")] = element
        if element.get(key, "") not in values:
            root.remove(element)
    for name, value in values.items():
        if name not in elements:
            yield insert(root, tag, {key: name}), value
        elif value != as_read.get(name):
            yield elements[name], value


def _update_links(root: Element, links: dict[str, tuple[Media, ...]], as_read: dict[str, tuple[Media, ...]]) -> None:
    for key, (tag, url, relative_url) in LINK_ELEMENTS.items():
        if links.get(key, ()) == as_read.get(key, ()):
            continue
        for header in root.iterchildren("HEADER"):
            etree.strip_elements(header, tag)
        for link in links.get(key, ()):
            origin = None if link.time_origin is None else str(link.time_origin)
            own = {url: link.url, "MIME_TYPE": link.mime_type, relative_url: link.relative_url, "TIME_ORIGIN": origin}
            insert(found_or_inserted(root, "HEADER"), tag, {**own, **dict(link.attributes)})


def _fill_type(root: Element, element: Element, kind: LinguisticType, old: LinguisticType | None) -> None:
    attributes = {"LINGUISTIC_TYPE_ID": kind.name, **dict(kind.attributes)}
    if old is None or old.constraint != kind.constraint:
        attributes.setdefault("GRAPHIC_REFERENCES", "false")
        attributes["TIME_ALIGNABLE"] = "false" if kind.constraint in SYMBOLIC else "true"
    if kind.vocabulary is not None:
        attributes["CONTROLLED_VOCABULARY_REF"] = kind.vocabulary
    if kind.constraint:
        attributes["CONSTRAINTS"] = kind.constraint.value
        if root.find(f"CONSTRAINT[@STEREOTYPE='{kind.constraint}']") is None:
            insert(
                root, "CONSTRAINT", {"DESCRIPTION": _STEREOTYPES[kind.constraint], "STEREOTYPE": kind.constraint.value}
            )
    element.attrib.clear()
    element.attrib.update(sorted(attributes.items()))


def _follow_renamed_vocabularies(root: Element, now: dict[str, Vocabulary], as_read: dict[str, Vocabulary]) -> None:
    """Link sets name a vocabulary too. A renamed one is known by the ids of its entries."""
    for link_set in root.iterchildren("REF_LINK_SET"):
        if (name := link_set.get("CV_REF", "")) in as_read and name not in now:
            old_ids = as_read[name].entries.keys()
            heir = next(
                (key for key, each in now.items() if key not in as_read and old_ids & each.entries.keys()), None
            )
            if heir is None:
                del link_set.attrib["CV_REF"]
            else:
                link_set.set("CV_REF", heir)


def _link_vocabulary(root: Element, element: Element, vocabulary: Vocabulary) -> None:
    element.attrib.pop("EXT_REF", "")
    if vocabulary.url is None:
        return
    urls = {each.get("EXT_REF_ID", ""): each.get("VALUE") for each in root.iterchildren("EXTERNAL_REF")}
    reference = next((key for key, url in urls.items() if url == vocabulary.url), None)
    if reference is None:
        reference = next(name for number in count(1) if (name := f"er{number}") not in urls)
        insert(root, "EXTERNAL_REF", {"EXT_REF_ID": reference, "TYPE": "ecv", "VALUE": vocabulary.url})
    element.set("EXT_REF", reference)


def _drop_dead_references(root: Element, dead: set[str]) -> None:
    """Take deleted annotations out of the link sets, then the links that this leaves without an end."""
    while dead:
        dropped = set()
        for link_set in root.iterchildren("REF_LINK_SET"):
            for link in list(link_set.iterchildren("CROSS_REF_LINK", "GROUP_REF_LINK")):
                members = link.get("REFS", "").split()
                living = [member for member in members if member not in dead]
                if dead & {link.get("REF1"), link.get("REF2")} or (members and not living):
                    dropped.add(link.get("REF_LINK_ID", ""))
                    link_set.remove(link)
                elif living != members:
                    link.set("REFS", " ".join(living))
        dead = dropped


def _update_last_id(root: Element, document: Document, remainder: Remainder) -> None:
    """ELAN numbers its next annotation from this property, and would repeat an id if it were too low."""
    element = root.find(f"HEADER/PROPERTY[@NAME='{LAST_ID_PROPERTY}']")
    has_new_ids = bool(document.store.tables[Table.ANNOTATION].keys() - remainder.positions.keys())
    # Before EAF 2.4 a header had no properties.
    if element is None and has_new_ids and remainder.version >= "2.4":
        element = insert(found_or_inserted(root, "HEADER"), "PROPERTY", {"NAME": LAST_ID_PROPERTY})
    if element is not None:
        element.text = str(document.store.last_annotation_number if has_new_ids else remainder.last_annotation_number)

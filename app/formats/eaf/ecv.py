"""Vocabularies in XML: inside a document, or in an external .ecv file."""

from pathlib import Path

from lxml import etree

from app.document import Term, Vocabulary
from app.formats.io.xml_input import Element, other_attributes, parse_xml, read_bytes, unreadable
from resources.messages import tr

UNDETERMINED_LANGUAGE = "und"


def read_ecv(path: Path | str) -> dict[str, Vocabulary]:
    """The vocabularies of a local file, by name."""
    path = Path(path)
    root = parse_xml(read_bytes(path), path, [])
    vocabularies = [vocabulary_from(element) for element in root.iterchildren("CONTROLLED_VOCABULARY")]
    if not vocabularies:
        raise unreadable(path, tr("it holds no vocabulary"))
    return {vocabulary.name: vocabulary for vocabulary in vocabularies}


def vocabulary_from(element: Element, url: str | None = None) -> Vocabulary:
    terms = []
    for entry in element.iterchildren("CV_ENTRY", "CV_ENTRY_ML"):
        attributes = other_attributes(entry, "CVE_ID", "DESCRIPTION")
        for value in [entry] if entry.tag == "CV_ENTRY" else entry.iterchildren("CVE_VALUE"):
            description = value.get("DESCRIPTION", "")
            terms.append(Term(value.text or "", description, entry.get("CVE_ID"), value.get("LANG_REF"), attributes))
    description = element.get("DESCRIPTION") or element.findtext("DESCRIPTION") or ""
    return Vocabulary(element.get("CV_ID", ""), tuple(terms), url, description)


def fill_vocabulary(element: Element, vocabulary: Vocabulary, multilingual: bool) -> None:
    """Make an element say what the vocabulary does, in the form of EAF 2.8 and later or in the older one."""
    for entry in list(element.iterchildren("CV_ENTRY", "CV_ENTRY_ML")):
        element.remove(entry)
    if vocabulary.description != vocabulary_from(element).description:
        _describe(element, vocabulary, multilingual)
    entries: dict[str, Element] = {}
    for term in vocabulary.terms:
        key = term.id or term.value
        if multilingual:
            if key not in entries:
                entries[key] = etree.SubElement(element, "CV_ENTRY_ML", {"CVE_ID": key, **dict(term.attributes)})
            value = etree.SubElement(entries[key], "CVE_VALUE", LANG_REF=term.language or UNDETERMINED_LANGUAGE)
        elif key not in entries:
            value = entries[key] = etree.SubElement(element, "CV_ENTRY", dict(term.attributes))
        else:
            continue
        value.text = term.value
        if term.description:
            value.set("DESCRIPTION", term.description)


def _describe(element: Element, vocabulary: Vocabulary, multilingual: bool) -> None:
    if not multilingual:
        element.set("DESCRIPTION", vocabulary.description)
        return
    description = element.find("DESCRIPTION")
    if description is None:
        language = next(iter(vocabulary.languages), None) or UNDETERMINED_LANGUAGE
        description = etree.SubElement(element, "DESCRIPTION", LANG_REF=language)
    description.text = vocabulary.description

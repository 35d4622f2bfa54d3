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
            text, description = str(value.xpath("string()")) if len(value) else value.text, value.get("DESCRIPTION", "")
            terms.append(Term(text or "", description, entry.get("CVE_ID"), value.get("LANG_REF"), attributes))
    descriptions = tuple((each.get("LANG_REF"), each.text or "") for each in element.iterchildren("DESCRIPTION"))
    if not descriptions and (text := element.get("DESCRIPTION")):
        descriptions = ((terms[0].language if terms else None, text),)
    return Vocabulary(element.get("CV_ID", ""), tuple(terms), url, descriptions)


def fill_vocabulary(element: Element, vocabulary: Vocabulary, multilingual: bool) -> None:
    """Make an element say what the vocabulary does, in the form of EAF 2.8 and later or in the older one."""
    etree.strip_elements(element, "CV_ENTRY", "CV_ENTRY_ML")
    has_languages = element.find("DESCRIPTION") is not None
    if not has_languages:
        element.attrib.pop("DESCRIPTION", "")
    if multilingual or has_languages:
        _fill_with_languages(element, vocabulary)
        return
    if vocabulary.descriptions:
        element.set("DESCRIPTION", vocabulary.descriptions[0][1])
    for term in vocabulary.terms:
        _fill_term(etree.SubElement(element, "CV_ENTRY", dict(term.attributes)), term)


def _fill_with_languages(element: Element, vocabulary: Vocabulary) -> None:
    main = next(filter(None, vocabulary.languages), UNDETERMINED_LANGUAGE)
    earlier = {each.get("LANG_REF"): each.text or "" for each in element.iterchildren("DESCRIPTION")}
    texts = earlier | {language or main: text for language, text in vocabulary.descriptions}
    etree.strip_elements(element, "DESCRIPTION")
    for language in dict.fromkeys(language or main for language in vocabulary.languages):
        if language in texts:
            etree.SubElement(element, "DESCRIPTION", LANG_REF=language).text = texts[language] or None
    for entry_id, terms in vocabulary.entries.items():
        entry = etree.SubElement(element, "CV_ENTRY_ML", {"CVE_ID": entry_id, **dict(terms[0].attributes)})
        for term in terms:
            _fill_term(etree.SubElement(entry, "CVE_VALUE", LANG_REF=term.language or main), term)


def _fill_term(element: Element, term: Term) -> None:
    element.text = term.value
    if term.description:
        element.set("DESCRIPTION", term.description)

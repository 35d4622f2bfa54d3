"""What ELAN needs of a file beyond the schema. Every .eaf and .etf passes through here as it is written.

A file that keeps the rules is left exactly as it is. The reasons are in docs/formats.md.
"""

import re
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from itertools import count
from pathlib import Path

from lxml import etree

from app.document import Document, EditRefused, Media, Vocabulary
from app.formats.eaf.declarations import insert
from app.formats.eaf.ecv import UNDETERMINED_LANGUAGE
from app.formats.eaf.media import locate, unescaped
from app.formats.eaf.remainder import LINK_ELEMENTS, Remainder
from app.formats.io.xml_input import Element
from resources.messages import tr

_REGISTRY = "http://cdb.iso.org/lg/"  # ELAN's addresses for languages are names, never fetched
_LANGUAGES = {
    "und": ("CDB-00130975-001", "undetermined"),
    "fra": ("CDB-00138512-001", "French"),
    "eng": ("CDB-00138502-001", "English"),
    "nld": ("CDB-00138580-001", "Dutch"),
    "deu": ("CDB-00138497-001", "German"),
    "fin": ("CDB-00138509-001", "Finnish"),
    "rus": ("CDB-00138600-001", "Russian"),
}
_LANGUAGE_CODE = re.compile("[a-z][a-z0-9]*")


def apply_elan_rules(root: Element, document: Document, remainder: Remainder) -> None:
    """Mend the XML of a document, whose tiers are there without their annotations."""
    apply_vocabulary_rules(root)
    _write_addresses_raw(root, remainder.path or Path())
    for tier, element in zip(document.eaf_tiers, root.findall("TIER"), strict=True):
        is_mistyped = tier.parent is None and tier.linguistic_type.constraint and element.get("PARENT_REF") is None
        if is_mistyped and any(item.id not in remainder.positions for item in tier.annotations):
            _give_independent_type(root, element)


def apply_vocabulary_rules(root: Element) -> None:
    """Describe each vocabulary in each of its languages, and define those."""
    for vocabulary in root.findall("CONTROLLED_VOCABULARY"):
        _describe_in_each_language(vocabulary)
        for code in _described(vocabulary):
            _define_language(root, code)


def has_unnamed_language(vocabulary: Vocabulary) -> bool:
    return vocabulary.languages in ((), (None,), (UNDETERMINED_LANGUAGE,))


def with_language(vocabulary: Vocabulary, code: str, present: str) -> Vocabulary:
    """With one more language. An unnamed one becomes `present`, or ELAN would show the new one in its place."""
    is_unnamed = has_unnamed_language(vocabulary)
    for each in [code] + [present] * is_unnamed:
        if not _LANGUAGE_CODE.fullmatch(each) or each == UNDETERMINED_LANGUAGE:
            raise EditRefused(tr("“{code}” is not a language code.", code=each))
    if is_unnamed:
        terms = tuple(term._replace(language=present) for term in vocabulary.terms)
        text = vocabulary.descriptions[0][1] if vocabulary.descriptions else ""
        vocabulary = replace(vocabulary, terms=terms, descriptions=((present, text),))
    if code in vocabulary.languages:
        raise EditRefused(tr("The vocabulary already has the language “{code}”.", code=code))
    texts = dict.fromkeys([*vocabulary.languages, code], "") | dict(vocabulary.descriptions)
    return replace(vocabulary, descriptions=tuple(texts.items()))


def elan_warnings(root: Element, document: Document) -> Iterator[str]:
    """What ELAN would lose of the declarations of a file as it was read: the first case of each kind."""
    addresses = {each.get("LANG_ID"): each.get("LANG_DEF") for each in root.iterchildren("LANGUAGE")}
    elements = root.findall("CONTROLLED_VOCABULARY")
    for element in [each for each in elements if not _is_legible(each, addresses)][:1]:
        yield tr(
            "ELAN cannot read all of the vocabulary “{name}” in this file. "
            "Saving or exporting it with Signloom mends that.",
            name=element.get("CV_ID", ""),
        )
    for code in [code for each in elements for code in _refused_languages(each, addresses)][:1]:
        yield tr(
            "ELAN drops the values in “{language}”: "
            "it needs a language code in small letters and digits, with an address of its own.",
            language=code,
        )
    for name, value in [(each.name, key[1]) for each in document.vocabularies if not each.url for key in each.repeats][
        :1
    ]:
        yield tr("“{value}” is twice in “{name}”: ELAN would drop one entry.", value=value, name=name)
    for tier in [each for each in document.tiers if each.parent is None and each.linguistic_type.constraint][:1]:
        yield tr(
            "“{tier}” has no parent, but its type is for dependent tiers: "
            "ELAN may damage its annotations. Give it another type.",
            tier=tier.name,
        )


def _described(vocabulary: Element) -> list[str]:
    return [each.get("LANG_REF", "") for each in vocabulary.iterchildren("DESCRIPTION")]


def _used(vocabulary: Element) -> list[str]:
    return list(dict.fromkeys(each.get("LANG_REF", "") for each in vocabulary.iter("CVE_VALUE")))


def _is_und_displaced(vocabulary: Element) -> bool:
    """ELAN takes an undetermined first language for a blank, and puts the second in its place."""
    described = _described(vocabulary)
    return len(described) > 1 and described[0] == UNDETERMINED_LANGUAGE and described[0] in _used(vocabulary)


def _is_legible(vocabulary: Element, addresses: dict[str | None, str | None]) -> bool:
    described = _described(vocabulary)
    is_defined = all(code in described and addresses.get(code) for code in _used(vocabulary))
    return is_defined and not _is_und_displaced(vocabulary) and not _late_descriptions(vocabulary)


def _late_descriptions(vocabulary: Element) -> list[Element]:
    first_entry = vocabulary.find("CV_ENTRY_ML")
    return [] if first_entry is None else list(first_entry.itersiblings("DESCRIPTION"))


def _refused_languages(vocabulary: Element, addresses: dict[str | None, str | None]) -> Iterator[str]:
    met = set()
    for code in filter(None, _used(vocabulary)):
        address = addresses.get(code) or code
        if address in met or not _LANGUAGE_CODE.fullmatch(code):
            yield code
        met.add(address)


def _describe_in_each_language(vocabulary: Element) -> None:
    main = next(filter(None, _described(vocabulary) + _used(vocabulary)), UNDETERMINED_LANGUAGE)
    for element in vocabulary.iter("DESCRIPTION", "CVE_VALUE"):
        if not element.get("LANG_REF"):
            element.set("LANG_REF", main)
    described = _described(vocabulary)
    for code in _used(vocabulary):
        if code not in described:
            etree.SubElement(vocabulary, "DESCRIPTION", LANG_REF=code)
    descriptions = vocabulary.findall("DESCRIPTION")
    if _is_und_displaced(vocabulary):
        descriptions[0].addprevious(descriptions[1])
    for late in _late_descriptions(vocabulary):
        next(vocabulary.iterchildren("CV_ENTRY_ML")).addprevious(late)


def _define_language(root: Element, code: str) -> None:
    """A file's own address stays: ELAN loses values when it meets two for one language."""
    languages = root.findall("LANGUAGE")
    element = next((each for each in languages if each.get("LANG_ID") == code), None)
    if element is None:
        element = insert(root, "LANGUAGE", {"LANG_ID": code})
    if element.get("LANG_DEF"):
        return
    number, name = _LANGUAGES.get(code, ("", ""))
    is_free = all(each.get("LANG_DEF") != _REGISTRY + number for each in languages)
    element.set("LANG_DEF", _REGISTRY + number if number and is_free else code)
    if element.get("LANG_LABEL", code) == code:
        element.set("LANG_LABEL", f"{name} ({code})" if name else code)


def _write_addresses_raw(root: Element, document_path: Path) -> None:
    respelt = {}
    for tag, *keys in LINK_ELEMENTS.values():
        for link in root.iterfind(f"HEADER/{tag}"):
            addresses = {key: link.get(key, "") for key in keys}
            if "%" in "".join(addresses.values()):
                file = locate(Media(addresses[keys[0]], addresses[keys[1]]), document_path)
                for key, address in addresses.items():
                    if address:
                        respelt[address] = unescaped(address, file)
                        link.set(key, respelt[address])
    for link in root.iterfind("HEADER/*"):
        for key in ("EXTRACTED_FROM", "ASSOCIATED_WITH"):
            if (address := link.get(key, "")) in respelt:
                link.set(key, respelt[address])


def _give_independent_type(root: Element, tier: Element) -> None:
    """For a tier without a parent whose type has a constraint. The type may rightly serve others, so it is copied."""
    types = {each.get("LINGUISTIC_TYPE_ID", ""): each for each in root.iterchildren("LINGUISTIC_TYPE")}
    old_name = tier.get("LINGUISTIC_TYPE_REF", "")
    name = next(name for number in count(2) if (name := f"{old_name}-{number}") not in types)
    types[old_name].addnext(kind := deepcopy(types[old_name]))
    kind.attrib.pop("CONSTRAINTS", "")
    kind.attrib.update({"LINGUISTIC_TYPE_ID": name, "TIME_ALIGNABLE": "true"})
    tier.set("LINGUISTIC_TYPE_REF", name)

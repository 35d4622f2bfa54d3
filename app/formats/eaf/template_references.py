"""Bringing along the languages, locales, lexicons and external references that a template's parts name."""

from dataclasses import replace
from itertools import count

from app.document import Document, Vocabulary
from app.document.records import Attributes, Declaration
from app.document.store import Table
from app.formats.eaf.remainder import DECLARATION_IDS
from app.formats.eaf.writer import remainder_of
from app.formats.io.xml_input import Element, other_attributes

_REFERRING_ATTRIBUTES = ("DEFAULT_LOCALE", "LEXICON_REF", "EXT_REF")


def declarations_of(document: Document) -> dict[str, Declaration]:
    """By id: those of its file, and those added since."""
    return declarations_in(remainder_of(document).skeleton) | document.store.tables[Table.DECLARATION]


def declarations_in(root: Element) -> dict[str, Declaration]:
    """At any depth: Signbank declares its references inside the vocabulary."""
    return {
        element.get(key, ""): Declaration(tag, tuple(sorted(other_attributes(element, key))))
        for tag, key in DECLARATION_IDS.items()
        for element in root.iter(tag)
    }


class TemplateReferences:
    """Gives a template's references as the document knows them, and declares there what it lacks. Use in an edit."""

    def __init__(self, offered: dict[str, Declaration], document: Document) -> None:
        self._offered = offered
        self._known = declarations_of(document)
        self._references = {each: key for key, each in reversed(self._known.items()) if each.tag == "EXTERNAL_REF"}
        self._document = document
        self._languages: dict[str, str] = {}

    def vocabulary(self, vocabulary: Vocabulary) -> Vocabulary:
        terms = tuple(
            term._replace(language=self.language(term.language), attributes=self.among(term.attributes))
            for term in vocabulary.identified.terms
        )
        descriptions = tuple((self.language(language), text) for language, text in vocabulary.descriptions)
        return replace(vocabulary, terms=terms, descriptions=descriptions)

    def language(self, code: str | None) -> str | None:
        if code and code not in self._languages:
            self._languages[code] = self._own_language(code)
        return self._languages[code] if code else None

    def among(self, attributes: Attributes) -> Attributes:
        """Those of the attributes that are references."""
        references = [(key, value) for key, value in attributes if key in _REFERRING_ATTRIBUTES]
        carried = [
            (key, " ".join(filter(None, (self._carried(each) for each in _ids(key, value) if each in self._offered))))
            for key, value in references
        ]
        carried += [(key, self.language(value) or "") for key, value in attributes if key == "LANG_REF"]
        return tuple((key, value) for key, value in carried if value)

    def _own_language(self, code: str) -> str:
        """ELAN loses values if one code has two addresses, or one address two codes: the document's own prevail."""
        offered = self._offered.get(code)
        if offered is None or offered.tag != "LANGUAGE":
            offered = Declaration("LANGUAGE")
        addresses = {key: _address(each) for key, each in self._known.items() if each.tag == "LANGUAGE"}
        if code in addresses:
            return code
        same = (key for key, address in addresses.items() if address and address == _address(offered))
        return next(same, None) or self._declare(code, offered)

    def _carried(self, key: str) -> str | None:
        offered = self._offered[key]
        if offered.tag == "LOCALE" and key in self._known:  # its id is the locale itself, so no other will do
            return key if self._known[key].tag == "LOCALE" else None
        # ELAN gives a lexicon reference to one type only.
        return self._references.get(offered) or self._declare(key, offered)

    def _declare(self, wanted: str, declaration: Declaration) -> str:
        keys = (f"{wanted}{number if number > 1 else ''}" for number in count(1))
        key = next(key for key in keys if key not in self._known and not self._document.has_annotation(key))
        self._known[key] = declaration
        if declaration.tag == "EXTERNAL_REF":
            self._references[declaration] = key
        self._document.put(Table.DECLARATION, key, declaration)
        return key


def _ids(key: str, value: str) -> list[str]:
    return value.split() if key == "EXT_REF" else [value]


def _address(language: Declaration) -> str | None:
    return dict(language.attributes).get("LANG_DEF")

"""Controlled vocabularies, and completion that ignores case and accents."""

import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.document.records import Attributes

_LIGATURES = str.maketrans({"œ": "oe", "æ": "ae", "’": "'"})


def fold(text: str) -> str:
    """The text without case or accents, for comparing."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LIGATURES)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Term(NamedTuple):
    """One entry in one language; an entry's translations share its id."""

    value: str
    description: str = ""
    id: str | None = None  # the CVE_ID, which files before EAF 2.8 lack
    language: str | None = None
    attributes: Attributes = ()


@dataclass(frozen=True)
class Vocabulary:
    name: str
    terms: tuple[Term, ...] = ()
    url: str | None = None  # of the .ecv, for an external vocabulary
    description: str = ""

    @cached_property
    def _folded(self) -> list[tuple[str, str, Term]]:
        return [(fold(term.value), fold(term.description), term) for term in self.terms if term.value]

    @cached_property
    def _by_value(self) -> dict[str, list[Term]]:
        terms: dict[str, list[Term]] = {}
        for term in self.terms:
            terms.setdefault(unicodedata.normalize("NFC", term.value), []).append(term)
        return terms

    @cached_property
    def languages(self) -> tuple[str | None, ...]:
        return tuple(dict.fromkeys(term.language for term in self.terms))

    def find(self, value: str, language: str | None = None, prefer_id: str | None = None) -> Term | None:
        """The term spelt exactly so. Among homonyms, the one with `prefer_id`, then one in `language`."""
        terms = self._by_value.get(unicodedata.normalize("NFC", value), []) if value else []
        return min(terms, key=lambda term: (term.id != prefer_id, term.language != language), default=None)

    def complete(self, typed: str, language: str | None = None, limit: int = 50) -> list[Term]:
        """Terms equal to the text, then starting with it, containing it, and described by it; one an entry."""
        wanted = fold(typed.strip())
        if language not in self.languages:
            language = self.languages[0] if self.languages else None
        ranked = [
            (0 if value == wanted else 1 if value.startswith(wanted) else 2 if wanted in value else 3, term)
            for value, description, term in self._folded
            if wanted in value or wanted in description
        ]
        ranked.sort(key=lambda match: (match[0], match[1].language != language))
        found: dict[str, Term] = {}
        for _, term in ranked:
            if len(found) == limit:
                break
            found.setdefault(term.id or term.value, term)
        return list(found.values())

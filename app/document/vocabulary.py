"""Controlled vocabularies, and completion that ignores case and accents."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from app.document.records import Attributes

_LIGATURES = str.maketrans({"œ": "oe", "æ": "ae", "’": "'"})


def fold(text: str) -> str:
    """The text without case or accents, for comparing."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_LIGATURES)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def composed(text: str) -> str:
    """With each accent joined to its letter: texts that look alike may not be, coming from different systems."""
    return unicodedata.normalize("NFC", text)


class Term(NamedTuple):
    """One entry in one language; an entry's translations share its id."""

    value: str
    description: str = ""
    id: str | None = None  # the CVE_ID, which files before EAF 2.8 lack
    language: str | None = None
    attributes: Attributes = ()


def new_entry_id(vocabulary: str, value: str, taken: Container[str | None]) -> str:
    """Made from the value, so that two documents which add the same entry agree."""
    digests = (hashlib.sha256(f"{vocabulary}\n{value}{' ' * attempt}".encode()).hexdigest() for attempt in count())
    return next(entry_id for digest in digests if (entry_id := f"cveid_{digest[:16]}") not in taken)


@dataclass(frozen=True)
class Vocabulary:
    name: str
    terms: tuple[Term, ...] = ()
    url: str | None = None  # of the .ecv, for an external vocabulary
    descriptions: tuple[tuple[str | None, str], ...] = ()  # language and text, which may be empty

    @cached_property
    def _folded(self) -> list[tuple[str, str, Term]]:
        return [(fold(term.value), fold(term.description), term) for term in self.terms if term.value]

    @cached_property
    def _by_value(self) -> dict[str, list[Term]]:
        terms: dict[str, list[Term]] = {}
        for term in self.terms:
            terms.setdefault(composed(term.value), []).append(term)
        return terms

    @cached_property
    def languages(self) -> tuple[str | None, ...]:
        """The main one first. None stands for the only language of a vocabulary that names none."""
        described = (language for language, _ in self.descriptions)
        return tuple(dict.fromkeys([*described, *(term.language for term in self.terms)]))

    @cached_property
    def identified(self) -> "Vocabulary":
        """The same, with an id of its own for each entry. The ids that it gives are the same at every call."""
        taken = {term.id for term in self.terms}
        seen: set[tuple[str | None, str | None]] = set()
        renumbered: dict[str, str] = {}
        terms = []
        for term in self.terms:
            entry_id = renumbered.get(term.id, term.id) if term.id else None
            if entry_id is None or (entry_id, term.language) in seen:
                taken.add(entry_id := new_entry_id(self.name, term.value, taken))
                renumbered[term.id or ""] = entry_id
            seen.add((entry_id, term.language))
            terms.append(term._replace(id=entry_id))
        return replace(self, terms=tuple(terms))

    @cached_property
    def entries(self) -> dict[str, tuple[Term, ...]]:
        """The terms of each entry, by the ids of `identified`."""
        entries: dict[str, tuple[Term, ...]] = {}
        for term in self.identified.terms:
            entries[term.id or ""] = (*entries.get(term.id or "", ()), term)
        return entries

    @property
    def repeats(self) -> Counter[tuple[str | None, str]]:
        """For each language and value, how many entries have it after the first. ELAN drops those entries."""
        uses = Counter((term.language, term.value) for term in self.terms if term.value)
        return uses - Counter(uses.keys())

    def find(self, value: str, language: str | None = None, prefer_id: str | None = None) -> Term | None:
        """The term spelt exactly so. Among homonyms, the one with `prefer_id`, then one in `language`."""
        terms = self._by_value.get(composed(value), []) if value else []
        return min(terms, key=lambda term: (term.id != prefer_id, term.language != language), default=None)

    def in_language(self, term: Term, language: str | None) -> Term:
        """The same entry as a tier of this language writes it."""
        language = language if language in self.languages else self.languages[0]
        return next(
            (each for each in self.entries.get(term.id or "", ()) if each.language == language and each.value), term
        )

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

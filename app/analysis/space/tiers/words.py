"""The values on the space's tiers. They are part of the file format, so they do not come from the translations."""

from __future__ import annotations

import re
from enum import StrEnum
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from app.document import Vocabulary, fold
from app.document.vocabulary import Term, composed
from resources.messages import LANGUAGES
from signing_space.entities import Function, ReferentType
from signing_space.geometry import Grid, Point, cell_name, clamp_point
from signing_space.operations import Kind

Member = TypeVar("Member", bound=StrEnum)

_NO_FUNCTION = ("none", "aucune")
_HOMONYM = re.compile(r" #\d+$")
_NUMBER = r"\s*([-+]?\d{0,4}\.?\d{1,12})\s*"
_LOCUS = re.compile(
    rf"(?:(?P<owner>.*\S)\s*:)?\s*(?P<cell>\d{{1,3}}\.\d{{1,3}}\.(?:\d{{1,3}}|\?))?\s*(?:\({_NUMBER},{_NUMBER},{_NUMBER}\))?"
)


class Words(Generic[Member]):
    """A closed list of values, each in English and in French. Either is read, whatever its case and accents."""

    def __init__(self, spellings: dict[Member, tuple[str, str]]) -> None:
        self._spellings = spellings
        self._meanings = {fold(word): member for member, words in spellings.items() for word in (member, *words)}

    def meanings(self, vocabulary: Vocabulary | None = None) -> dict[str, Member]:
        """By folded word. A team may respell the vocabulary's entries, whose ids still say what they mean."""
        members = {_entry_id(member): member for member in self._spellings}
        terms = vocabulary.terms if vocabulary else ()
        return self._meanings | {fold(term.value): members[term.id] for term in terms if term.id in members}

    def spellings(self, language: str, vocabulary: Vocabulary | None = None) -> dict[Member, str]:
        own = {term.id: term.value for term in reversed(vocabulary.terms if vocabulary else ()) if term.value}
        column = LANGUAGES.index(language)
        return {member: own.get(_entry_id(member), words[column]) for member, words in self._spellings.items()}

    def terms(self, language: str) -> tuple[Term, ...]:
        return tuple(Term(word, id=_entry_id(member)) for member, word in self.spellings(language).items())


def _entry_id(member: StrEnum) -> str:
    return f"cveid_space_{member.value}"


OPERATIONS = Words(
    {
        Kind.CREATE: ("create", "création"),
        Kind.ACTIVATE: ("activate", "activation"),
        Kind.MOVE: ("move", "déplacement"),
        Kind.RETYPE: ("retype", "nouveau type"),
        Kind.LINK: ("link", "lien"),
        Kind.UNLINK: ("unlink", "lien retiré"),
        Kind.DEACTIVATE: ("deactivate", "désactivation"),
        Kind.SHIFT: ("role shift", "transfert personnel"),
        Kind.UNSHIFT: ("end of role shift", "fin du transfert personnel"),
    }
)
TYPES = Words(
    {
        ReferentType.UNKNOWN: ("unknown", "inconnu"),
        ReferentType.DATE: ("date", "date"),
        ReferentType.PLACE: ("place", "lieu"),
        ReferentType.OBJECT: ("object", "objet"),
        ReferentType.ANIMATE: ("animate", "animé"),
        ReferentType.PERSON: ("person", "personne"),
        ReferentType.ACTION: ("action", "action"),
        ReferentType.SELF_ACTION: ("self-reflexive action", "action autoréflexive"),
    }
)
FUNCTIONS = Words(
    {
        Function.ACTANT: ("actant", "actant"),
        Function.LOCATIVE: ("locative", "locatif"),
        Function.TEMPORAL: ("temporal", "temporel"),
    }
)


@lru_cache(maxsize=16384)
def tidy(text: str) -> str:
    return " ".join(composed(text).split())


def spell_functions(functions: tuple[Function, ...] | None, language: str) -> str:
    """None, for those usual for the type, is not written."""
    if functions is None:
        return ""
    return (
        ", ".join(map(FUNCTIONS.spellings(language).__getitem__, functions)) or _NO_FUNCTION[LANGUAGES.index(language)]
    )


def read_functions(text: str) -> tuple[Function, ...] | None:
    """None if it is not a list of functions."""
    words, meanings = re.findall(r"\w+", fold(text)), FUNCTIONS.meanings()
    if fold(text) in _NO_FUNCTION:
        return ()
    return tuple(meanings[word] for word in words) if words and meanings.keys() >= set(words) else None


def distinct_name(label: str, taken: set[str]) -> str:
    """On the tiers a referent is known by its name alone, so homonyms are numbered."""
    name, number = tidy(label), 1
    if _HOMONYM.search(name):
        name += " #1"
    while name in taken:
        number += 1
        name = f"{tidy(label)} #{number}"
    return name


def label_of(name: str) -> str:
    return _HOMONYM.sub("", name) if "#" in name else name


class Place(NamedTuple):
    owner: str  # whose space it is; empty for the performer's
    point: Point
    depth_seen: bool


def spell_locus(place: Place, grid: Grid) -> str:
    x, y, z = (round(value, 4) + 0.0 for value in place.point)
    text = f"{cell_name(grid.cell_at((x, y, z)), place.depth_seen)} ({x:g}, {y:g}, {z:g})"
    return f"{place.owner}: {text}" if place.owner else text


def read_locus(text: str, grid: Grid) -> Place | None:
    """The box is what people edit, so it prevails over a point that lies outside it."""
    if not (found := _LOCUS.fullmatch(text)):
        return None
    owner, box, x, y, z = found.groups("")
    point = (float(x), float(y), float(z)) if x else None
    if not box:
        return Place(owner, clamp_point(point), True) if point else None
    depth_seen, held = not box.endswith("?"), grid.cell_at(point) if point else None
    guess = held[2] if held else grid.layers // 2
    column, row, layer = (guess if part == "?" else int(part) - 1 for part in box.split("."))
    if (cell := (column, row, layer)) != grid.clamp(cell):
        return None
    return Place(owner, point if point and held == cell else grid.centre(cell), depth_seen)

"""The grid, the fading time and the seats, as entries of a vocabulary: ELAN keeps it, and Shift All leaves it alone."""

from __future__ import annotations

import re
from dataclasses import replace

from app.analysis.signers.signer import Signer
from app.analysis.space.tiers.words import tidy
from app.document import Document, Vocabulary
from app.document.edits.vocabularies import set_vocabulary
from app.document.vocabulary import Term
from resources.messages import LANGUAGES, tr_in, tr_later
from signing_space.geometry import Grid
from signing_space.operations import Settings, SpaceRefused

SETTINGS = "signloom-space-settings"
_NUMBERED = tr_later("Signer {number}")


class Seats:
    """Tiers and loci name people, while the .signloom, which may be gone, knows them by keys."""

    def __init__(self, roster: list[Signer], written: dict[str, str]) -> None:
        """`written` is the settings' names, by the keys that the signers had then."""
        self._roster = {each.key: tidy(each.name) for each in roster}
        self._by_name = {name: key for key, name in self._roster.items() if name and not _number_in(name)}
        self.written: dict[str, str] = {}  # by today's keys, in the order of the seats
        claimed = {self._by_name[name] for name in written.values() if name in self._by_name}
        for former, name in written.items():
            key = self._by_name.get(name) or (self._new_key(*written) if former in claimed else former)
            self.written[key] = name
        self._by_name = {name: key for key, name in self.written.items() if name} | self._by_name
        self._names = {key: name for key, name in self.written.items() if not _number_in(name)}

    def key_of(self, name: str) -> str | None:
        numbered = _number_in(name)
        return self._by_name.get(name) or (numbered if numbered in self.written.keys() | self._roster else None)

    def seat(self, participant: str, former: str | None, taken: set[str]) -> str:
        """The signer of a lane. A name that nobody has goes to who had the lane, else to a seat that has none."""
        if key := self.key_of(participant):
            return key
        keys = [*self.written, *self._roster]
        if not participant:
            return former or keys[0]
        free = (key for key in self.written or self._roster if key not in taken)
        key = former or next(free, None) or self._new_key()
        self._by_name[participant] = key
        self._names[key] = "" if _number_in(participant) else participant
        return key

    def named(self, settings: Settings) -> Settings:
        """With a seat for everyone, and their names of today."""
        signers = tuple(dict.fromkeys([*(self.written or settings.signers), *self._roster, *self._names]))
        today = {key: name for name, key in self._by_name.items() if self._roster.get(key) == name}
        names = dict(() if self.written else settings.names) | self._names | today
        return replace(settings, signers=signers, names=tuple((key, names[key]) for key in signers if names.get(key)))

    def _new_key(self, *more: str) -> str:
        keys = [*self._roster, *self.written, *self._by_name.values(), *more]
        return str(max((int(key) for key in keys if key.isdecimal()), default=0) + 1)


def participants(settings: Settings, language: str) -> dict[str, str]:
    """How the .eaf names each signer. Someone who signs alone needs no name."""
    numbered = tr_in(language, _NUMBERED) if len(settings.signers) > 1 else ""
    return {key: tidy(dict(settings.names).get(key) or numbered.format(number=key)) for key in settings.signers}


def read_settings(document: Document, settings: Settings) -> tuple[Settings, dict[str, str], list[str]]:
    """`settings` as the vocabulary amends them, its signers' names by key, and the entries that cannot be read."""
    vocabulary, names, unread = document.vocabulary(SETTINGS), {}, []
    for entry in dict.fromkeys(tidy(term.value) for term in (vocabulary.terms if vocabulary else ()) if term.value):
        name, _, value = map(str.strip, entry.partition("="))
        try:
            if name.startswith("signer "):
                names[name.removeprefix("signer ")] = value
            else:
                settings = _amended(settings, name, value)
        except (SpaceRefused, ValueError, OverflowError):
            unread.append(entry)
    return settings, names, unread


def write_settings(document: Document, settings: Settings, names: dict[str, str]) -> None:
    entries = {
        "grid": " x ".join(map(str, settings.grid.shape)),
        "fading": f"{settings.fade_ms / 1000:.10g} s",
        "seating": settings.seating,
        **{f"signer {key}": name for key, name in names.items()},
    }
    vocabulary = document.vocabulary(SETTINGS) or Vocabulary(SETTINGS)
    terms = tuple(
        Term(f"{name} = {value}".strip(), id=f"cveid_space_{name.replace(' ', '_')}") for name, value in entries.items()
    )
    if [term.value for term in terms] != [term.value for term in vocabulary.terms]:
        set_vocabulary(document, replace(vocabulary, terms=terms))


def _amended(settings: Settings, name: str, value: str) -> Settings:
    if name == "grid":
        columns, rows, layers = map(int, re.split("[xX×]", value))
        return replace(settings, grid=Grid(columns, rows, layers))
    if name == "fading":
        return replace(settings, fade_ms=round(1000 * float(value.removesuffix("s").replace(",", "."))))
    if name == "seating":
        return replace(settings, seating=value)
    raise ValueError(name)


def _number_in(name: str) -> str | None:
    """The key in a name that only numbers a signer, in any language."""
    number = name.rpartition(" ")[2]
    is_numbered = number.isdecimal() and any(tr_in(code, _NUMBERED).format(number=number) == name for code in LANGUAGES)
    return number if is_numbered else None

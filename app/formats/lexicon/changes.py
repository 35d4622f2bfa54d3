"""One change of a lexicon, and its file. It states facts and examples, and retracts earlier ones by their ids."""

from __future__ import annotations

import json
import secrets
import time
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.formats.io.atomic import atomic_path
from app.formats.io.text import located
from resources.messages import UserError, tr

VERSION_KEY, VERSION = "signloom_lexicon", 1
TEXT_COLUMNS = ("source", "tier", "gloss", "signer", "video")
DOMINANT_HANDS: tuple[Literal["right", "left"] | None, ...] = (None, "right", "left")
EXAMPLE = np.dtype(
    [
        ("id", "<i8"),
        *((name, "<i4") for name in TEXT_COLUMNS),
        *((name, "<i8") for name in ("start", "end", "origin")),
        *((name, "<i2") for name in ("turn", "track", "dominant")),
        ("box", "<i4", 4),
        ("described", "?"),
    ]
)
_CHANGE, _EXAMPLES, _DESCRIPTIONS = "change.json", "examples.npy", "descriptions.npy"
_DAMAGE = (EOFError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, RuntimeError, MemoryError)

Description = NDArray[Any]


class NewerLexicon(UserError):
    def __init__(self, path: Path) -> None:
        super().__init__(located(path, tr("this lexicon comes from a newer Signloom; update Signloom to use it")))


class DamagedChange(Exception):
    """Or one that is still being copied: nothing tells them apart."""


class Fact(NamedTuple):
    id: int
    time: int  # in milliseconds since 1970; it only decides between values of which one can hold
    subject: str  # an entry's key, or a source
    key: str
    value: str


class Example(NamedTuple):
    """One production of a sign. Paths are relative to the lexicon's folder where they can be."""

    source: str  # a document, or a dictionary video
    tier: str  # empty for a dictionary video
    gloss: str
    signer: str
    video: str
    start: int  # in the source's time
    end: int
    origin: int = 0  # what to add to get the video's time
    turn: int = 0
    track: int = 0
    dominant: int = 0  # among DOMINANT_HANDS
    box: tuple[int, ...] = (0, 0, 0, 0)  # around the signer; zeros for the whole picture


@dataclass
class LexiconChange:
    facts: list[Fact] = field(default_factory=list)
    retracted: list[int] = field(default_factory=list)
    rows: NDArray[Any] = field(default_factory=lambda: np.empty(0, EXAMPLE))
    texts: list[str] = field(default_factory=list)  # what the rows' text columns number
    descriptions: NDArray[Any] = field(default_factory=lambda: np.empty((0, 0), np.int8))  # one for each row
    descriptor: int = 0  # the version of the descriptions
    replaces: list[str] = field(default_factory=list)  # the files whose whole content it repeats

    def __bool__(self) -> bool:
        return bool(self.facts or self.retracted or len(self.rows))

    @property
    def ids(self) -> list[int]:
        return [*(fact.id for fact in self.facts), *self.rows["id"].tolist()]


def new_id() -> int:
    return secrets.randbits(63)


def new_fact(subject: str, key: str, value: str, after: int = 0) -> Fact:
    """Later than `after`, even if the clock of whoever stated that is ahead."""
    return Fact(new_id(), max(time.time_ns() // 1_000_000, after + 1), subject, key, value)


def example_at(row: Any, texts: Sequence[str]) -> Example:
    _, source, tier, gloss, signer, video, start, end, origin, turn, track, dominant, box, _ = row.item()
    named = texts[source], texts[tier], texts[gloss], texts[signer], texts[video]
    return Example(*named, start, end, origin, turn, track, dominant, tuple(box.tolist()))


def stating(examples: Iterable[tuple[Example, Description | None]], descriptor: int) -> LexiconChange:
    pairs = list(examples)
    numbers: dict[str, int] = {}
    rows = [
        (new_id(), *(numbers.setdefault(text, len(numbers)) for text in each[:5]), *each[5:], description is not None)
        for each, description in pairs
    ]
    sample = next((each for _, each in pairs if each is not None), np.empty(0, np.int8))
    descriptions = np.zeros((len(pairs), len(sample)), sample.dtype)
    for number, (_, description) in enumerate(pairs):
        if description is not None:
            descriptions[number] = description
    return LexiconChange([], [], np.array(rows, EXAMPLE), list(numbers), descriptions, descriptor if len(sample) else 0)


def pooled_rows(changes: Sequence[LexiconChange]) -> tuple[NDArray[Any], list[str]]:
    """Their rows end to end, numbering one list of texts."""
    numbers: dict[str, int] = {}
    rows, first = np.concatenate([np.empty(0, EXAMPLE), *(change.rows for change in changes)]), 0
    for change in changes:
        renumbered = np.array([numbers.setdefault(text, len(numbers)) for text in change.texts], np.int32)
        for column in TEXT_COLUMNS if len(change.rows) else ():
            rows[column][first : first + len(change.rows)] = renumbered[change.rows[column]]
        first += len(change.rows)
    return rows, list(numbers)


def joined(changes: Sequence[LexiconChange]) -> LexiconChange:
    """One change with the effect of all. Those that have descriptions must have the same descriptor."""
    retracted = list(dict.fromkeys(each for change in changes for each in change.retracted))
    rows, texts = pooled_rows(changes)
    sample = next((change for change in changes if change.descriptor), LexiconChange())
    blank = sample.descriptions[:0]
    parts = (
        change.descriptions if change.descriptor else np.zeros((len(change.rows), blank.shape[1]), blank.dtype)
        for change in changes
    )
    kept = ~np.isin(rows["id"], retracted)
    facts = list(dict.fromkeys(fact for change in changes for fact in change.facts))
    return LexiconChange(facts, retracted, rows[kept], texts, np.concatenate([blank, *parts])[kept], sample.descriptor)


def write_change(change: LexiconChange, path: Path) -> None:
    stated = {name: getattr(change, name) for name in ("facts", "retracted", "texts", "descriptor", "replaces")}
    with atomic_path(path) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        archive.writestr(_CHANGE, json.dumps({VERSION_KEY: VERSION, **stated}), zipfile.ZIP_DEFLATED)
        for name, array in ((_EXAMPLES, change.rows), (_DESCRIPTIONS, change.descriptions)):
            with archive.open(name, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_change(path: Path, with_examples: bool = True) -> LexiconChange:
    """Raises DamagedChange, NewerLexicon or OSError."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                stated = json.loads(archive.read(_CHANGE))
                if stated[VERSION_KEY] > VERSION:
                    raise NewerLexicon(path)
                change = LexiconChange(
                    [Fact(int(a), int(b), str(c), str(d), str(e)) for a, b, c, d, e in stated["facts"]],
                    list(map(int, stated["retracted"])),
                    texts=list(map(str, stated["texts"])),
                    descriptor=int(stated["descriptor"]),
                    replaces=list(map(str, stated["replaces"])),
                )
                if with_examples:
                    change.rows, change.descriptions = (_array(archive, name) for name in (_EXAMPLES, _DESCRIPTIONS))
                    _check_examples(change)
        except (OSError, *_DAMAGE) as error:  # a wrong offset makes zipfile seek before the start
            raise DamagedChange from error
    return change


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(name) as member:
        array: NDArray[Any] = np.lib.format.read_array(member, allow_pickle=False)
        if member.read():  # reaching the end is what checks the CRC
            raise ValueError(name)
        return array


def _check_examples(change: LexiconChange) -> None:
    rows = change.rows
    is_whole = rows.dtype == EXAMPLE and change.descriptions.ndim == 2 and rows.shape == change.descriptions.shape[:1]
    if not is_whole or any(((rows[each] < 0) | (rows[each] >= len(change.texts))).any() for each in TEXT_COLUMNS):
        raise ValueError(_EXAMPLES)

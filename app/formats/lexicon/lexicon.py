"""What some changes add up to. It is never altered, so any thread may read it."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.document.vocabulary import composed
from app.formats.lexicon.changes import Description, Example, Fact, LexiconChange, example_at, pooled_rows
from app.formats.lexicon.entries import SOURCE, Entry, by_time, entries_from, tidy

Numbers = NDArray[np.intp]


class Source(NamedTuple):
    """What a document or a dictionary video was when its examples were taken."""

    tiers: tuple[str, ...] = ()
    modified: int = 0  # in milliseconds since 1970
    size: int = 0


class Lexicon:
    """Examples are known by their numbers, which hold only within one Lexicon."""

    def __init__(self, path: Path, changes: Sequence[LexiconChange] = ()) -> None:
        self.path, self.changes = path, list(changes)
        self._files: dict[str, Path] = {}
        retracted = {each for change in changes for each in change.retracted}
        self.facts = sorted({f for change in changes for f in change.facts if f.id not in retracted}, key=by_time)
        self._stated, self.texts = pooled_rows(changes)
        self._firsts = np.cumsum([0, *(len(change.rows) for change in changes)])
        descriptors = np.repeat([change.descriptor for change in changes], np.diff(self._firsts)).astype(int)
        descriptors *= self._stated["described"]
        standing = np.flatnonzero(~np.isin(self._stated["id"], np.fromiter(retracted, np.int64)))
        self._standing, self._twin_of, self._places = _without_twins(self._stated, standing, descriptors)
        self.rows = self._stated[self._places]
        self.descriptors: NDArray[Any] = descriptors[self._places]  # of each example; 0: it has no description

    @cached_property
    def entries(self) -> list[Entry]:
        return entries_from(self.facts, (self.texts[each] for each in np.unique(self.rows["gloss"]).tolist()))

    @cached_property
    def entry_of(self) -> Numbers:
        """Each example's entry, by its rank."""
        ranks: Numbers = np.array([self._ranks.get(text, -1) for text in self.texts], np.intp)[self.rows["gloss"]]
        return ranks

    @property
    def name(self) -> str:
        return composed(self.path.stem)

    def with_changes(self, *changes: LexiconChange) -> Lexicon:
        return Lexicon(self.path, [*self.changes, *changes]) if any(changes) else self

    def rank_of(self, gloss: str) -> int | None:
        """Its entry's place in `entries`, by its present gloss or a former one."""
        return self._ranks.get(tidy(gloss))

    def entry(self, gloss: str) -> Entry | None:
        return None if (rank := self.rank_of(gloss)) is None else self.entries[rank]

    @cached_property
    def counts(self) -> Numbers:
        """How many examples each entry has."""
        return np.bincount(self.entry_of, minlength=len(self.entries))

    @cached_property
    def showpieces(self) -> list[int]:
        """For each entry the number of an example to show, a dictionary video if it has one; -1 if it has none."""
        no_text = self._text_numbers.get("", -1)
        order = np.lexsort([self.descriptors == 0, self.rows["video"] == no_text, self.rows["tier"] != no_text])
        numbers, (entries, firsts) = np.full(len(self.entries), -1), np.unique(self.entry_of[order], return_index=True)
        numbers[entries] = order[firsts]
        return list(numbers.tolist())

    @cached_property
    def field_names(self) -> list[str]:
        return list(dict.fromkeys(name for entry in self.entries for name in entry.fields))

    @property
    def latest(self) -> int:
        return self.facts[-1].time if self.facts else 0

    def example(self, number: int) -> Example:
        return example_at(self.rows[number], self.texts)

    def examples_of(self, gloss: str) -> Numbers:
        return np.flatnonzero(self.entry_of == self.rank_of(gloss))

    def examples_with(self, column: str, text: str) -> Numbers:
        return np.flatnonzero(self.rows[column] == self._text_numbers.get(text, -1))

    def ids_of(self, numbers: Iterable[int]) -> list[int]:
        """What to retract to be rid of these examples: two people may each have stated the same one."""
        ids: list[int] = self._stated["id"][self._standing[np.isin(self._twin_of, list(numbers))]].tolist()
        return ids

    def descriptions(self, numbers: Numbers) -> NDArray[Any]:
        """Of some examples that all have the same descriptor. There must be at least one."""
        places = self._places[numbers]
        owners = np.searchsorted(self._firsts, places, side="right") - 1
        sample = self.changes[owners[0]].descriptions
        gathered = np.empty((len(places), sample.shape[1]), sample.dtype)
        for owner in np.unique(owners):
            own = np.flatnonzero(owners == owner)
            gathered[own] = self.changes[owner].descriptions[places[own] - self._firsts[owner]]
        return gathered

    def description(self, number: int, descriptor: int) -> Description | None:
        if self.descriptors[number] != descriptor:
            return None
        owner = int(np.searchsorted(self._firsts, self._places[number], side="right")) - 1
        return np.asarray(self.changes[owner].descriptions[self._places[number] - self._firsts[owner]])

    @cached_property
    def source_facts(self) -> dict[str, list[Fact]]:
        by_source: dict[str, list[Fact]] = {}
        for fact in self.facts:
            if fact.key == SOURCE:
                by_source.setdefault(fact.subject, []).append(fact)
        return by_source

    def source(self, address: str) -> Source | None:
        with suppress(KeyError, ValueError, TypeError):
            stated = json.loads(self.source_facts[address][-1].value)
            return Source(tuple(stated["tiers"]), int(stated["modified"]), int(stated["size"]))
        return None

    @cached_property
    def tier_names(self) -> set[str]:
        """Those that hold glosses in any of its documents."""
        return {name for each in self.source_facts if (source := self.source(each)) for name in source.tiers}

    def address_of(self, file: Path) -> str:
        """Relative, so that the corpus can move, and be mounted otherwise on each machine."""
        try:
            return composed(Path(os.path.relpath(file, self.path)).as_posix())
        except ValueError:  # on another drive
            return composed(Path(os.path.abspath(file)).as_posix())

    def file_at(self, address: str) -> Path:
        if address not in self._files:
            self._files[address] = Path(os.path.normpath(self.path / address))
        return self._files[address]

    @cached_property
    def _ranks(self) -> dict[str, int]:
        ranks = {former: rank for rank, entry in enumerate(self.entries) for former in entry.former_glosses}
        return ranks | {entry.gloss: rank for rank, entry in enumerate(self.entries)}

    @cached_property
    def _text_numbers(self) -> dict[str, int]:
        return {text: number for number, text in enumerate(self.texts)}


def _without_twins(rows: NDArray[Any], standing: Numbers, descriptors: NDArray[Any]) -> tuple[Numbers, ...]:
    """The standing rows in order, the example that each of them is, and each example's best described row."""
    columns = [rows[name][standing] for name in ("gloss", "tier", "end", "start", "source")]
    order = np.lexsort([rows["id"][standing], -descriptors[standing], *columns])
    is_first = np.ones(len(order), bool)
    is_first[1:] = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    return standing[order], np.cumsum(is_first) - 1, standing[order[is_first]]

"""Rebuilds the space from its tiers. The copy in the .signloom only gives ids, and stands in for what is unreadable."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import count
from typing import Any, NamedTuple

from app.analysis.signers.roster import signers_of
from app.analysis.space.tiers.lanes import DETAILS, Field, Lane, find_lanes
from app.analysis.space.tiers.rows import Legend, Row, RowReader
from app.analysis.space.tiers.settings import SETTINGS, Seats, read_settings
from app.analysis.space.tiers.words import OPERATIONS, TYPES, distinct_name, label_of, tidy
from app.document import Document, fold
from app.formats.exchange.text_numbers import format_clock
from resources.messages import language, tr
from signing_space.operations import Kind, Operation, Space

_MOST_GUESSES = 20  # of what a mistyped name was meant to be, since each compares it with every name


class Problem(NamedTuple):
    """A value that the space cannot be built from. It stays on its tier as it was typed."""

    text: str
    sign: str = ""  # the annotation above it


@dataclass
class SpaceReading:
    space: Space
    stored: Space  # the copy in the .signloom
    lanes: dict[str, Lane] = field(default_factory=dict)
    lanes_by_signer: dict[str, list[str]] = field(default_factory=dict)  # those of the first format included
    referents: dict[str, str] = field(default_factory=dict)  # by entity, its name on the tiers
    participants: dict[str, str] = field(default_factory=dict)  # by signer, their name in the .eaf
    problems: list[Problem] = field(default_factory=list)
    understood: dict[str, tuple[Any, Operation]] = field(default_factory=dict)  # by row: what it was read from, and as
    context: Any = None  # what else those depend on

    @property
    def tiers(self) -> set[str]:
        dependent = {name for lane in self.lanes.values() for name in lane.tiers.values()}
        return dependent.union(*self.lanes_by_signer.values())

    @property
    def is_all_on_tiers(self) -> bool:
        return all(op.row for op in self.space.operations)


def read_space(document: Document, copy: dict[str, Any], earlier: SpaceReading | None) -> SpaceReading:
    """`earlier` only saves time: rows that have not changed are not read again."""
    stored = Space.from_json(copy, earlier.stored if earlier else None) if copy else Space()
    reading = SpaceReading(stored, stored, find_lanes(document))
    settings, written, unread = read_settings(document, stored.settings)
    for entry in unread:
        text = tr("In the vocabulary {name}, the entry “{value}” cannot be read.", name=SETTINGS, value=entry)
        reading.problems.append(Problem(text))
    is_used = any(document.tier(name).annotations for name in reading.lanes)
    seats = Seats(signers_of(document), written if is_used else {})  # a template names another recording's people
    reading.participants = seats.written
    reading.lanes_by_signer = _lanes_by_signer(document, reading, copy.get("tiers", {}), seats)
    kinds = OPERATIONS.meanings(document.vocabulary(Field.OPERATION))
    legend = Legend(settings.grid, kinds, TYPES.meanings(document.vocabulary(Field.TYPE)), seats.key_of)
    settings = seats.named(settings)
    reading.context = settings, seats.written, legend.kinds, legend.types
    known = earlier.understood if earlier and earlier.context == reading.context else {}

    rows = _rows(document, reading)
    kept = _off_the_tiers(document, reading, rows, copy)
    operations = (*kept, *_OperationReader(reading, legend, kept, rows, known))
    signers = {key for op in kept for key in (op.signer, op.frame) if key}
    reading.space = Space(settings, operations).seating(sorted(signers))
    return reading


def _lanes_by_signer(
    document: Document, reading: SpaceReading, stored: dict[str, list[str]], seats: Seats
) -> dict[str, list[str]]:
    former = {name: key for key, names in stored.items() for name in names if document.has_tier(name)}
    annotations = document.store.annotations
    former |= {
        annotations[op.annotation].tier: op.signer for op in reading.stored.operations if op.annotation in annotations
    }
    participants = {name: tidy(document.tier(name).participant) for name in reading.lanes}
    taken = set(filter(None, map(seats.key_of, participants.values())))
    signers = {name: key for name, key in former.items() if name not in reading.lanes}
    for name, participant in participants.items():
        signers[name] = seats.seat(participant, former.get(name), taken)
        taken.add(signers[name])
    lanes: dict[str, list[str]] = {}
    for name, key in signers.items():
        lanes.setdefault(key, []).append(name)
    return lanes


def _rows(document: Document, reading: SpaceReading) -> list[Row]:
    """By time; within a sign, in the order of their tier."""
    stored = {(op.annotation, op.row): op for op in reading.stored.operations}
    annotations, rows = document.store.annotations, []
    for signer, names in reading.lanes_by_signer.items():
        for lane in filter(None, map(reading.lanes.get, names)):
            signs = {each.id for each in document.tier(lane.signs).annotations}
            own = [each for each in document.tier(lane.tiers[Field.OPERATION]).annotations if each.parent in signs]
            columns = [[tidy(each.value) for each in own]]
            for name in map(lane.tiers.get, DETAILS):
                values = {each.parent: tidy(each.value) for each in document.tier(name).annotations} if name else {}
                columns.append([values.get(each.id, "") for each in own])
            rows += [
                Row(each.id, annotations[each.parent or ""], signer, values, stored.get((each.parent, each.id)))
                for each, values in zip(own, zip(*columns, strict=True), strict=True)
            ]
    return sorted(rows, key=lambda row: (row.sign.start, len(row.sign.id), row.sign.id))


def _off_the_tiers(document: Document, reading: SpaceReading, rows: list[Row], copy: dict[str, Any]) -> list[Operation]:
    """What only the .signloom has: the operations of the first format, and those whose whole tier was deleted."""
    annotations, read = document.store.annotations, {row.sign.id for row in rows}
    others = [op for op in reading.stored.operations if op.annotation not in read]
    if not others:
        return []
    # A tier was only renamed if its annotations remain, or if its signer has a lane under a new name.
    shown_on, former = copy.get("shown_on", {}), copy.get("tiers", {})
    standing = {tier for sign, tier in shown_on.items() if sign in annotations} | document.store.tiers.keys()
    for signer, names in former.items():
        if not set(reading.lanes_by_signer.get(signer, ())) <= set(names):
            standing.update(names)
    # Another copy of the .eaf may have the same signs under other ids.
    spans = {(row.signer, row.sign.start, row.sign.end) for row in rows}
    kept = []
    for op in others:
        sign = annotations.get(op.annotation or "")
        if sign is None:
            is_homeless = op.annotation is None or shown_on.get(op.annotation) not in standing
            if is_homeless and (op.signer, op.start_ms, op.end_ms) not in spans:
                kept.append(replace(op, annotation=None, row=None))
        elif not (op.row and sign.tier in reading.lanes):
            is_as_stored = (sign.start, sign.end, None) == (op.start_ms, op.end_ms, op.row)
            kept.append(op if is_as_stored else replace(op, start_ms=sign.start, end_ms=sign.end, row=None))
    return kept


class _OperationReader:
    """Those of the rows. Referents are known there by name, and keep the ids that the .signloom gave them."""

    def __init__(
        self,
        reading: SpaceReading,
        legend: Legend,
        kept: list[Operation],
        rows: list[Row],
        known: dict[str, tuple[Any, Operation]],
    ) -> None:
        self._reading, self._legend, self._rows, self._known = reading, legend, rows, known
        self._kinds = {word: legend.kinds.get(fold(word)) for word in {row.values[0] for row in rows}}
        self._created: dict[str, str] = {}  # entities by name
        self._unknown: dict[str, str] = {}
        self._numbers: Iterator[int] | None = None
        # Annotations are numbered as they are made, so without the .signloom ids come in the same order.
        by_age = sorted(rows, key=lambda row: (len(row.id), row.id))
        new_ids = count(max((op.id for op in reading.stored.operations), default=0) + 1)
        self._ids = {row.id: row.stored.id if row.stored else next(new_ids) for row in by_age}
        names = reading.referents
        for row in by_age:
            if (name := row.values[1]) and name not in self._created and self._kind(row) is Kind.CREATE:
                former = row.stored.entity if row.stored and row.stored.kind is Kind.CREATE else None
                entity = self._created[name] = former if former and former not in names else self._new_entity()
                names[entity] = name
        taken = set(self._created)
        for op in kept:
            if op.kind is Kind.CREATE and op.entity not in names:
                taken.add(name := distinct_name(op.label or op.entity, taken))
                self._created[name], names[op.entity] = op.entity, name

    def __iter__(self) -> Iterator[Operation]:
        understood, created, problems = self._reading.understood, self._created, self._reading.problems
        for row in self._rows:
            source = row, self._ids[row.id], created.get(row.values[1]), created.get(row.values[4])
            known, faults = self._known.get(row.id), len(problems)
            if operation := known[1] if known and known[0] == source else self._read(row):
                if len(problems) == faults:
                    understood[row.id] = source, operation
                yield operation

    def _kind(self, row: Row) -> Kind | None:
        return self._kinds[row.values[0]] or (row.stored.kind if row.stored else None)

    def _read(self, row: Row) -> Operation | None:
        stored, kind = row.stored, self._kind(row)
        if self._kinds[row.values[0]] is None:
            words = OPERATIONS.spellings(language()).values()
            self._report(row, Field.OPERATION, tr("An operation is one of: {values}.", values=", ".join(words)), kind)
        if kind is None or (entity := self._entity(row, Field.REFERENT, stored.entity if stored else None)) is None:
            return None
        reader = RowReader(row, self._legend)
        fields = reader.fields(kind)
        for faulty, cause in reader.faults:
            self._report(row, faulty, cause)
        if kind is Kind.CREATE:
            fields["label"] = label_of(row.values[1]) or (stored.label if stored else "")
        if kind in (Kind.LINK, Kind.UNLINK):
            fields["target"] = self._entity(row, Field.TARGET, stored.target if stored else None)
        sign, proposal = row.sign, stored.proposal if stored else None
        fields |= {"id": self._ids[row.id], "annotation": sign.id, "row": row.id, "proposal": proposal}
        operation = Operation(kind, sign.start, sign.end, entity, row.signer, **fields)
        return stored if operation == stored else operation

    def _entity(self, row: Row, column: Field, former: str | None) -> str | None:
        name, names = _value(row, column), self._reading.referents
        if name in self._created:
            return self._created[name]
        if not name:
            self._report(row, column, tr("An entity needs a name."), former)
            return former
        cause = tr("No operation creates this referent.")
        if len(self._reading.problems) < _MOST_GUESSES and (alike := get_close_matches(name, self._created, 1)):
            cause += " " + tr("Is it “{name}”?", name=alike[0])
        is_still_there = former in self._created.values()
        self._report(row, column, cause, is_still_there)
        if is_still_there:
            return former
        if name not in self._unknown:
            self._unknown[name] = former if former and former not in names else self._new_entity()
            names[self._unknown[name]] = name
        return self._unknown[name]

    def _new_entity(self) -> str:
        self._numbers = self._numbers or count(int(self._reading.stored.new_entity_id()[1:]))
        return f"e{next(self._numbers)}"

    def _report(self, row: Row, column: Field, cause: str, stand_in: object = None) -> None:
        lane, value = self._reading.lanes[row.sign.tier], _value(row, column)
        where = {"tier": lane.tiers.get(column, lane.signs), "time": format_clock(row.sign.start)}
        fault = (
            tr("“{tier}”, at {time}: “{value}” cannot be used.", value=value, **where)
            if value
            else tr("“{tier}”, at {time}: a value is missing.", **where)
        )
        remedy = tr("Its earlier value is used.") if stand_in else ""
        self._reading.problems.append(Problem(f"{fault} {cause} {remedy}".strip(), row.sign.id))


def _value(row: Row, column: Field) -> str:
    return row.values[list(Field).index(column)]

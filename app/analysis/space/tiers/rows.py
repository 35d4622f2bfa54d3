"""One operation from the values under it, and the values that spell an operation."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.analysis.space.tiers.lanes import Field
from app.analysis.space.tiers.words import Place, read_functions, read_locus, spell_functions, spell_locus
from app.document import Annotation, fold
from resources.messages import tr
from signing_space.entities import ReferentType
from signing_space.geometry import Grid
from signing_space.operations import Kind, Operation

_TYPED, _PLACED, _LINKED = (Kind.CREATE, Kind.RETYPE), (Kind.CREATE, Kind.MOVE), (Kind.LINK, Kind.UNLINK)


class Row(NamedTuple):
    """An annotation of a tier of operations."""

    id: str
    sign: Annotation
    signer: str
    values: tuple[str, ...]  # in the order of Field
    stored: Operation | None  # what it was when Signloom last wrote it, if the .signloom says


@dataclass
class Legend:
    """What the words of a document's tiers stand for."""

    grid: Grid
    kinds: dict[str, Kind]
    types: dict[str, ReferentType]
    signer_named: Callable[[str], str | None]


class RowReader:
    """A value that cannot be read is noted in `faults`, and the stored operation's stands in for it."""

    def __init__(self, row: Row, legend: Legend) -> None:
        self._row, self._legend = row, legend
        self._values = dict(zip(Field, row.values, strict=True))
        self.faults: list[tuple[Field, str]] = []

    def fields(self, kind: Kind) -> dict[str, Any]:
        """Of an Operation, but for its times and referents."""
        fields: dict[str, Any] = {}
        if kind in _TYPED:
            fields |= self._type()
        if kind in _PLACED:
            is_action = fields.get("type") in (ReferentType.ACTION, ReferentType.SELF_ACTION)
            fields |= self._locus() if self._values[Field.LOCUS] or not is_action else {}
        had_function = kind is Kind.LINK and self._row.stored and self._row.stored.function
        if kind in (*_TYPED, *_LINKED) and (self._values[Field.FUNCTION] or had_function):
            fields |= self._functions(is_link=kind in _LINKED)
        return fields

    def _type(self) -> dict[str, Any]:
        text, stored = self._values[Field.TYPE], self._row.stored
        if (referent := self._legend.types.get(fold(text))) or not (text or (stored and stored.type)):
            return {"type": referent}
        expected = ", ".join(each.label for each in ReferentType)
        return self._fault(Field.TYPE, tr("A type is one of: {values}.", values=expected), "type")

    def _locus(self) -> dict[str, Any]:
        grid, signer = self._legend.grid, self._row.signer
        if (place := read_locus(self._values[Field.LOCUS], grid)) is None:
            cause = tr("A locus is column.row.layer, from 1.1.1 to {last}.", last=".".join(map(str, grid.shape)))
        elif owner := self._legend.signer_named(place.owner) if place.owner else signer:
            return {"point": place.point, "frame": None if owner == signer else owner, "depth_seen": place.depth_seen}
        else:
            cause = tr("No signer is named “{name}”.", name=place.owner)
        return self._fault(Field.LOCUS, cause, "point", "frame", "depth_seen")

    def _functions(self, is_link: bool) -> dict[str, Any]:
        functions = read_functions(self._values[Field.FUNCTION])
        if functions is None or (is_link and len(functions) != 1):
            cause = tr("A function is actant, locative or temporal, and a link has one.")
            return self._fault(Field.FUNCTION, cause, "function" if is_link else "functions")
        return {"function": functions[0]} if is_link else {"functions": functions}

    def _fault(self, field: Field, cause: str, *names: str) -> dict[str, Any]:
        stored = self._row.stored
        self.faults.append((field, f"{cause} {tr('Its earlier value is used.')}" if stored else cause))
        return {name: getattr(stored, name) for name in names} if stored else {}


@dataclass
class Spelling:
    """How a document's tiers write operations."""

    grid: Grid
    language: str
    kinds: dict[Kind, str]
    types: dict[ReferentType, str]
    referents: dict[str, str]  # names by entity
    participants: dict[str, str]  # names by signer

    def values(self, op: Operation) -> dict[Field, str]:
        owner = self.participants.get(op.frame or op.signer, "") if len(self.participants) > 1 else ""
        return {
            Field.OPERATION: self.kinds[op.kind],
            Field.REFERENT: self.referents.get(op.entity, op.entity),
            Field.TYPE: self.types[op.type] if op.type else "",
            Field.LOCUS: spell_locus(Place(owner, op.point, op.depth_seen), self.grid) if op.point else "",
            Field.TARGET: self.referents.get(op.target, op.target) if op.target else "",
            Field.FUNCTION: spell_functions((op.function,) if op.function else op.functions, self.language),
        }

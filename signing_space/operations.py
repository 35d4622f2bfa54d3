"""The timed operations that build a signing space, and the stored form of a whole space."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from resources.messages import UserError, tr
from signing_space.entities import Function, ReferentType
from signing_space.geometry import MAX_DIVISIONS, SECOND_SEATS, Grid, Locus, Point, Pose

FORMAT_VERSION = 1
STORED_VERSION = 2  # of the copy in the .signloom. From 2 on the tiers rule, which an earlier release would not know.


class SpaceRefused(UserError):
    """An operation that the space, as it stands at that time, does not allow."""


class Kind(StrEnum):
    CREATE = "create"
    ACTIVATE = "activate"
    MOVE = "move"
    RETYPE = "retype"
    LINK = "link"
    UNLINK = "unlink"
    DEACTIVATE = "deactivate"
    SHIFT = "role_shift"
    UNSHIFT = "role_shift_end"


@dataclass(frozen=True)
class Operation:
    """It takes effect at `start_ms`; the sign that performs it lasts until `end_ms`."""

    kind: Kind
    start_ms: int
    end_ms: int
    entity: str
    signer: str = "1"  # who performs it
    label: str = ""  # create
    type: ReferentType | None = None  # create, retype
    functions: tuple[Function, ...] | None = None  # create, retype; None: those usual for the type
    point: Point | None = None  # create, move
    frame: str | None = None  # whose frame `point` is in, when not the performer's
    target: str | None = None  # link, unlink
    function: Function | None = None  # link
    id: int = 0  # given by the space
    annotation: str | None = None  # that of its sign
    row: str | None = None  # its own annotation, under that
    proposal: str | None = None  # the accepted proposal that it came from
    depth_seen: bool = True  # create, move

    @property
    def entities(self) -> tuple[str, ...]:
        return (self.entity,) if self.target is None else (self.entity, self.target)

    def to_json(self) -> dict[str, Any]:
        return dict(self._stored)

    @cached_property
    def _stored(self) -> dict[str, Any]:
        return {
            name: value if type(value) in (int, str) else _plain(value)
            for name, value in vars(self).items()
            if value is not None and value != "" and value is not True
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Operation:
        return cls(**{name: _READERS[name](value) for name, value in stored.items() if name in _READERS})


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return value.value if isinstance(value, StrEnum) else round(value, 4) if isinstance(value, float) else value


def _point(stored: list[float]) -> Point:
    x, y, z = map(float, stored)
    return x, y, z


_READERS: dict[str, Any] = {
    "kind": Kind,
    "type": ReferentType,
    "function": Function,
    "functions": lambda names: tuple(map(Function, names)),
    "point": _point,
    "depth_seen": bool,
    **dict.fromkeys(("start_ms", "end_ms", "id"), int),
    **dict.fromkeys(("entity", "signer", "label", "frame", "target", "annotation", "row", "proposal"), str),
}


@dataclass(frozen=True)
class Settings:
    grid: Grid = field(default_factory=Grid)
    fade_ms: int = 30_000  # how long an entity stays present unused; 0: for ever
    signers: tuple[str, ...] = ("1",)
    seating: str = "facing"  # where the second signer is
    names: tuple[tuple[str, str], ...] = ()  # the key and name of each signer who has one

    def __post_init__(self) -> None:
        if not all(1 <= count <= MAX_DIVISIONS for count in self.grid.shape):
            raise SpaceRefused(tr("The grid has from 1 to {most} loci along each axis.", most=MAX_DIVISIONS))
        if self.fade_ms < 0 or not self.signers or self.seating not in SECOND_SEATS:
            raise SpaceRefused(tr("The settings of the signing space are not valid."))

    def name_of(self, signer: str) -> str:
        return dict(self.names).get(signer) or tr("Signer {number}", number=signer)

    def describe(self, locus: Locus, depth_seen: bool = True) -> str:
        """Left and right are those of the signer whose grid it is, so a dialogue names them."""
        words = self.grid.describe(locus.cell, depth_seen)
        if len(self.signers) == 1:
            return words
        return tr("{locus} in {signer}'s space", locus=words, signer=self.name_of(locus.signer))

    def seat(self, signer: str) -> Pose:
        """A signer's frame within the first signer's. Signers after the second sit in a row beside the second."""
        place = self.signers.index(signer) if signer in self.signers else len(self.signers)
        if place == 0:
            return Pose()
        aside = (place - 1) * (-1.2 if self.seating == "left" else 1.2)
        return Pose(x=aside).then(SECOND_SEATS[self.seating])


@dataclass(frozen=True)
class Space:
    """What is stored: the settings, and the operations in the order in which they were entered."""

    settings: Settings = field(default_factory=Settings)
    operations: tuple[Operation, ...] = ()

    def in_time_order(self) -> list[Operation]:
        # Creations come first, so that operations of the same instant can use them whichever was entered first.
        return sorted(self.operations, key=lambda op: (op.start_ms, op.kind is not Kind.CREATE))

    def new_entity_id(self) -> str:
        # Ids that only broken operations still name are skipped: a new entity must not inherit those.
        numbers = [int(name[1:]) for op in self.operations for name in op.entities if name[1:].isdecimal()]
        return f"e{max(numbers, default=0) + 1}"

    def creation_of(self, entity: str) -> Operation | None:
        return next((op for op in self.operations if op.kind is Kind.CREATE and op.entity == entity), None)

    def mentions(self, entity: str) -> list[Operation]:
        return [op for op in self.in_time_order() if entity in op.entities]

    def adding(self, *operations: Operation) -> Space:
        first_id = max((op.id for op in self.operations), default=0) + 1
        numbered = tuple(replace(op, id=first_id + index) for index, op in enumerate(operations))
        named = [signer for op in numbered for signer in (op.signer, op.frame) if signer is not None]
        return replace(self.seating(named), operations=self.operations + numbered)

    def seating(self, signers: Iterable[str]) -> Space:
        """The space with a seat for each of these signers too."""
        seated = tuple(dict.fromkeys([*self.settings.signers, *signers]))
        return replace(self, settings=replace(self.settings, signers=seated))

    def changing(self, *changed: Operation) -> Space:
        by_id = {op.id: op for op in changed}
        return replace(self, operations=tuple(by_id.get(op.id, op) for op in self.operations))

    def without(self, operations: Iterable[Operation]) -> Space:
        removed = {op.id for op in operations}
        return replace(self, operations=tuple(op for op in self.operations if op.id not in removed))

    def to_json(self) -> dict[str, Any]:
        settings = asdict(self.settings) | {"signers": list(self.settings.signers), "names": dict(self.settings.names)}
        return {"version": FORMAT_VERSION, **settings, "operations": [op.to_json() for op in self.operations]}

    @classmethod
    def from_json(cls, stored: dict[str, Any], earlier: Space | None = None) -> Space:
        """The operations that have not changed since `earlier` was read are taken from it, which is quicker."""
        known = {op.id: op for op in earlier.operations} if earlier else {}

        def read(plain: dict[str, Any]) -> Operation:
            same = known.get(plain.get("id", 0))
            return same if same and same._stored == plain else Operation.from_json(plain)

        try:
            if stored["version"] > STORED_VERSION:
                raise SpaceRefused(tr("This signing space was made by a newer Signloom."))
            seats = tuple(stored["signers"]), stored["seating"], tuple(stored.get("names", {}).items())
            settings = Settings(Grid(**stored["grid"]), stored["fade_ms"], *seats)
            return cls(settings, tuple(map(read, stored["operations"])))
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise SpaceRefused(tr("The stored signing space is damaged ({cause}).", cause=error)) from error

"""What a column can hold."""

from dataclasses import dataclass
from enum import StrEnum

from app.formats.exchange.time_units import TimeUnit


class Role(StrEnum):
    """The values are the words of `export --column`."""

    START = "start"
    END = "end"
    DURATION = "duration"
    TIER = "tier"
    VALUE = "value"
    OWN_TIER = "own-tier"  # the values of a tier that is named after the column
    PARTICIPANT = "participant"
    RECORDING = "recording"
    STATUS = "status"
    KIND = "kind"
    CONFIDENCE = "confidence"
    IGNORE = "ignore"


TIME_ROLES = (Role.START, Role.END, Role.DURATION)
REPEATABLE_ROLES = (Role.OWN_TIER, Role.IGNORE)


@dataclass(frozen=True)
class ColumnChoice:
    """What the user says of a column."""

    column: int | str  # its index from 0; or, as typed, its heading or its number from 1
    role: Role
    unit: TimeUnit | None = None


def displaces(role: Role, other: Role) -> bool:
    """Whether giving `role` to one column takes `other` away from another."""
    return (role == other and role not in REPEATABLE_ROLES) or {role, other} == {Role.END, Role.DURATION}

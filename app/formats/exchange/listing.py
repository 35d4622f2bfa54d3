"""Annotations as a flat list: what the exchange formats read and write."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from app.formats.exchange.table import TimeUnit
from app.formats.exchange.text_numbers import MAX_TIME_MS, format_clock
from app.formats.io.text import file_error
from resources.messages import tr

MANUAL, PROPOSED, REJECTED = "manual", "proposed", "rejected"
STATUSES = (MANUAL, "accepted", "edited", PROPOSED, REJECTED)


@dataclass(frozen=True, slots=True)
class Entry:
    tier: str
    start: int
    end: int
    value: str = ""
    status: str = MANUAL
    kind: str = ""
    confidence: float | None = None


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    participants: dict[str, str] = field(default_factory=dict)  # by tier; in order, and with the empty tiers
    notes: list[str] = field(default_factory=list)  # what the user should know about the conversion
    duration: int = 0

    def by_tier(self) -> dict[str, list[Entry]]:
        tiers: dict[str, list[Entry]] = {name: [] for name in self.participants}
        for entry in sorted(self.entries, key=lambda entry: (entry.start, entry.end)):
            tiers.setdefault(entry.tier, []).append(entry)
        return tiers


@dataclass(frozen=True)
class ReadOptions:
    """Answers for files that are ambiguous."""

    encoding: str | None = None
    time_unit: TimeUnit | None = None


def check_times(start: int, end: int, path: Path, line: int) -> None:
    if start < 0 or end > MAX_TIME_MS:
        raise file_error(path, tr("a time is negative or beyond 1,000 hours"), line)
    if end < start:
        cause = tr("the end, {end}, is before the start, {start}", start=format_clock(start), end=format_clock(end))
        raise file_error(path, cause, line)


def without_overlaps(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Entries in time order, dealt into as few lists as it takes for none to overlap. There is always one."""
    lanes: list[list[Entry]] = [[]]
    for entry in entries:
        lane = next((lane for lane in lanes if not lane or lane[-1].end <= entry.start), None)
        if lane is None:
            lanes.append([entry])
        else:
            lane.append(entry)
    return lanes

"""Annotations as a flat list: what the exchange formats read and write."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from app.formats.exchange.layout.roles import ColumnChoice
from app.formats.exchange.text_numbers import MAX_TIME_MS, format_clock
from app.formats.exchange.time_units import TimeUnit
from app.formats.io.text import file_error
from resources.messages import tr, tr_count

MANUAL, PROPOSED, REJECTED = "manual", "proposed", "rejected"
STATUSES = (MANUAL, "accepted", "edited", PROPOSED, REJECTED)


@dataclass(frozen=True, slots=True)
class ListedAnnotation:
    tier: str
    start: int
    end: int
    value: str = ""
    status: str = MANUAL
    kind: str = ""
    confidence: float | None = None


@dataclass
class Listing:
    entries: list[ListedAnnotation] = field(default_factory=list)
    participants: dict[str, str] = field(default_factory=dict)  # by tier; in order, and with the empty tiers
    notes: list[str] = field(default_factory=list)  # what the user should know about the conversion
    duration: int = 0
    remedies: list[str] = field(default_factory=list)  # the fields of ReadOptions that would change what a note says

    def by_tier(self) -> dict[str, list[ListedAnnotation]]:
        tiers: dict[str, list[ListedAnnotation]] = {name: [] for name in self.participants}
        for entry in sorted(self.entries, key=lambda entry: (entry.start, entry.end)):
            tiers.setdefault(entry.tier, []).append(entry)
        return tiers


@dataclass(frozen=True)
class ReadOptions:
    """Answers for files that are ambiguous."""

    encoding: str | None = None
    time_unit: TimeUnit | None = None  # of the columns whose heading gives none
    frame_rate: float | None = None
    sheet: str | None = None
    separator: str | None = None
    header_row: int | None = None  # a line number; 0 says that there is no header
    recording: str | None = None
    column: Sequence[ColumnChoice] = ()


def some(names: Iterable[object], most: int = 12) -> str:
    """A list for a message, which a file with thousands of faults must not flood."""
    texts = [str(name)[:80] for name in names]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else tr("{names} and {count} more", names=shown, count=len(texts) - most)


def unread_lines(lines: Iterable[int]) -> list[str]:
    """The note, if any, that names the lines that gave nothing."""
    numbers = sorted(set(lines))
    note = tr_count(
        "{count} line holds no annotation and was not read: {lines}.",
        "{count} lines hold no annotation and were not read: {lines}.",
        len(numbers),
        lines=some(numbers),
    )
    return [note] if numbers else []


def tier_of(participant: str, tier: str) -> str:
    """The name of one person's share of a tier that several use."""
    return f"{tier} {participant}".strip()


def check_times(start: int, end: int, path: Path, line: int) -> None:
    if start < 0 or end > MAX_TIME_MS:
        raise file_error(path, tr("a time is negative or beyond 1,000 hours"), line)
    if end < start:
        cause = tr("the end, {end}, is before the start, {start}", start=format_clock(start), end=format_clock(end))
        raise file_error(path, cause, line)


def without_overlaps(entries: Iterable[ListedAnnotation]) -> list[list[ListedAnnotation]]:
    """Entries in time order, dealt into as few lists as it takes for none to overlap. There is always one."""
    lanes: list[list[ListedAnnotation]] = [[]]
    for entry in entries:
        lane = next((lane for lane in lanes if not lane or lane[-1].end <= entry.start), None)
        if lane is None:
            lanes.append([entry])
        else:
            lane.append(entry)
    return lanes

"""Praat's TextGrid, long and short. Both hold the same values in the same order; the long one adds labels."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from app.formats.exchange.listing import ListedAnnotation, Listing, ReadOptions, check_times, without_overlaps
from app.formats.exchange.text_numbers import MAX_TIME_MS, format_seconds, parse_number
from app.formats.io.text import file_error, read_text
from resources.messages import UserError, tr, tr_count

POINT_MS = 40
# To Praat an empty interval is a gap, so a space stands for an annotation that has no value yet.
NO_VALUE = " "
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|![^\n]*|\[[^\]\n]{0,20}\]|(<\w+>)|(?<![\w.])([-+]?\.?\d[\d.,eE+-]*)|(")')


class _Values:
    def __init__(self, text: str, path: Path) -> None:
        self.path, self.text, self.line, self._position = path, text, 1, 0
        self._matches = (match for match in _TOKEN.finditer(text) if match.lastindex)

    def _next(self, group: int) -> str:
        if (match := next(self._matches, None)) is None:
            raise file_error(self.path, tr("the TextGrid ends too early"))
        self.line += self.text.count("\n", self._position, match.start())
        self._position = match.start()
        if match.lastindex != group:
            raise self._unexpected(match[0])
        return match[group]

    def _unexpected(self, found: str) -> UserError:
        found = found[:40].split("\n")[0]
        return file_error(self.path, tr("“{value}” is out of place in a TextGrid", value=found), self.line)

    def string(self) -> str:
        return self._next(1).replace('""', '"')

    def flag(self) -> str:
        return self._next(2)

    def time(self) -> int:
        text = self._next(3)
        if (seconds := parse_number(text)) is None or abs(seconds) * 1000 > MAX_TIME_MS:
            raise self._unexpected(text)
        return round(seconds * 1000)

    def count(self) -> int:
        if not (text := self._next(3)).isdecimal() or len(text) > 9:
            raise self._unexpected(text)
        return int(text)

    def expect_end(self) -> None:
        if next(self._matches, None):
            raise file_error(self.path, tr("the TextGrid holds more than its sizes announce"), self.line)


def read_textgrid(path: Path, options: ReadOptions) -> Listing:
    notes: list[str] = []
    text = read_text(path, options.encoding, notes)
    if not (header := re.search(r'"ooTextFile[^"]*"[^"]*"TextGrid"', text[:2000])):
        raise file_error(path, tr("it is not a TextGrid in Praat's long or short text form"))
    values = _Values("\n" * text.count("\n", 0, header.end()) + text[header.end() :], path)
    values.time()
    listing = Listing(notes=notes, duration=values.time(), remedies=["encoding"] if notes else [])
    for number in range(1, values.count() + 1) if values.flag() == "<exists>" else ():
        tier_class, name = values.string(), values.string().strip() or f"{path.stem}-{number}"
        if name in listing.participants:
            name = f"{name}-{number}"
        listing.participants[name] = ""
        values.time(), values.time()
        if tier_class == "IntervalTier":
            listing.entries += _intervals(values, name)
        elif tier_class == "TextTier":
            listing.entries += _points(values, name)
            listing.notes.append(tr("The points of “{tier}” became annotations of {ms} ms.", tier=name, ms=POINT_MS))
        else:
            raise file_error(path, tr("“{value}” is out of place in a TextGrid", value=tier_class[:40]), values.line)
    values.expect_end()
    return listing


def _intervals(values: _Values, tier: str) -> Iterator[ListedAnnotation]:
    for _ in range(values.count()):
        start, end, text = values.time(), values.time(), values.string()
        if text:
            check_times(start, end, values.path, values.line)
            yield ListedAnnotation(tier, start, end, "" if text == NO_VALUE else text)


def _points(values: _Values, tier: str) -> list[ListedAnnotation]:
    points: list[ListedAnnotation] = []
    for _ in range(values.count()):
        time, text = values.time(), values.string()
        check_times(time, time, values.path, values.line)
        if points and points[-1].start < time < points[-1].end:
            points[-1] = replace(points[-1], end=time)
        points.append(ListedAnnotation(tier, time, time + POINT_MS, text))
    return points


def render_textgrid(listing: Listing, short: bool = False, encoding: str = "utf-8") -> bytes:
    """Overlapping annotations go on further tiers; the listing's notes say what could not be written."""
    if instants := sum(entry.end <= entry.start for entry in listing.entries):
        note = tr_count(
            "{count} annotation with no duration was left out.",
            "{count} annotations with no duration were left out.",
            instants,
        )
        listing.notes.append(note)
    tiers = [
        (name if number == 1 else f"{name}-{number}", lane)
        for name, entries in listing.by_tier().items()
        for number, lane in enumerate(without_overlaps(entry for entry in entries if entry.end > entry.start), 1)
    ] or [("1", [])]  # Praat refuses a TextGrid without tiers
    if len(tiers) > max(len(listing.by_tier()), 1):
        listing.notes.append(tr("Annotations that overlap were written on further tiers, numbered from 2."))
    first = min([0, *(entry.start for entry in listing.entries)])
    last = max([1, listing.duration, *(entry.end for entry in listing.entries)])
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', ""]

    def put(depth: int, label: str, value: object = None) -> None:
        if not short:
            lines.append("    " * depth + (label if value is None else f"{label} {value} "))
        elif value is not None:
            lines.append(str(value))

    def put_span(depth: int, start: int, end: int) -> None:
        put(depth, "xmin =", format_seconds(start))
        put(depth, "xmax =", format_seconds(end))

    put_span(0, first, last)
    put(0, "tiers?", "<exists>")
    put(0, "size =", len(tiers))
    put(0, "item []: ")
    for number, (name, entries) in enumerate(tiers, 1):
        intervals = list(_tiled(entries, first, last))
        put(1, f"item [{number}]:")
        put(2, "class =", '"IntervalTier"')
        put(2, "name =", _quoted(name))
        put_span(2, first, last)
        put(2, "intervals: size =", len(intervals))
        for index, (start, end, text) in enumerate(intervals, 1):
            put(2, f"intervals [{index}]:")
            put_span(3, start, end)
            put(3, "text =", _quoted(text))
    return ("\n".join(lines) + "\n").encode(encoding)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _tiled(entries: list[ListedAnnotation], first: int, last: int) -> Iterator[tuple[int, int, str]]:
    """Praat's intervals cover the tier from end to end."""
    reached = first
    for entry in entries:
        if entry.start > reached:
            yield reached, entry.start, ""
        yield entry.start, entry.end, entry.value or NO_VALUE
        reached = entry.end
    if reached < last:
        yield reached, last, ""

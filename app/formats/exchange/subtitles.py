"""SRT and WebVTT. A cue names its tier: as its voice in WebVTT, and in brackets in an SRT of several tiers."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from app.formats.exchange.listing import Entry, Listing, ReadOptions, check_times
from app.formats.exchange.text_numbers import format_clock, parse_clock
from app.formats.io.text import file_error, read_text
from resources.messages import tr

_TIMING = re.compile(r"\s*(-?\d+:[\d:.,]+)\s*--?>\s*(\S*)")
_TIER_PREFIX = re.compile(r"\[([^\n]+?)\](?: |$)")
_VOICE = re.compile(r"<v(?:\.[^\s>]+)?\s+([^>]+)>")
_NOT_A_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)\b")


def _in_time_order(listing: Listing) -> list[Entry]:
    entries = (replace(entry, start=max(entry.start, 0), end=max(entry.end, 0)) for entry in listing.entries)
    return sorted(entries, key=lambda entry: (entry.start, entry.end))


def render_srt(listing: Listing) -> bytes:
    several_tiers = len({entry.tier for entry in listing.entries}) > 1
    cues = []
    for number, entry in enumerate(_in_time_order(listing), 1):
        text = re.sub(r"\n\s*\n", "\n", entry.value.strip())  # a blank line would end the cue
        text = f"[{entry.tier}] {text}".rstrip() if several_tiers else text
        cues.append(f"{number}\n{format_clock(entry.start, ',')} --> {format_clock(entry.end, ',')}\n{text}\n\n")
    return "".join(cues).encode()


def render_webvtt(listing: Listing) -> bytes:
    cues = ["WEBVTT\n\n"]
    for entry in _in_time_order(listing):
        text = html.escape(entry.value, quote=False)
        text = re.sub(r"\s(?=\n|\Z)|(?<=\n)\s|\r", lambda space: f"&#{ord(space[0])};", text)
        voice = html.escape(entry.tier, quote=False)
        cues.append(f"{format_clock(entry.start)} --> {format_clock(entry.end)}\n<v {voice}>{text}\n\n")
    return "".join(cues).encode()


def read_srt(path: Path, options: ReadOptions) -> Listing:
    """SRT has no escapes, so tags such as <b> are kept as the text that they may well be."""
    entries = list(_cues(read_text(path, options.encoding), path))
    if not entries:
        raise file_error(path, tr("it holds no subtitles"))
    prefixes = [prefix for entry in entries if (prefix := _TIER_PREFIX.match(entry.value))]
    if len(prefixes) == len(entries) and len({prefix[1] for prefix in prefixes}) > 1:
        entries = [
            replace(entry, tier=prefix[1], value=entry.value[prefix.end() :])
            for entry, prefix in zip(entries, prefixes, strict=True)
        ]
    return Listing(entries)


def read_webvtt(path: Path, options: ReadOptions) -> Listing:
    text = read_text(path, options.encoding)
    entries = []
    for entry in _cues(text, path):
        voice = _VOICE.match(entry.value)
        value = html.unescape(re.sub(r"</?[a-z\d][^<>]*>", "", entry.value))
        entries.append(replace(entry, tier=html.unescape(voice[1]).strip() if voice else entry.tier, value=value))
    if not entries and not text.lstrip().startswith("WEBVTT"):
        raise file_error(path, tr("it holds no subtitles"))
    return Listing(entries)


def _cues(text: str, path: Path) -> Iterator[Entry]:
    lines = text.split("\n")
    timings = [(index, match) for index, line in enumerate(lines) if (match := _TIMING.match(line))]
    _refuse_broken_timing(lines, 0, timings[0][0] if timings else len(lines), path)
    for position, (index, match) in enumerate(timings):
        start, end = parse_clock(match[1]), parse_clock(match[2])
        if start is None or end is None:
            value = match[1] if start is None else match[2]
            raise file_error(path, tr("“{value}” is not a time such as 00:01:02.500", value=value[:40]), index + 1)
        check_times(start, end, path, index + 1)
        is_last = position == len(timings) - 1
        stop = len(lines) if is_last else timings[position + 1][0]
        _refuse_broken_timing(lines, index + 1, stop, path)
        yield Entry(path.stem, start, end, _cue_text([line.strip() for line in lines[index + 1 : stop]], is_last))


def _refuse_broken_timing(lines: list[str], start: int, stop: int, path: Path) -> None:
    """A damaged timing line would otherwise merge its cue into the one before, unnoticed."""
    for index in range(start, stop):
        if re.search(r"\d:\d\d[.,]\d+ *(-+>|[-–—] *\d+:)|--> *\d+:\d|^\d+:\d\d:[\d,. -]*$", lines[index]) and (
            index > start or start == 0
        ):
            cause = tr("“{value}” is not a time such as 00:01:02.500", value=lines[index][:40])
            raise file_error(path, cause, index + 1)


def _cue_text(lines: list[str], is_last: bool) -> str:
    """The lines between two timings, without the next cue's number or name, and without notes."""
    paragraphs = re.split(r"\n\n+", "\n".join(["", *lines]))
    if not is_last and lines and lines[-1]:
        if len(paragraphs) > 1:
            paragraphs.pop()
        elif lines[-1].isdigit():
            paragraphs = ["\n".join(lines[:-1])]
    kept = paragraphs[:1] + [paragraph for paragraph in paragraphs[1:] if not _NOT_A_CUE.match(paragraph)]
    return "\n".join(kept).strip()

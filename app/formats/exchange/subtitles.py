"""SRT and WebVTT. A cue names its tier: as its voice in WebVTT, and in brackets in an SRT of several tiers."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from app.formats.exchange.listing import ListedAnnotation, Listing, ReadOptions, check_times, unread_lines
from app.formats.exchange.text_numbers import format_clock, parse_clock
from app.formats.io.text import file_error, read_text
from resources.messages import tr

# A word processor turns the arrow's hyphens into a dash, or all of it into one sign.
_TIMING = re.compile(r"\s*(-?\d+:[\d:.,]+)\s*(?:[-‐‑–—−=]{1,3} ?(?:>|&gt;)|[-–—]?[→⟶➔➜⇒\uf0e0])\s*(\S*)(.*)")
_BROKEN_TIMING = re.compile(
    r"\d:\d\d[.,]\d+ *(-+>|[-–—] *\d+:)|--> *\d+:\d|^\d+:\d\d:[\d,. -]*$|^\W*\d+:\d\d[:.,]\d[\d:.,]*\D{1,8}\d+:\d\d"
)
_CUE_SETTINGS = re.compile(r"(\s+[\w-]+:\S+)*\s*")
_CUE_NUMBER = re.compile(r"#?\d+\.?")
_TIER_PREFIX = re.compile(r"\[([^\n]+?)\](?: |$)")
_VOICE = re.compile(r"<v(?:\.[^\s>]+)?\s+([^>]+)>")
_NOT_A_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)\b")


def _in_time_order(listing: Listing) -> list[ListedAnnotation]:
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
    listing = _read_cues(path, options, is_webvtt=False)
    prefixes = [prefix for entry in listing.entries if (prefix := _TIER_PREFIX.match(entry.value))]
    if len(prefixes) == len(listing.entries) and len({prefix[1] for prefix in prefixes}) > 1:
        listing.entries = [
            replace(entry, tier=prefix[1], value=entry.value[prefix.end() :])
            for entry, prefix in zip(listing.entries, prefixes, strict=True)
        ]
    return listing


def read_webvtt(path: Path, options: ReadOptions) -> Listing:
    listing = _read_cues(path, options, is_webvtt=True)
    listing.entries = [entry for cue in listing.entries for entry in _by_voice(cue)]
    return listing


def _by_voice(cue: ListedAnnotation) -> Iterator[ListedAnnotation]:
    opening, *rest = _VOICE.split(cue.value)
    texts = {cue.tier: [opening]} if _without_tags(opening).strip() or not rest else {}
    for voice, text in zip(rest[::2], rest[1::2], strict=True):
        texts.setdefault(html.unescape(voice).strip(), []).append(text)
    for tier, parts in texts.items():
        bare = [_without_tags(part) for part in parts]
        is_shared = len(texts) > 1 or len(parts) > 1  # then spaces only part the voices
        yield replace(cue, tier=tier, value=html.unescape("\n".join(map(str.strip, bare) if is_shared else bare)))


def _without_tags(text: str) -> str:
    return re.sub(r"</?[a-z\d][^<>]*>", "", text)


def _read_cues(path: Path, options: ReadOptions, is_webvtt: bool) -> Listing:
    listing = Listing()
    text = read_text(path, options.encoding, listing.notes)
    listing.remedies += ["encoding"] if listing.notes else []
    lines = [line.strip() for line in text.split("\n")]
    timings = [(index, match) for index, line in enumerate(lines) if (match := _TIMING.match(line))]
    stops = [index for index, _ in timings] + [len(lines)]
    _refuse_broken_timing(lines, range(stops[0]), path)
    if not timings and not (is_webvtt and text.lstrip().startswith("WEBVTT")):
        raise file_error(path, tr("it holds no subtitles"))
    unread: list[int] = []
    preamble = _text_lines(lines, 0, stops[0], is_webvtt, unread)
    if not is_webvtt or not lines[0].startswith("WEBVTT"):
        unread += preamble
    else:
        unread += [index for index in preamble if "" in lines[:index]]
    for (index, match), stop in zip(timings, stops[1:], strict=True):
        start, end = parse_clock(match[1]), parse_clock(match[2])
        if start is None or end is None:
            value = match[1] if start is None else match[2]
            raise file_error(path, tr("“{value}” is not a time such as 00:01:02.500", value=value[:40]), index + 1)
        check_times(start, end, path, index + 1)
        _refuse_broken_timing(lines, range(index + 2, stop), path)
        kept = _text_lines(lines, index + 1, stop, is_webvtt, unread)
        for line in kept:
            # A number after a blank line starts a cue, unless it is all the text that there is.
            if not lines[line - 1] and lines[line].isdecimal() and len(kept) > 1:
                raise file_error(path, tr("the cue has no start and end"), line + 1)
        on_timing_line = [] if _CUE_SETTINGS.fullmatch(match[3]) else [match[3].strip()]
        listing.entries.append(
            ListedAnnotation(path.stem, start, end, "\n".join(on_timing_line + [lines[n] for n in kept]))
        )
    listing.notes += unread_lines(index + 1 for index in unread)
    return listing


def _refuse_broken_timing(lines: list[str], indices: range, path: Path) -> None:
    """A damaged timing line would otherwise merge its cue into the one before, unnoticed."""
    for index in indices:
        if _BROKEN_TIMING.search(lines[index]):
            cause = tr("“{value}” is not a time such as 00:01:02.500", value=lines[index][:40])
            raise file_error(path, cause, index + 1)


def _text_lines(lines: list[str], start: int, stop: int, is_webvtt: bool, unread: list[int]) -> list[int]:
    """Of the lines between two timings, those of text: not the next cue's number or name, nor WebVTT's other blocks."""
    if start < stop < len(lines) and lines[stop - 1]:
        stands_alone = stop == 1 or (stop - 1 > start and not lines[stop - 2])
        is_number = bool(_CUE_NUMBER.fullmatch(lines[stop - 1]))
        if stands_alone or is_number:
            stop -= 1
            unread += [] if is_number or is_webvtt else [stop]
    kept, block = [], None
    for index in range(start, stop):
        if is_webvtt and index > start and not lines[index - 1]:
            block = _NOT_A_CUE.match(lines[index])
        if lines[index] and not block:
            kept.append(index)
        elif lines[index] and block and block[1] == "NOTE":
            unread.append(index)
    return kept

"""The units in which tables give times, and how headings name them."""

import re
from typing import Literal

# "mm.ss" is 1.05 for 65 s. "mm:ss" is 1:05 typed in a spreadsheet, which stores it as 1 h 05.
TimeUnit = Literal["ms", "s", "min", "frames", "mm.ss", "mm:ss", "h", "cs", "us"]
MS_PER_UNIT: dict[str, float] = {"us": 0.001, "ms": 1, "cs": 10, "s": 1000, "min": 60_000, "h": 3_600_000}
PAL, NTSC, PAL_50 = 25.0, 30000 / 1001, 50.0
MAX_FRAME_RATE = 1000
_STANDARD_RATES = (24000 / 1001, 24.0, PAL, NTSC, 30.0, PAL_50, 2 * NTSC, 60.0)

_SPELLINGS: dict[TimeUnit, str] = {
    "ms": "ms msec msecs millis millisecond milliseconds milliseconde millisecondes",
    "s": "s ss sec secs second seconds seconde secondes",
    "min": "min mins mn mm minute minutes",
    "frames": "frame frames image images img trame trames ff",
    "h": "h hh hour hours heure heures",
    "cs": "cs centiseconds centisecondes centiemes",
    "us": "us usec microseconds microsecondes",
}
_UNIT_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_RATE = re.compile(
    r"(?:^|_)(?:(\d{1,3}(?:_\d{1,3})?)_?(?:fps|ips|i_s|images_s)|(pal_?50)(?:_?fps)?|(pal)|(ntsc))(?=_|$)"
)
_TIMECODE = re.compile(r"(\d{1,3}):([0-5]\d):([0-5]\d)[:;](\d{2,3})", re.ASCII)
_MINUTES_SECONDS = re.compile(r"(\d{1,4})(?:[.,]([0-5]\d?)(?:[.,](\d{1,3}))?)?", re.ASCII)


def split_unit(key: str) -> tuple[str, TimeUnit | None]:
    """A column key without its unit, and that unit: start_ms gives start and ms."""
    first, *words = _RATE.sub("", key).split("_")
    units = [_UNIT_WORDS[word] for word in words if word in _UNIT_WORDS]
    name = "_".join([first, *(word for word in words if word not in _UNIT_WORDS and word not in ("in", "en", "drop"))])
    if units[:2] == ["min", "s"]:
        return name, "mm.ss"
    if units[:2] == ["h", "min"]:  # a clock, under which a bare number can only be seconds
        return name, "s"
    return name, units[0] if units else "frames" if frame_rate_in(key) else None


def frame_rate_in(key: str) -> float | None:
    """The rate that a column key names: start_25_fps, or ELAN's begin_time_pal."""
    if not (match := _RATE.search(key)):
        return None
    return (
        (float(match[1].replace("_", ".")) or None) if match[1] else PAL_50 if match[2] else PAL if match[3] else NTSC
    )


def nominal_frame_rate(measured: float) -> float:
    """The standard rate that a measured one stands for, if any: 29.997 from rounded timestamps is no NTSC."""
    nearest = min(_STANDARD_RATES, key=lambda rate: abs(rate - measured))
    return nearest if abs(nearest - measured) < 0.002 * nearest else measured


def is_timecode(text: str) -> bool:
    return bool(_TIMECODE.fullmatch(text))


def parse_timecode(text: str, frame_rate: float) -> int | None:
    """Milliseconds from hours:minutes:seconds:frames. At 29.97 and 59.94 it is drop-frame, as ELAN writes it."""
    nominal = round(frame_rate)
    if not (match := _TIMECODE.fullmatch(text)) or int(match[4]) >= nominal:
        return None
    minutes = int(match[1]) * 60 + int(match[2])
    frames = (minutes * 60 + int(match[3])) * nominal + int(match[4])
    if nominal in (30, 60) and frame_rate < nominal:
        frames -= nominal // 15 * (minutes - minutes // 10)
    return round(frames * 1000 / frame_rate)


def parse_minutes_seconds(text: str) -> int | None:
    """Milliseconds from 1.05 or 1.05.250. A spreadsheet saves 1.30 as 1.3."""
    if not (match := _MINUTES_SECONDS.fullmatch(text)):
        return None
    minutes, seconds, fraction = match.groups("")
    return int(minutes) * 60_000 + int(seconds.ljust(2, "0")) * 1000 + int(fraction.ljust(3, "0"))

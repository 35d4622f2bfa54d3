"""Numbers and times as they are typed: decimal commas, digit groups, clock times."""

import math
import re
from collections.abc import Iterable

MAX_TIME_MS = 1000 * 3600 * 1000
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "\\n"})

_DIGIT_GROUP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_CLOCK = re.compile(r"(-?)(?:(\d{1,3}):)?(\d{1,4}):([0-5]?\d(?:[.,]\d{1,9})?)", re.ASCII)


def _tidy(text: str) -> str:
    return _DIGIT_GROUP.sub("", text.strip().removeprefix("'").replace("\N{MINUS SIGN}", "-"))


def reads_either_way(text: str) -> bool:
    """Whether the mark could be a decimal one or group thousands, as in 1,234."""
    return bool(_EITHER_WAY.fullmatch(_tidy(text)))


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark that some numbers prove, if any does."""
    for text in texts:
        if ":" in text or not (marks := re.findall("[.,]", text)) or reads_either_way(text):
            continue
        if marks.count(marks[-1]) > 1:
            return "," if marks[-1] == "." else "."
        return str(marks[-1])
    return None


def parse_number(text: str, mark: str | None = None) -> float | None:
    """A number, or None if the text is none. `mark` is the file's decimal mark, which decides for 1,234."""
    text = _tidy(text)
    if mark is None or not reads_either_way(text):
        mark = decimal_mark([text]) or ("," if "," in text else ".")
    group = "." if mark == "," else ","
    if group in text and not re.fullmatch(rf"[-+]?\d{{1,3}}(\{group}\d{{3}})+(\{mark}\d*)?", text):
        return None
    text = text.replace(group, "").replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def parse_clock(text: str) -> int | None:
    """Milliseconds from hours:minutes:seconds or minutes:seconds, or None if the text is neither."""
    if not (match := _CLOCK.fullmatch(_tidy(text))):
        return None
    sign, hours, minutes, seconds = match.groups()
    total = round((int(hours or 0) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))) * 1000)
    return -total if sign else total


def format_clock(time_ms: int, mark: str = ".") -> str:
    seconds, milliseconds = divmod(abs(time_ms), 1000)
    sign = "-" if time_ms < 0 else ""
    return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{mark}{milliseconds:03}"


def format_seconds(time_ms: int) -> str:
    return f"{time_ms / 1000:.3f}"

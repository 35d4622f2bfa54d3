"""Times as people read and type them."""

import re

from resources.messages import UserError, tr

CLOCK = re.compile(r"(?:(?:(\d+):)?(\d+):)?(\d+(?:[.,]\d*)?)")


def clock_text(time_ms: int) -> str:
    seconds, milliseconds = divmod(max(time_ms, 0), 1000)
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    return f"{f'{hours}:' if hours else ''}{minutes:02}:{seconds:02}.{milliseconds:03}"


def parse_clock(text: str) -> int:
    """Milliseconds from "1:02:03.5", "02:03,5" or "123.5"."""
    if not (match := CLOCK.fullmatch(text.strip())):
        raise UserError(tr("“{text}” is not a time. Type seconds, or minutes:seconds.", text=text))
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return round((hours * 3600 + minutes * 60 + seconds) * 1000)

"""Times as people read and type them, everywhere in the window."""

from app.document import MAX_TIME
from app.formats.exchange.text_numbers import format_clock, parse_clock
from resources.messages import UserError, tr


def clock_text(time_ms: int) -> str:
    """Minutes, seconds and milliseconds, with hours only when there are some."""
    hours, _, rest = format_clock(abs(time_ms)).partition(":")
    return ("-" if time_ms < 0 else "") + (f"{int(hours)}:{rest}" if int(hours) else rest)


def parse_time(text: str) -> int:
    """Milliseconds from a clock time or a number of seconds."""
    if (time_ms := parse_clock(text)) is None:
        try:
            time_ms = round(float(text.replace(",", ".")) * 1000)
        except (ValueError, OverflowError):
            time_ms = -1
    if not 0 <= time_ms <= MAX_TIME:
        raise UserError(tr("“{text}” is not a time. Write it as 1:23.450, or in seconds.", text=text))
    return time_ms

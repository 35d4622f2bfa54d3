"""Times and users' own words, as the window writes and reads them."""

from html import escape

from app.document import MAX_TIME
from app.formats.text_numbers import format_clock, parse_clock
from resources.messages import UserError, language, tr

TOOLTIP_CHARACTERS = 1000


def time_text(time_ms: int) -> str:
    """Minutes, seconds and milliseconds, with hours only when there are some."""
    return format_clock(time_ms).removeprefix("00:")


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


def percent_text(share: float) -> str:
    return f"{share * 100:.0f}" + ("\u00a0%" if language() == "fr" else "%")


def tooltip(*lines: str) -> str:
    """Qt reads tooltips as HTML, so a gloss such as <b> has to be escaped."""
    text = "\n".join(line[:TOOLTIP_CHARACTERS] for line in lines if line)
    wrapping = "pre-wrap" if max(map(len, lines), default=0) > 60 else "pre"
    return f"<p style='white-space:{wrapping}'>{escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """A single ampersand would mark a mnemonic, and a tab would start the column of keys."""
    return " ".join(text.split()).replace("&", "&&")

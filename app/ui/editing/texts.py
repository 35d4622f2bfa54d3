"""Shares and users' own words, as the window writes them."""

from html import escape

from resources.messages import language

TOOLTIP_CHARACTERS = 1000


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

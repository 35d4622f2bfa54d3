"""The colour of each tier."""

from zlib import crc32

from PySide6.QtGui import QColor

from app.document import Document
from app.document.entry_styles import styled_entries
from app.ui.theme import TIER_COLOURS, Colours
from app.ui.tiers.hands import hand_of


def tier_colour(document: Document, name: str, theme: Colours) -> QColor:
    """The user's choice, else its hand's colour, else its parent's, else one that depends on its name alone."""
    tier = document.tier(name) if document.has_tier(name) else None
    if tier and tier.colour and QColor.isValidColorName(tier.colour):
        return QColor(tier.colour)
    if hand := hand_of(name):
        return theme.right if hand == "right" else theme.left
    if tier and tier.parent:
        return tier_colour(document, tier.parent, theme)
    return QColor(TIER_COLOURS[crc32(name.encode(errors="replace")) % len(TIER_COLOURS)])


def entry_colours(document: Document, tier: str) -> dict[str, QColor]:
    """The colours of the entries of a tier's vocabulary, by their values in every language."""
    entries = styled_entries(document, tier)
    return {term.value: QColor(style.colour) for terms, style in entries if style.colour for term in terms}

"""The colour of each tier."""

import re
from zlib import crc32

from PySide6.QtGui import QColor

from app.document import Document
from app.ui.theme import TIER_COLOURS, Colours

# A hand's tiers take the colour that the hand has on the video and in the curves.
_RIGHT = re.compile(r"\b(right|droite|MD|RH)\b", re.IGNORECASE)
_LEFT = re.compile(r"\b(left|gauche|MG|LH)\b", re.IGNORECASE)


def tier_colour(document: Document, name: str, theme: Colours) -> QColor:
    """The user's choice, else its hand's colour, else its parent's, else one that depends on its name alone."""
    tier = document.tier(name) if document.has_tier(name) else None
    if tier and tier.colour and QColor.isValidColorName(tier.colour):
        return QColor(tier.colour)
    if _RIGHT.search(name):
        return theme.right
    if _LEFT.search(name):
        return theme.left
    if tier and tier.parent:
        return tier_colour(document, tier.parent, theme)
    return QColor(TIER_COLOURS[crc32(name.encode(errors="replace")) % len(TIER_COLOURS)])

"""Recognises the tiers of each hand by their names, as corpora write them in English and French."""

import re

from trackers.tracks import Hand

_NAMES: dict[Hand, re.Pattern[str]] = {
    "right": re.compile(r"(?<![a-z])(right|droite|MD|RH)(?![a-z])", re.IGNORECASE),
    "left": re.compile(r"(?<![a-z])(left|gauche|MG|LH)(?![a-z])", re.IGNORECASE),
}


def hand_of(tier: str) -> Hand | None:
    return next((hand for hand, pattern in _NAMES.items() if pattern.search(tier)), None)


def differ_by_hand_only(tier: str, other: str) -> bool:
    """Whether two names are the same but for the hand, as S059-MD and S059-MG are."""
    first, second = (_NAMES["left"].sub("", _NAMES["right"].sub("", name)) for name in (tier, other))
    return first == second

"""The value that a proposal takes on a tier: the team's, the entry of its vocabulary that means it, or Signloom's."""

import re

from app.analysis.conventions.kinds import VARIANTS
from app.document import Tier, Vocabulary, fold
from resources.messages import tr_in

_LEAN = "pench|inclin|tilt|lean"
_TURN = "tourn|turn|rotat"
_KIND_WORDS = {
    "brows_raised": r"\b(rais|lev|relev|hauss|up\b|haut)",
    "brows_lowered": r"\b(lower|furrow|frown|fronc|baiss|down\b|bas\b)",
    "mouth_open": r"\b(open|ouvert)",
    "head_nod": r"\b(nod|hoch)",
    "head_shake": "shak|secou",
    "head_tilt": _LEAN,
    "head_turn": _TURN,
    "torso_lean": f"{_LEAN}|avant|arriere|forward|back",
    "torso_turn": _TURN,
    "shoulders_raised": r"\b(shrug|rais|lev|hauss)",
}
_VARIANT_WORDS = {
    "blink": r"blink|\bclign|\bclin\b",
    "closed": r"\b(clos|shut|ferm)",
    "right": "right|droit",
    "left": "left|gauche",
    "up": r"\b(up|haut)",
    "down": r"\b(down|bas\b)",
    "forward": "forward|avant",
    "back": "back|arriere",
}
MOST_ENTRIES = 200  # a larger vocabulary is a lexicon, where such words are glosses


def entry_meaning(vocabulary: Vocabulary, tier: Tier, kind: str, variant: str) -> str | None:
    """The plainest entry whose value, or else description, says this in French or English."""
    patterns = [each for each in (_KIND_WORDS.get(kind), _VARIANT_WORDS.get(variant)) if each]
    if not patterns or len(vocabulary.entries) > MOST_ENTRIES:
        return None
    for field in ("value", "description"):
        texts = ((fold(getattr(term, field)).replace("_", " "), term) for term in vocabulary.terms if term.value)
        found = [(text, term) for text, term in texts if all(re.search(pattern, text) for pattern in patterns)]
        if found:
            return vocabulary.in_language(min(found, key=lambda pair: len(pair[0]))[1], tier.spec.language).value
    return None


def own_wording(language: str, kind: str, variant: str, found: str) -> str:
    return tr_in(language, VARIANTS[kind][variant]) if variant else found

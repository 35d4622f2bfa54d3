"""The kinds of proposal, and the variants that a detector tells apart within a kind."""

from functools import cache
from typing import Any, NamedTuple

from resources.messages import tr_later

HEAD_SUBJECT = tr_later("Head")  # the region that is followed when none was drawn
_SIDES = {"right": tr_later("to the right"), "left": tr_later("to the left")}
_LEANS = _SIDES | {"forward": tr_later("forwards"), "back": tr_later("backwards")}
_HEIGHTS = {"up": tr_later("upwards"), "down": tr_later("downwards")}

VARIANTS: dict[str, dict[str, str]] = {
    "eyes_closed": {"blink": tr_later("blink"), "closed": tr_later("held shut")},
    "gaze": _SIDES | _HEIGHTS,
    "head_tilt": _LEANS,
    "head_turn": _SIDES,
    "torso_lean": _LEANS,
    "torso_turn": _SIDES,
    "hand_over_face": {"eyes": tr_later("eyes"), "forehead": tr_later("forehead"), "mouth": tr_later("mouth")},
    "pointing": {"self": tr_later("pointing at oneself"), "addressee": tr_later("pointing at the addressee")},
    "symmetry": {"mirror": tr_later("mirror"), "parallel": tr_later("parallel"), "central": tr_later("central")},
    "contact": {"hand": tr_later("other hand"), "face": tr_later("face"), "body": tr_later("body")},
}


class ProposalKind(NamedTuple):
    name: str
    hand: str
    label: str  # marked for translation
    analysis: str  # the label of the first that proposes it
    is_default: bool  # whether that analysis runs unasked


def variant_of(kind: str, details: dict[str, Any]) -> str:
    variant = next((details[key] for key in ("value", "symmetry", "place") if key in details), "")
    return variant if isinstance(variant, str) and variant in VARIANTS.get(kind, ()) else ""


@cache
def all_kinds() -> tuple[ProposalKind, ...]:
    from app.analysis.run.catalogue import all_analyses  # the analyses deliver through this package

    kinds: dict[str, ProposalKind] = {}
    for analysis in sorted(all_analyses(), key=lambda analysis: not analysis.default):
        for output, label in analysis.tiers.items():
            name, _, hand = output.partition("/")
            kinds.setdefault(output, ProposalKind(name, hand, label, analysis.label, analysis.default))
    return tuple(kinds.values())

"""A corpus's conventions: where each kind of proposal goes, who is in which video, and the files that a team shares."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from app.document.vocabulary import fold

PARTICIPANT = "{participant}"
"""Stands, in the name of a tier or of a video, for whoever takes part in a recording."""

HAND_NAMES = ("right", "left", "dominant", "nondominant")
PICTURE_PARTS = ("left", "right", "top", "bottom")


@dataclass(frozen=True)
class ProposalRule:
    kind: str
    tier: str = ""  # empty: a tier of Signloom's own
    hand: str = ""  # one of HAND_NAMES; empty: either
    participant: str = ""  # empty: everybody
    value: str | None = None  # for every proposal that `values` does not cover
    values: dict[str, str] = field(default_factory=dict)  # by the detector's variant, such as "blink"


@dataclass(frozen=True)
class VideoRule:
    video: str | int  # a pattern for its name, or its rank in the document from 1
    participant: str | int = ""  # a name, or a rank in the document from 1; empty when the pattern holds it
    part: str = ""  # one of PICTURE_PARTS; empty: the whole picture


@dataclass(frozen=True)
class Conventions:
    language: str = ""  # of the tiers and values that Signloom names itself
    proposals: tuple[ProposalRule, ...] = ()
    unwanted: tuple[str, ...] = ()  # kinds
    videos: tuple[VideoRule, ...] = ()
    left_handed: tuple[str, ...] = ()  # participants
    template: Path | None = None
    sign_model: Path | None = None
    lexicon: Path | None = None
    pointing_glosses: tuple[str, ...] = ()  # patterns, with * and ?
    path: Path | None = field(default=None, compare=False)  # None: they come from no file

    def rule_for(self, kind: str, hands: tuple[str, ...] = (), names: tuple[str, ...] = ()) -> ProposalRule | None:
        """The most particular rule. `hands` and `names` are all the ways to call one hand and one participant."""
        fitting = [
            rule
            for rule in self.proposals
            if rule.kind == kind and rule.hand in ("", *hands) and rule.participant in ("", *names)
        ]
        return max(fitting, key=lambda rule: (bool(rule.participant), bool(rule.hand)), default=None)

    def is_pointing(self, gloss: str) -> bool:
        return any(matches(pattern, gloss.strip()) for pattern in self.pointing_glosses)


def matches(pattern: str, text: str) -> bool:
    """Whatever the case and accents. Only * and ? are special, since glosses have brackets."""
    return fnmatchcase(fold(text), fold(pattern).replace("[", "[[]"))

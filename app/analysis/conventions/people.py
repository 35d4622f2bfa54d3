"""The participants of a document, and the names of their tiers as patterns that hold for anybody."""

import re
from collections import Counter
from functools import lru_cache

from app.document import Document, Tier, fold
from app.document.conventions import PARTICIPANT
from app.document.participants import code_in, find_code

_SEPARATORS = " -–_:.@/"


class People:
    """A snapshot of the tiers that are in the .eaf."""

    def __init__(self, document: Document) -> None:
        self._document = document
        spellings: dict[str, Counter[str]] = {}
        for tier in document.eaf_tiers:
            if name := tier.participant.strip():
                code = name if find_code(name, tier.name) else code_in(tier.name)
                spellings.setdefault(name, Counter()).update([code] if code else [])
        # Some teams number the signers of each recording (GlossR S1), and keep who they are for PARTICIPANT.
        self._codes = {name: uses.most_common(1)[0][0] if uses else name for name, uses in spellings.items()}
        self._names = {code: name for name, code in self._codes.items()}
        self._words: dict[tuple[str, str], tuple[str, ...]] = {}
        self.declared = list(spellings)
        self.names = list(dict.fromkeys(filter(None, map(self.owner, document.eaf_tiers))))

    def code_of(self, name: str) -> str:
        """How the names of tiers write a participant."""
        return self._codes.get(name, name)

    def name_of(self, code: str) -> str:
        return self._names.get(code, code)

    def owner(self, tier: Tier) -> str:
        if name := tier.participant.strip() or self.name_of(code_in(tier.name)):
            return name
        return self.owner(self._document.tier(tier.parent)) if tier.parent in self._document.store.tiers else ""

    def pattern_of(self, tier: Tier) -> str:
        owner = self.owner(tier)
        found = find_code(owner, tier.name) or find_code(self.code_of(owner), tier.name)
        return tier.name[: found.start()] + PARTICIPANT + tier.name[found.end() :] if found else tier.name

    def words_of(self, tier: Tier) -> tuple[str, ...]:
        if (key := (tier.name, self.owner(tier))) not in self._words:
            self._words[key] = words_in(self.pattern_of(tier))
        return self._words[key]


def people_of(document: Document) -> People:
    """The same snapshot until the tiers change: each review key asks several times."""
    return document.store.derived(People, lambda: People(document))


@lru_cache(maxsize=4096)
def words_in(pattern: str) -> tuple[str, ...]:
    """What "S1-GlossR" and "gloss R S2" have in common."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", pattern.replace(PARTICIPANT, " "))
    return tuple(re.findall(r"[^\W_]+", fold(spaced)))


def filled(pattern: str, code: str) -> str:
    """For nobody in particular, without what would set the participant apart."""
    if code or PARTICIPANT not in pattern:
        return pattern.replace(PARTICIPANT, code)
    before, _, after = pattern.replace(f"({PARTICIPANT})", PARTICIPANT).partition(PARTICIPANT)
    before = before.rstrip(_SEPARATORS)
    return before + after if before else after.lstrip(_SEPARATORS)

"""The glosses to offer for a sign: the likest entries, among those that fit what is being typed."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.document import fold
from app.formats.lexicon.entries import tidy
from app.formats.lexicon.lexicon import Lexicon, Numbers

COUNT = 5
NEARLY_SPELT = 0.8  # the share of their letters that two glosses must have in common


class Match(NamedTuple):
    entry: int  # its rank among the lexicon's
    example: int | None = None  # the one that is most like the sign


class Speller:
    """Finds entries by their words, whatever the case and accents."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self._words = [  # each entry's gloss, then its other names with a space before each word
            (fold(each.gloss), re.sub(r"\W", " ", fold(" ".join(["", *each.translations, *each.former_glosses]))))
            for each in lexicon.entries
        ]
        self._bare = [_letters(gloss) for gloss, _ in self._words]

    def fitting(self, typed: str) -> list[int]:
        """The entries whose gloss holds the text, or a word of whose translations starts with it."""
        wanted = fold(typed.strip())
        word = " " + re.sub(r"\W", " ", wanted)
        return [rank for rank, (gloss, others) in enumerate(self._words) if wanted in gloss or word in others]

    def narrowed(self, matches: Sequence[Match], typed: str) -> list[Match]:
        """The entries that fit, in the order of `matches`, then the commonest first. One spelt in full leads."""
        wanted, fitting, exact = fold(typed.strip()), set(self.fitting(typed)), self.lexicon.rank_of(typed)
        counts = self.lexicon.counts.tolist()
        unranked = sorted(fitting - {match.entry for match in matches}, key=lambda rank: (-counts[rank], rank))
        found = [*(match for match in matches if match.entry in fitting), *map(Match, unranked)]
        return sorted(found, key=lambda match: (match.entry != exact, self._words[match.entry][0] != wanted))

    def nearly_spelt(self, gloss: str, count: int = 3) -> list[int]:
        """Entries that differ from it by a slip: case, accents, hyphens, a variant's number, or a letter or two."""
        letters = _letters(fold(gloss))
        matcher, close, alphabet = difflib.SequenceMatcher(b=letters), [], set(letters)
        for rank, other in enumerate(self._bare if letters else ()):
            # A bound on their common letters spares most entries the slow comparison.
            if 2 * sum(map(alphabet.__contains__, other)) >= NEARLY_SPELT * (len(letters) + len(other)):
                matcher.set_seq1(other)
                close.append((-matcher.ratio(), rank))
        others = [rank for ratio, rank in sorted(close) if -ratio >= NEARLY_SPELT]
        return [rank for rank in others if self.lexicon.entries[rank].gloss != gloss][:count]


class Offer(NamedTuple):
    lexicon: Lexicon
    matches: list[Match]  # five at most
    fitting: int  # how many of them, from the first, fit what was typed
    new_gloss: str = ""  # what was typed, if it is no entry's
    nearly_spelt: Sequence[str] = ()
    present_gloss: str = ""  # if what was typed is an entry's former one

    @property
    def glosses(self) -> list[str]:
        return [self.lexicon.entries[match.entry].gloss for match in self.matches]


def offer(speller: Speller, rank: Callable[[Sequence[int] | None], list[Match]], typed: str = "") -> Offer:
    """`rank` gives the entries that the sign is most like, among some or among all.

    For a gloss that would be new, the room that is left shows what it nearly spells, then what the sign is like.
    """
    lexicon, typed = speller.lexicon, typed.strip()
    offered = (speller.narrowed(rank(speller.fitting(typed)), typed) if typed else rank(None))[:COUNT]
    if (entry := lexicon.entry(typed)) or not typed:
        return Offer(
            lexicon, offered, len(offered), present_gloss=entry.gloss if entry and entry.gloss != tidy(typed) else ""
        )
    near, matches = speller.nearly_spelt(typed), {match.entry: match for match in offered}
    for match in (*map(Match, near), *(() if offered else rank(None)[:COUNT])):
        if match.entry not in matches or matches[match.entry].example is None:
            matches[match.entry] = match
    spellings = [lexicon.entries[each].gloss for each in near]
    return Offer(lexicon, list(matches.values())[:COUNT], len(offered), typed, spellings)


def own_examples(lexicon: Lexicon, document: Path, signer: str, span: tuple[int, int]) -> Numbers:
    """The examples that are this very signing, and would only give its own gloss back."""
    numbers = np.intersect1d(
        lexicon.examples_with("source", lexicon.address_of(document)), lexicon.examples_with("signer", signer)
    )
    starts, ends = lexicon.rows["start"][numbers], lexicon.rows["end"][numbers]
    shared = np.minimum(ends, span[1]) - np.maximum(starts, span[0])
    own: Numbers = numbers[2 * shared > np.minimum(ends - starts, span[1] - span[0])]
    return own


def _letters(folded: str) -> str:
    return re.sub(r"[\W\d_]", "", folded)

"""How well proposals match an expert's signs."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import astuple, dataclass

Span = tuple[int, int]
"""Start and end in milliseconds."""

FOUND_OVERLAP = 0.3
EDGE_TOLERANCE_MS = 80
F1_OVERLAPS = tuple(percent / 100 for percent in range(40, 80, 5))


@dataclass(frozen=True)
class Score:
    """Counts, so that the scores of several recordings add up."""

    signs: int = 0
    proposals: int = 0
    found: int = 0
    edges: int = 0
    matches: int = 0  # summed over F1_OVERLAPS

    def __add__(self, other: Score) -> Score:
        return Score(*(mine + theirs for mine, theirs in zip(astuple(self), astuple(other), strict=True)))

    @property
    def mf1s(self) -> float:
        """Segment F1, averaged over the overlaps that count as a match."""
        return 2 * self.matches / len(F1_OVERLAPS) / max(self.signs + self.proposals, 1)

    @property
    def signs_found(self) -> float:
        return self.found / max(self.signs, 1)

    @property
    def edges_right(self) -> float:
        return self.edges / max(2 * self.signs, 1)

    @property
    def proposals_per_sign(self) -> float:
        return self.proposals / max(self.signs, 1)


def overlap(first: Span, second: Span) -> float:
    """Intersection over union."""
    common = min(first[1], second[1]) - max(first[0], second[0])
    return common / (max(first[1], second[1]) - min(first[0], second[0])) if common > 0 else 0.0


def score(truth: Sequence[Span], proposals: Sequence[Span]) -> Score:
    """Pair signs with proposals one to one, best overlap first. The proposals are in order and do not overlap."""
    starts, ends = [span[0] for span in proposals], [span[1] for span in proposals]
    pairs = [
        (overlap(sign, proposals[proposal]), index, proposal)
        for index, sign in enumerate(truth)
        for proposal in range(bisect_left(ends, sign[0]), bisect_left(starts, sign[1]))
    ]
    paired_signs, paired_proposals = set(), set()
    edges = matches = 0
    for value, index, proposal in sorted(pairs, reverse=True):
        if value >= FOUND_OVERLAP and index not in paired_signs and proposal not in paired_proposals:
            paired_signs.add(index)
            paired_proposals.add(proposal)
            edges += sum(abs(truth[index][side] - proposals[proposal][side]) <= EDGE_TOLERANCE_MS for side in (0, 1))
            matches += sum(value >= needed for needed in F1_OVERLAPS)
    return Score(len(truth), len(proposals), len(paired_signs), edges, matches)

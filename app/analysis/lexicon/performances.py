"""Who signs what in a document, taken from it beforehand so that a worker never touches it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from app.analysis.conventions.people import People
from app.analysis.run.plan import linked_videos
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.owners import named_tiers, signers_by_tier
from app.analysis.signs.tiers import TierRoles
from app.document import Document, Status, Tier, fold
from app.formats.io.text import located
from app.formats.lexicon.changes import DOMINANT_HANDS, Example
from app.formats.lexicon.entries import tidy
from app.formats.lexicon.lexicon import Lexicon
from resources.messages import UserError, tr
from trackers.video.presentation import Presentation, presentation_of, presented

if TYPE_CHECKING:
    from app.formats.project.project import Project


class NoGlossTier(UserError):
    pass


class GlossedSpan(NamedTuple):
    start: int
    end: int
    tier: str
    gloss: str


@dataclass(frozen=True)
class Performance:
    """One signer's part in one document."""

    document: Path
    signer: Signer | None  # None: nothing tells which video shows these tiers' participant
    name: str  # the participant; empty if the document names none
    video: Path | None
    origin_ms: int
    tiers: tuple[str, ...]
    marks: tuple[GlossedSpan, ...]  # with or without a gloss

    def signer_name(self, lexicon: Lexicon) -> str:
        """What ties one person's examples together. Somebody unnamed is known within their document only."""
        return self.name or f"{lexicon.address_of(self.document)}#{self.signer.key if self.signer else ''}"

    def examples(self, lexicon: Lexicon, marks: Sequence[GlossedSpan]) -> list[Example]:
        source, signer = lexicon.address_of(self.document), self.signer_name(lexicon)
        video, shown = lexicon.address_of(self.video) if self.video else "", presentation_of(self.video or Path())
        hand = DOMINANT_HANDS.index(self.signer.dominant if self.signer else None)
        return [
            Example(source, tier, gloss, signer, video, start, end, self.origin_ms, shown.turn, shown.track, hand)
            for start, end, tier, gloss in marks
        ]

    @property
    def glossed(self) -> list[GlossedSpan]:
        return _once_for_both_hands([mark for mark in self.marks if mark.gloss])

    @property
    def unglossed(self) -> list[GlossedSpan]:
        """One hand's blank beside the other's gloss is no sign left to gloss."""
        glossed = {(mark.start, mark.end) for mark in self.marks if mark.gloss}
        return _once_for_both_hands([mark for mark in self.marks if (mark.start, mark.end) not in glossed])


def video_of(lexicon: Lexicon, example: Example) -> Path | None:
    shown = Presentation(example.turn, example.track)
    return presented(lexicon.file_at(example.video), shown) if example.video else None


def is_same_sign(first: tuple[int, int], second: tuple[int, int]) -> bool:
    shared = min(first[1], second[1]) - max(first[0], second[0])
    return 2 * shared > min(first[1] - first[0], second[1] - second[0])


def gloss_tiers(lexicon: Lexicon, document: Document) -> list[Tier]:
    """Those that the team's documents were added with, and those that are plainly for glosses or receive signs.

    Only if there is none will other sign tiers do: “Right hand” may hold handshapes, and a lexicon is everybody's.
    """
    signers = signers_of(document)
    roles = TierRoles(document, signers)
    sign_tiers = {name for signer in signers for name in roles.sign_tiers(signer)}
    plain = [
        tier
        for tier in document.tiers
        if tier.name in lexicon.tier_names
        or tier.linguistic_type.vocabulary == lexicon.name
        or ("glos" in fold(tier.name) and not tier.is_symbolic and (tier.name in sign_tiers or not tier.annotations))
        or any(roles.receives_signs(tier.name, signer) for signer in signers)
    ]
    return plain or [tier for tier in document.tiers if tier.name in sign_tiers]


def tiers_to_read(lexicon: Lexicon, document: Document, path: Path, wanted: Sequence[str]) -> list[Tier]:
    if tiers := named_tiers(document, path, wanted) if wanted else gloss_tiers(lexicon, document):
        return tiers
    names = ", ".join(tier.name for tier in document.tiers)
    raise NoGlossTier(located(path, tr("nothing tells which tier holds its glosses, among: {tiers}", tiers=names)))


def performances_in(project: Project, tiers: Sequence[Tier], with_proposals: bool = False) -> list[Performance]:
    """`with_proposals` counts the proposed signs that wait for a gloss among the marks."""
    document, videos, people = project.document, linked_videos(project), People(project.document)
    owners, performances = signers_by_tier(document, tiers), []
    for signer in (*signers_of(document), None):
        if not (own := [tier for tier in tiers if owners[tier.name] == signer]):
            continue
        marks = [
            GlossedSpan(each.start, each.end, tier.name, tidy(each.value)) for tier in own for each in tier.annotations
        ]
        for tier in own if with_proposals else ():
            proposed = (each for each in document.proposals(tier.name, Status.PENDING) if each.kind == "sign")
            marks += [GlossedSpan(each.start, each.end, tier.name, "") for each in proposed if not each.value.strip()]
        video = videos[signer.video] if signer and signer.video < len(videos) else None
        name, names = (signer and signer.name) or people.owner(own[0]) or "", tuple(tier.name for tier in own)
        path, origin_ms = (video.path, video.origin_ms) if video else (None, 0)
        performances.append(Performance(project.path, signer, name, path, origin_ms, names, tuple(sorted(marks))))
    return performances


def _once_for_both_hands(marks: list[GlossedSpan]) -> list[GlossedSpan]:
    kept: list[GlossedSpan] = []
    for mark in marks:
        twins = (each for each in kept[-3:] if each.tier != mark.tier and each.gloss == mark.gloss)
        if not any(is_same_sign(each[:2], mark[:2]) for each in twins):
            kept.append(mark)
    return kept

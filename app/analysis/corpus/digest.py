"""A document boiled down to columns: all that search, statistics and the corpus view need of it."""

from __future__ import annotations

import json
from dataclasses import astuple, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from app.analysis.conventions.people import People
from app.analysis.corpus.outcomes import count_outcomes
from app.analysis.review.queue import signs_left
from app.analysis.signers.roster import signers_of
from app.analysis.tracks.store import TrackStore
from app.document import Document, Media, Status, fold
from app.formats.exchange.listing import PROPOSED, STATUSES, ListedAnnotation
from app.formats.exchange.listing_documents import listing_of
from resources.messages import UserError
from trackers.video.presentation import Presentation, presented

if TYPE_CHECKING:
    from app.formats.project.project import Project

ROW = np.dtype([("start", "<i8"), ("end", "<i8"), ("value", "<i4"), ("tier", "<i4"), ("kind", "<i2"), ("status", "u1")])
PROPOSED_CODE = STATUSES.index(PROPOSED)
BATCH_KEY = "batch"  # under which a batch signs the documents that it has finished
SEPARATOR = "\x00"  # no XML text can hold it


@dataclass
class Digest:
    path: Path
    rows: NDArray[Any] = field(default_factory=lambda: np.empty(0, ROW))  # annotations and pending proposals, by start
    joined_values: str = ""  # the distinct values
    joined_folded: str = ""  # the same without case or accents
    tiers: list[str] = field(default_factory=list)
    participants: list[str] = field(default_factory=list)  # of each tier
    kinds: list[str] = field(default_factory=list)
    media: list[list[Any]] = field(default_factory=list)  # each video's Media, then its Presentation
    other_media: list[list[Any]] = field(default_factory=list)  # the addresses of sound files and the like
    video_by_participant: dict[str, int] = field(default_factory=dict)
    outcomes: list[list[Any]] = field(default_factory=list)  # detector, kind, counts by outcome
    pending: int = 0
    analysed: bool = False
    error: str = ""  # why it could not be read
    signs_left: int = 0  # among the pending proposals, where both hands count once

    @cached_property
    def values(self) -> list[str]:
        return self.joined_values.split(SEPARATOR)

    @cached_property
    def folded_values(self) -> list[str]:
        return self.joined_folded.split(SEPARATOR)

    @property
    def annotation_count(self) -> int:
        return len(self.rows) - self.pending

    def entry(self, row: int) -> ListedAnnotation:
        start, end, value, tier, kind, status = self.rows[row].item()
        return ListedAnnotation(self.tiers[tier], start, end, self.values[value], STATUSES[status], self.kinds[kind])

    def videos(self) -> list[tuple[Path | None, int]]:
        """Each video, looked for now since it may have moved, with its time origin."""
        from app.formats.eaf.media import locate

        videos = []
        for stored in self.media:
            media = Media(*stored[:4])
            file = locate(media, self.path)
            videos.append((file and presented(file, Presentation(*stored[4:])), media.origin))
        return videos

    def other_files(self) -> list[Path]:
        from app.formats.eaf.media import locate

        return [file for stored in self.other_media if (file := locate(Media(*stored), self.path))]

    def video_showing(self, participant: str) -> tuple[Path, int] | None:
        videos, own = self.videos(), self.video_by_participant.get(participant, 0)
        return next(((path, origin) for path, origin in [*videos[own : own + 1], *videos] if path), None)

    def pack(self) -> tuple[str, bytes, bytes, bytes]:
        small = {item.name: getattr(self, item.name) for item in fields(self)[4:]}
        return json.dumps(small), self.rows.tobytes(), self.joined_values.encode(), self.joined_folded.encode()

    @classmethod
    def unpack(cls, path: Path, small: str, rows: bytes, values: bytes, folded: bytes) -> Digest:
        return cls(path, np.frombuffer(rows, ROW), values.decode(), folded.decode(), **json.loads(small))


def owners_of(document: Document) -> dict[str, str]:
    """By tier: its participant, or else the one that its name or its parent tells."""
    people = People(document)
    return {tier.name: people.owner(tier) for tier in document.tiers}


def digest_of(project: Project) -> Digest:
    from app.analysis.videos.presentations import presentation_for
    from app.formats.eaf.videos import is_video, video_links

    document = project.document
    listing = listing_of(document, {PROPOSED})
    tiers = {name: number for number, name in enumerate(listing.participants)}
    values: dict[str, int] = {}
    kinds: dict[str, int] = {}
    rows = [
        (
            entry.start,
            entry.end,
            values.setdefault(entry.value, len(values)),
            tiers.setdefault(entry.tier, len(tiers)),
            kinds.setdefault(entry.kind, len(kinds)),
            STATUSES.index(entry.status),
        )
        for entry in listing.entries
    ]
    table, owners = np.array(rows, ROW), owners_of(document)
    return Digest(
        project.path,
        table[np.argsort(table["start"], kind="stable")],
        SEPARATOR.join(values),
        SEPARATOR.join(map(fold, values)),
        list(tiers),
        [owners.get(name, "") for name in tiers],
        list(kinds),
        [[*media[:4], *astuple(presentation_for(document, media))] for _, media in video_links(document)],
        [list(media[:2]) for media in document.media if not is_video(media)],
        {signer.name: signer.video for signer in signers_of(document)},
        [[*detector, counts] for detector, counts in count_outcomes(document).items()],
        document.count_proposals(status=Status.PENDING),
        _is_analysed(project),
        signs_left=signs_left(document),
    )


def _is_analysed(project: Project) -> bool:
    """Something was proposed, or a batch found nothing to propose; and no tracking was left half done."""
    stores = [TrackStore(project.store, signer.key) for signer in signers_of(project.document)]
    has_result = bool(project.document.sources or project.store.signature(BATCH_KEY))
    return has_result and all(store.complete or store.setup is None for store in stores)


def read_digest(path: Path) -> Digest:
    """Takes no lock, so that a document may be open in the editor meanwhile."""
    from app.formats.project.project import Project

    try:
        with Project.open(path, read_only=True) as project:
            return digest_of(project)
    except UserError as error:
        return Digest(path, error=str(error))

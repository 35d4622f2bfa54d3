"""Makes signers of the people found in one picture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from app.analysis.conventions.cast import signing_participants
from app.analysis.conventions.people import People
from app.analysis.run.plan import linked_videos
from app.analysis.signers.removal import remove_signer
from app.analysis.signers.roster import new_signer_key, signers_of, store_signer
from app.analysis.signers.signer import Signer
from app.analysis.tracks.store import TrackStore
from app.document import Document
from resources.messages import UserError, tr, tr_count
from trackers.hands.settings import TrackSettings
from trackers.people.signers import DetectedSigner, people_in
from trackers.tracks import HEAD, SCALE, Tracks

if TYPE_CHECKING:
    from app.formats.project.project import Project

ALL_SIGNERS = "--all-signers"


class SignerCandidate(NamedTuple):
    person: DetectedSigner
    signer: Signer | None  # who follows this person already
    name: str
    is_chosen: bool


def leaves_choice_open(settings: TrackSettings) -> bool:
    return settings.method == "fused" and not settings.region and not settings.points


def second_signers(people: Sequence[DetectedSigner]) -> list[DetectedSigner]:
    return [person for person in people[1:] if person.signs]


def following(settings: TrackSettings, person: DetectedSigner) -> TrackSettings:
    """The settings with this person's region and clicks."""
    for point in person.points:
        settings = settings.with_point(point)
    return replace(settings, region=person.region)


def free_participants(document: Document, video: int) -> list[str]:
    """Those of the document who are not tracked in another video."""
    elsewhere = {signer.name for signer in signers_of(document) if signer.video != video}
    return [name for name in signing_participants(document, People(document)) if name not in elsewhere]


def candidates_for(
    document: Document, video: int, people: Sequence[DetectedSigner], tracks: Mapping[str, Tracks]
) -> list[SignerCandidate]:
    """From left to right, as they would be tracked and named if the expert changed nothing."""
    here = [signer for signer in signers_of(document) if signer.video == video]
    owners: dict[DetectedSigner, Signer] = {}
    for signer in here:
        free = [person for person in people if person not in owners]
        if person := _followed_by(signer, tracks.get(signer.key), free):
            owners[person] = signer
    # With a signer in another video, whoever else shows in this one is most likely that signer.
    is_settled = any(s.video != video or s.tracking.region or s.tracking.points for s in signers_of(document))
    candidates = []
    for person in sorted(people, key=lambda person: person.first_x):
        owner = owners.get(person)
        is_chosen = owner is not None or (person.signs and not is_settled)
        candidates.append(SignerCandidate(person, owner, owner.name if owner else "", is_chosen))
    return _named(document, video, candidates)


def _named(document: Document, video: int, candidates: Sequence[SignerCandidate]) -> list[SignerCandidate]:
    """Several people need a name each: that of a participant who has no signer, or else a number."""
    if sum(candidate.is_chosen for candidate in candidates) < 2:
        return list(candidates)
    taken = {each.name for each in signers_of(document)} | {each.name for each in candidates}
    numbered = (f"S{number}" for number in range(1, len(taken) + len(candidates) + 1))
    spare = (name for name in dict.fromkeys([*free_participants(document, video), *numbered]) if name not in taken)
    return [each._replace(name=next(spare)) if each.is_chosen and not each.name else each for each in candidates]


def _followed_by(signer: Signer, tracks: Tracks | None, people: list[DetectedSigner]) -> DetectedSigner | None:
    def is_followed(person: DetectedSigner) -> bool:
        head = person.points[0]
        if tracks is not None and head.frame < len(tracks) and SCALE in tracks.channels:
            return bool(
                abs(tracks.position[head.frame, HEAD] - (head.x, head.y)).max() < tracks.channels[SCALE][head.frame] / 2
            )
        left, top, width, height = person.region
        clicks = [(point.x, point.y) for point in signer.tracking.points if point.part == "head"]
        if region := signer.tracking.region:
            return 0 <= head.x - region[0] <= region[2] and 0 <= head.y - region[1] <= region[3]
        return not clicks or (0 <= clicks[0][0] - left <= width and 0 <= clicks[0][1] - top <= height)

    clicked = (person for person in people if person.points[0] in signer.tracking.points)
    return next(clicked, None) or next(filter(is_followed, people), None)


def store_choice(project: Project, video: int, candidates: Sequence[SignerCandidate]) -> None:
    """One undo step. A signer whose person is not chosen goes to a newly chosen one, or is removed."""
    document = project.document
    chosen = [candidate for candidate in _named(document, video, candidates) if candidate.is_chosen]
    if not chosen:
        raise UserError(tr("Choose at least one person."))
    owners = [candidate.signer for candidate in candidates]
    unowned = [signer for signer in signers_of(document) if signer not in owners]
    names = [candidate.name for candidate in chosen] + [signer.name for signer in unowned if signer.name]
    if len(set(names)) < len(names):
        raise UserError(tr("Give each person a name of their own."))
    spare = [candidate.signer for candidate in candidates if candidate.signer and not candidate.is_chosen]
    model = next(signer for signer in signers_of(document) if signer.video == video)
    with document.edit(tr("Choose the signers")):
        for person, signer, name, _ in chosen:
            if signer is None:
                signer = (
                    spare.pop(0) if spare else replace(model, key=new_signer_key(project), dominant=None, options={})
                )
                signer = signer.on_another_video(video)
            store_signer(document, replace(signer, name=name, tracking=following(signer.tracking, person)))
        for signer in spare:
            remove_signer(document, signer)


def add_second_signers(project: Project) -> list[str]:
    """Give a signer to everybody who signs in a video where nobody has been picked out. Says who is who."""
    document, remarks = project.document, []
    for video, linked in enumerate(linked_videos(project)):
        here = [signer for signer in signers_of(document) if signer.video == video]
        is_open = here and all(leaves_choice_open(signer.tracking) for signer in here)
        if linked.path and is_open and second_signers(people := people_in(linked.path)):
            tracks = {each.key: stored for each in here if (stored := TrackStore(project.store, each.key).read())}
            found = candidates_for(document, video, people, tracks)
            candidates = _named(document, video, [c._replace(is_chosen=c.is_chosen or c.person.signs) for c in found])
            store_choice(project, video, candidates)
            names = ", ".join(candidate.name for candidate in candidates if candidate.is_chosen)
            remarks.append(tr("{file}: from left to right, the signers are {names}.", file=linked.name, names=names))
    return remarks


def remarks_on_people(video: Path, settings: TrackSettings) -> list[str]:
    """For the command line: that somebody who signs is left out, with the options that answer it."""
    people = people_in(video) if leaves_choice_open(settings) else []
    if not (others := second_signers(people)):
        return []
    head = others[0].points[0]
    text = tr_count(
        "{file}: one more person seems to sign, and is left out. {option} tracks both, and {point} only the other.",
        "{file}: {count} more people seem to sign, and are left out. {option} tracks all, and {point} only the next.",
        len(others),
        file=video.name,
        option=ALL_SIGNERS,
        point=f"--point {head.frame}:head:{int(head.x)},{int(head.y)}",
    )
    return [text]

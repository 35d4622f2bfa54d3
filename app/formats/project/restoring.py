"""Goes back to an earlier version of an open document, and tells what that would change."""

from collections import Counter
from typing import NamedTuple

from app.document import Annotation, Document, Status
from app.formats.eaf.writer import serialise_eaf
from app.formats.project import versions
from app.formats.project.journal import SavedState, digest
from app.formats.project.project import Project
from app.formats.project.saving import write_files
from app.formats.project.sidecar_state import capture_state


class Outline(NamedTuple):
    """What versions are compared by. It does not follow the document, so another thread may read it."""

    annotations: list[Annotation]
    tiers: list[str]
    decisions: int  # proposals accepted or rejected


class VersionDifference(NamedTuple):
    earlier: Annotation | None
    current: Annotation | None

    @property
    def either(self) -> Annotation:
        annotation = self.earlier or self.current
        assert annotation
        return annotation


def outline_of(document: Document) -> Outline:
    decisions = document.count_proposals() - document.count_proposals(status=Status.PENDING)
    return Outline(list(document.store.annotations.values()), [tier.name for tier in document.eaf_tiers], decisions)


def differences(earlier: Outline, current: Outline) -> list[VersionDifference]:
    """By time. Content decides what is the same, since ids may be renumbered; times, then ids, pair the rest."""
    old, new = _lacking(earlier, current), _lacking(current, earlier)
    pairs = []
    for key in (lambda each: (each.tier, each.start, each.end), lambda each: each.id):
        candidates = {key(each): each for each in new}
        matched = [VersionDifference(each, other) for each in old if (other := candidates.pop(key(each), None))]
        old_ids, new_ids = ({each.id for each in side if each} for side in zip(*matched, (None, None), strict=True))
        old, new = [each for each in old if each.id not in old_ids], [each for each in new if each.id not in new_ids]
        pairs += matched
    pairs += [VersionDifference(each, None) for each in old] + [VersionDifference(None, each) for each in new]
    return sorted(pairs, key=lambda pair: (pair.either.start, pair.either.tier))


def _lacking(one: Outline, other: Outline) -> list[Annotation]:
    """The annotations of `one` that `other` does not have."""
    left = Counter((each.tier, each.start, each.end, each.value) for each in other.annotations)
    lacking = []
    for each in one.annotations:
        left[content := (each.tier, each.start, each.end, each.value)] -= 1
        if left[content] < 0:
            lacking.append(each)
    return lacking


def keep_current(project: Project) -> None:
    """Keep the document as it is on screen, saved or not, as a version."""
    content = serialise_eaf(project.document) if project.modified or project.is_new else project.eaf.content
    versions.keep(project.path, content, SavedState(digest(content), 0, capture_state(project.document)))


def restore(project: Project, version: versions.Version) -> None:
    """The version becomes the document and is saved, once the current one is safe among the versions. Tracks stay."""
    content, earlier = versions.read(version, project.path, capture_state(project.document))
    keep_current(project)
    write_files(project, content, capture_state(earlier), overwrite=True, shown=earlier)
    project.load_vocabularies()

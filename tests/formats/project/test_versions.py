import time
from itertools import pairwise

import pytest

from app.document import Annotation
from app.document.edits.annotations import set_value
from app.document.edits.review import accept_proposal
from app.formats.project import versions
from app.formats.project.places import DAY
from app.formats.project.project import Project, WriteError
from app.formats.project.restoring import Outline, differences, restore
from resources.messages import UserError
from tests.document.samples import visible
from tests.formats.project.samples import files


def test_restoring_brings_back_the_review_and_keeps_what_was_on_screen(reviewed):
    saved = reviewed.read_bytes()
    with Project.open(reviewed) as project:
        before = visible(project.document)
        accept_proposal(project.document, "p3")
        project.save()
        set_value(project.document, "a1", "never saved")
        latest = visible(project.document)
        restore(project, versions.versions_of(reviewed)[1])
        assert (visible(project.document), reviewed.read_bytes(), project.modified) == (before, saved, False)
    with Project.open(reviewed) as project:
        assert (visible(project.document), project.store.keys()) == (before, ["tracks"])
        restore(project, versions.versions_of(reviewed)[1])
        assert visible(project.document) == latest
    assert sorted(files(reviewed)) == ["récit.eaf", "récit.signloom"]


def test_a_version_from_before_the_analysis_leaves_the_proposals(reviewed):
    with Project.open(reviewed) as project:
        restore(project, versions.versions_of(reviewed)[-1])
    with Project.open(reviewed) as project:
        assert project.document.annotation_count == 6 and accept_proposal(project.document, "p3").tier == "right"


def test_a_restoring_that_fails_changes_nothing(reviewed, drive):
    latest, first = versions.versions_of(reviewed)
    latest.file.write_bytes(b"cut")
    with Project.open(reviewed) as project:
        before = visible(project.document), files(reviewed)
        with pytest.raises(UserError, match="damaged"):
            restore(project, latest)
        drive.protect(reviewed.parent)
        with pytest.raises(WriteError, match="protected"):
            restore(project, first)
        assert (visible(project.document), files(reviewed)) == before


def test_versions_thin_out_with_age(path, monkeypatch):
    start = 1_800_000_000
    times = [start + day * DAY + minute * 60 for day in (0, 1, 2, 40, 41, 60) for minute in range(0, 180, 10)]
    for now in times:
        monkeypatch.setattr(time, "time", lambda now=now: now)
        versions.keep(path, str(now).encode(), None)
    versions.keep(path, str(times[-1]).encode(), None)
    kept = [version.time for version in reversed(versions.versions_of(path))]
    assert kept[0] == start and kept[-versions.LATEST_KEPT :] == times[-versions.LATEST_KEPT :]
    assert [each for each in kept if 30 < (each - start) / DAY < 50] == [times[71], times[89]]
    assert len(kept) < 18 and all(earlier < later for earlier, later in pairwise(kept))


def test_differences_ignore_renumbering_and_pair_what_changed():
    def outline(*rows):
        return Outline(
            [Annotation(id=key, tier="T", start=at, end=at + 5, value=value) for key, at, value in rows], [], 0
        )

    earlier = outline(("a1", 0, "same"), ("a2", 10, "old"), ("a3", 20, "moved"), ("a4", 30, "lost"))
    current = outline(("a9", 0, "same"), ("a8", 10, "new"), ("a3", 22, "moved"), ("a7", 40, "added"))
    found = [tuple(each and each.value for each in pair) for pair in differences(earlier, current)]
    assert found == [("old", "new"), ("moved", "moved"), ("lost", None), (None, "added")]

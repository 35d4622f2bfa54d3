"""A review and its document, when one was renamed, copied over or edited elsewhere."""

import re
import shutil

import pytest

from app.document.edits.annotations import set_value
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal
from app.formats.project.orphans import adopt_orphan, candidates_for, orphan_of, read_orphan
from app.formats.project.project import Project
from tests.document.samples import proposed
from tests.formats.eaf.checks import SMALL, written
from tests.formats.project.samples import files


def accepted(path, video, starts, values=("", "", "")):
    with Project.create(path, [path.with_name(video)]) as project:
        replace_proposals(project.document, "signs", proposed(*((start, start + 400) for start in starts)))
        for number, value in enumerate(values[: len(starts)], 1):
            accept_proposal(project.document, f"p{number}", value=value)
        project.save()
    return path


def rewrite(path, pattern, replacement):
    path.write_text(re.sub(pattern, replacement, path.read_text(encoding="utf-8")), encoding="utf-8")


def starts_of_accepted(path):
    with Project.open(path) as project:
        assert project.warnings == []
        document = project.document
        return [each.annotation_id and document.annotation(each.annotation_id).start for each in document.proposals()]


def offered(path):
    with Project.open(path) as project:
        return orphan_of(project, map(read_orphan, candidates_for(project)))


@pytest.mark.parametrize("values", [("", "", ""), ("A", "B", "C")])
@pytest.mark.parametrize(("first_shifted", "expected"), [(0, [1000, 2000, 3000]), (1000, [0, 2000, 3000])])
def test_accepted_proposals_follow_their_annotations_through_a_shift(tmp_path, values, first_shifted, expected):
    path = accepted(tmp_path / "a.eaf", "a.mp4", (0, 1000, 2000), values)
    rewrite(path, r'(?<=TIME_VALUE=")\d+', lambda time: str(int(time[0]) + 1000 * (int(time[0]) >= first_shifted)))
    assert starts_of_accepted(path) == expected


def test_ids_that_were_dealt_out_again_are_not_followed(tmp_path):
    path = accepted(tmp_path / "a.eaf", "a.mp4", (0, 1000, 2000))
    rewrite(path, r'"a(\d)"', lambda match: f'"a{int(match[1]) % 3 + 1}"')
    assert starts_of_accepted(path) == [0, 1000, 2000]


@pytest.mark.parametrize(("video", "starts"), [("b.mp4", (70,)), ("b.mp4", ()), ("a.mp4", (70, 1530, 2610))])
def test_a_signloom_copied_from_another_document_is_noticed(tmp_path, video, starts):
    path = accepted(tmp_path / "a.eaf", "a.mp4", (0, 1000, 2000), "ABC")
    accepted(tmp_path / "b.eaf", video, starts, "XYZ")
    shutil.copy(tmp_path / "b.signloom", tmp_path / "a.signloom")
    with Project.open(path, read_only=True) as project:
        assert "a.signloom seems to come from another document" in project.warnings[0]


def test_a_video_relinked_in_elan_is_not_another_document(tmp_path):
    path = accepted(tmp_path / "a.eaf", "a.mp4", (0, 1000))
    rewrite(path, r"a\.mp4", "converted.mov")
    assert starts_of_accepted(path) == [0, 1000]


def test_an_empty_signloom_is_reported_and_then_replaced(path):
    path.with_suffix(".signloom").touch()
    with Project.open(path) as project:
        assert "récit.signloom is empty" in project.warnings[0]
        project.save()
    assert starts_of_accepted(path) == [] and sorted(files(path)) == ["récit.eaf", "récit.signloom"]


@pytest.mark.parametrize("is_edited", [False, True])
def test_an_orphan_is_kept_and_offered_to_the_renamed_document_alone(tmp_path, is_edited):
    renamed = accepted(tmp_path / "a.eaf", "a.mp4", (0, 1000), "AB").rename(tmp_path / "b.eaf")
    if is_edited:
        rewrite(renamed, ">A<", ">Z<")
    assert offered(renamed) == tmp_path / "a.signloom"
    with Project.create(tmp_path / "a.eaf", [tmp_path / "a.mp4"]) as project:
        project.save()
    orphan = tmp_path / "a.replaced-1.signloom"
    assert str(orphan) in project.warnings[0]
    assert (offered(renamed), offered(project.path), offered(written(tmp_path))) == (orphan, None, None)
    assert adopt_orphan(renamed, orphan) == []
    assert starts_of_accepted(renamed) == [0, 1000] and offered(renamed) is None


def test_save_as_keeps_the_pair_that_it_replaces(reviewed):
    before = files(reviewed)
    with Project.create(reviewed.with_name("new.eaf")) as project:
        project.save_as(reviewed)
    assert len(project.warnings) == 2
    assert all(files(reviewed)[name.replace(".", ".replaced-1.")] == content for name, content in before.items())


def test_overwriting_keeps_what_the_other_program_wrote(path):
    with Project.open(path) as project:
        set_value(project.document, "a1", "mine")
        written(path.parent, SMALL.replace("ensuite", "theirs"))
        project.save(overwrite=True)
    assert "récit.replaced-1.eaf" in project.warnings[0] and b"theirs" in files(path)["récit.replaced-1.eaf"]

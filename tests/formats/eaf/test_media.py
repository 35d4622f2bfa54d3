import unicodedata

import pytest

from app.document import Media
from app.document.edits.links import set_linked_files, set_time_origin
from app.document.edits.undo import undo
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.eaf.media import describe, file_name, locate
from app.formats.eaf.videos import is_video
from app.formats.project.project import Project
from tests.formats.eaf.checks import SMALL, written


def touched(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    return path


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize(
    "url",
    [
        "file:///C:/Corpus/récit 1.mp4",
        "file:///Users/someone/re\u0301cit%201.mp4",
        "file://r%C3%A9cit 1.mp4",
        "récit 1.mp4",
        "D:\\Corpus\\RÉCIT 1.MP4",
        "https://archive.invalid/récit 1.mp4?download",
    ],
)
def test_media_are_found_by_name_beside_the_document(tmp_path, url, form):
    video = touched(tmp_path / unicodedata.normalize(form, "récit 1.mp4"))
    assert locate(Media(url), tmp_path / "a.eaf").samefile(video)
    assert file_name(Media(url)).lower() == "récit 1.mp4" and is_video(Media(url))


def test_the_relative_address_comes_before_the_absolute_one_and_the_name(tmp_path):
    old, moved = touched(tmp_path / "old/vidéos/a.mp4"), touched(tmp_path / "new/vide\u0301os/a.mp4")
    touched(tmp_path / "new/docs/a.mp4")
    link = describe(old, tmp_path / "old/docs/a.eaf")
    assert link.relative_url == "../vidéos/a.mp4"
    assert locate(link, tmp_path / "new/docs/a.eaf").samefile(moved)
    assert locate(link, tmp_path / "far/away/a.eaf") == old
    assert locate(Media("file:///none/b.mp4"), tmp_path / "new/docs/a.eaf") is None


def test_awkward_names_come_back(tmp_path):
    video = touched(tmp_path / "films/100% [a] #1 %20.mp4")
    assert locate(describe(video, None), tmp_path / "a.eaf") == video


def test_relinking_keeps_the_offset_and_is_undoable(tmp_path):
    with Project.open(written(tmp_path)) as project:
        assert project.media_paths() == [None]
        project.relink_media(0, video := touched(tmp_path / "films/other.mov"))
        assert (project.media_paths(), project.document.media[0][2:4]) == ([video], ("video/quicktime", 120))
        undo(project.document)
        assert project.media_paths() == [None]


def test_saving_elsewhere_keeps_media_and_curves_within_reach(tmp_path):
    video, curves = touched(tmp_path / "récit 1.mp4"), touched(tmp_path / "curves.csv")
    (tmp_path / "out").mkdir()
    with Project.open(written(tmp_path)) as project:
        set_linked_files(project.document, [describe(curves, project.path)])
        set_time_origin(project.document, 0, 480)
        project.save_as(tmp_path / "out/b.eaf")
        assert project.media_paths() == [video] and not project.modified
    saved = read_eaf(tmp_path / "out/b.eaf")
    assert [link.relative_url for link in saved.media + saved.linked_files] == ["../récit 1.mp4", "../curves.csv"]
    assert saved.media[0].origin == 480


def test_a_copy_changes_an_address_only_if_the_file_would_be_lost(tmp_path):
    video = touched(tmp_path / "récit 1.mp4")
    (tmp_path / "out").mkdir()
    reachable = SMALL.replace("file:///C:/Corpus/récit 1.mp4", describe(video, None).url)
    for text, expected in ((SMALL, "../récit 1.mp4"), (reachable, None)):
        write_eaf(read_eaf(written(tmp_path, text)), tmp_path / "out/copy.eaf")
        assert read_eaf(tmp_path / "out/copy.eaf").media[0].relative_url == expected

import ntpath
import os
from types import SimpleNamespace

import pytest

from resources import system


@pytest.fixture
def mapped_drive(monkeypatch):
    """Windows' paths, with Z: mapped to a share that holds a link to another server."""

    def realpath(path):
        resolved = ntpath.normpath(path).replace("Z:", r"\\nas\corpus")
        return resolved.replace(r"\\nas\corpus\link", r"\\nas\corpus2")

    paths = SimpleNamespace(**{**vars(ntpath), "realpath": realpath, "abspath": ntpath.normpath})
    monkeypatch.setattr(system, "os", SimpleNamespace(**{**vars(os), "path": paths}))
    monkeypatch.setattr(system, "PLATFORM", "win32")


def test_a_mapped_drive_keeps_its_letter_and_is_still_the_share(mapped_drive):
    assert str(system.real_path(r"Z:\lsf\..\a.eaf")) == r"Z:\a.eaf"
    assert str(system.real_path("Z:\\")) == "Z:\\"
    assert str(system.real_path(r"\\nas\corpus\a.eaf")) == r"\\nas\corpus\a.eaf"
    assert str(system.real_path(r"Z:\link\a.eaf")) == r"\\nas\corpus2\a.eaf"
    assert system.same_file(r"Z:\Récit.EAF", r"\\NAS\corpus\récit.eaf")


def test_only_long_windows_paths_take_the_extended_form(mapped_drive):
    long = "\\".join(["dossier"] * 40)
    assert str(system.unlimited_path(rf"C:\{long}")) == rf"\\?\C:\{long}"
    assert str(system.unlimited_path(rf"\\nas\corpus\{long}")) == rf"\\?\UNC\nas\corpus\{long}"
    assert str(system.unlimited_path(rf"\\?\C:\{long}")) == rf"\\?\C:\{long}"
    assert str(system.unlimited_path(r"C:\a.eaf")) == r"C:\a.eaf"


@pytest.mark.parametrize("ids", ["zero", "equal", "changing"])
def test_files_are_told_apart_whatever_ids_the_drive_gives(tmp_path, drive, ids):
    front, side = tmp_path / "front.mp4", tmp_path / "side.mp4"
    front.write_text("front")
    side.write_text("side")
    drive.give_ids(ids)
    assert not system.same_file(front, side)
    assert not system.same_file(front, tmp_path / "missing.mp4")
    assert system.same_file(front, tmp_path / ".." / tmp_path.name / "front.mp4")


def test_a_hard_link_is_the_same_file(tmp_path):
    (tmp_path / "a").touch()
    os.link(tmp_path / "a", tmp_path / "b")
    assert system.same_file(tmp_path / "a", tmp_path / "b")


def test_macos_ignores_case_and_composition(tmp_path, drive):
    drive.be_macos()
    assert system.same_file(tmp_path / "R\u00e9cit.eaf", tmp_path / "re\u0301cit.eaf")
    assert not system.same_file(tmp_path / "récit.eaf", tmp_path / "recit.eaf")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("ÉCOLE (2)", "ÉCOLE (2)"),
        ("PT:PRO1/2?", "PT_PRO1_2_"),
        ("NUL", "NUL_"),
        ("aux.1", "aux_.1"),
        ("CONTENT", "CONTENT"),
        ("etc. ", "etc"),
        ("..", "_"),
        ("手" * 100, "手" * 66),
    ],
)
def test_a_gloss_becomes_a_name_that_every_system_takes(text, name):
    assert system.portable_name(text) == name

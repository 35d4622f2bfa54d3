import configparser
import os
import plistlib
from pathlib import Path

import pytest
from PySide6.QtCore import QFile

from app.launcher import install_launcher


@pytest.mark.skipif(os.name == "nt", reason="the entry escapes backslashes")
def test_the_desktop_entry_names_a_program_and_an_icon_that_exist():
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(install_launcher("linux"), encoding="utf-8")
    assert Path(entry["Desktop Entry"]["Exec"].removesuffix(" %F").strip('"')).exists()
    assert Path(entry["Desktop Entry"]["Icon"]).exists()


def test_the_macos_bundle_has_its_executable(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    contents = install_launcher("darwin") / "Contents"
    name = plistlib.loads((contents / "Info.plist").read_bytes())["CFBundleExecutable"]
    assert os.access(contents / "MacOS" / name, os.X_OK)


def test_the_windows_entry_is_in_the_start_menu(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    entry = install_launcher("win32")
    assert "Start Menu" in entry.parts
    assert QFile.symLinkTarget(str(entry)).endswith("signloom-editor.exe")
    assert install_launcher("win32") == entry and os.listdir(entry.parent) == ["Signloom.lnk"]


@pytest.mark.parametrize("processor", ["arm64", "x86_64"])
def test_the_macos_bundle_starts_on_the_processor_that_its_libraries_are_for(tmp_path, monkeypatch, drive, processor):
    drive.be_macos()
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr("app.launcher.machine", lambda: processor)
    description = plistlib.loads((install_launcher("darwin") / "Contents" / "Info.plist").read_bytes())
    assert description["LSArchitecturePriority"][0] == processor

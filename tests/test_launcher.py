import configparser
import os
import plistlib
from pathlib import Path

from app.launcher import install_launcher


def test_the_desktop_entry_names_a_program_and_an_icon_that_exist():
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(install_launcher("linux"), encoding="utf-8")
    assert Path(entry["Desktop Entry"]["Exec"].removesuffix(" %F").strip('"')).exists()
    assert Path(entry["Desktop Entry"]["Icon"]).exists()


def test_the_macos_bundle_has_its_executable(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    contents = install_launcher("darwin") / "Contents"
    name = plistlib.loads((contents / "Info.plist").read_bytes())["CFBundleExecutable"]
    assert os.access(contents / "MacOS" / name, os.X_OK)


def test_the_windows_entry_is_in_the_start_menu(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    entry = install_launcher("win32")
    assert "Start Menu" in entry.parts
    assert entry.read_text().strip().endswith("signloom-editor.exe")

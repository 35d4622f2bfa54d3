"""Makes this installation of Signloom startable from the desktop, for the current user."""

import os
import plistlib
import re
import shlex
import sysconfig
from pathlib import Path
from platform import machine

from platformdirs import user_data_path

from app.formats.io.atomic import write_error
from resources import FOLDER, system

DESKTOP_ENTRY = """[Desktop Entry]
Type=Application
Name=Signloom
Comment=Annotate sign language video
Comment[fr]=Annoter des vidéos en langue des signes
Exec={program} %F
Icon={icon}
Terminal=false
Categories=Education;Science;Languages;
MimeType=video/mp4;video/quicktime;video/webm;video/x-matroska;video/x-msvideo;video/mpeg;
StartupWMClass=Signloom
"""


def install_launcher(platform: str = system.PLATFORM) -> Path:
    scripts = Path(sysconfig.get_path("scripts"))
    if platform == "win32":
        return _start_menu_entry(scripts / "signloom-editor.exe")
    return _application_bundle(scripts / "signloom") if platform == "darwin" else _desktop_entry(scripts / "signloom")


def _desktop_entry(program: Path) -> Path:
    # The specification escapes twice: once for the argument, once for the string that holds it.
    quoted = re.sub(r'(["`$\\])', r"\\\1", str(program)).replace("\\", "\\\\").replace("%", "%%")
    entry = DESKTOP_ENTRY.format(program=f'"{quoted}"', icon=FOLDER / "icons" / "signloom.svg")
    return _write(user_data_path() / "applications" / "signloom.desktop", entry.encode())


def _application_bundle(program: Path) -> Path:
    bundle = Path.home() / "Applications" / "Signloom.app"
    script = f"#!/bin/sh\nexec {shlex.quote(str(program))}\n"
    _write(bundle / "Contents" / "MacOS" / "Signloom", script.encode()).chmod(0o755)
    # macOS starts a bundle that holds only a script under Rosetta, where libraries for Apple silicon do not load.
    is_intel = system.is_macos() and machine() == "x86_64"
    description = {
        "CFBundleName": "Signloom",
        "CFBundleExecutable": "Signloom",
        "CFBundleIdentifier": "signloom.editor",
        "CFBundlePackageType": "APPL",
        "LSArchitecturePriority": ["x86_64"] if is_intel else ["arm64", "x86_64"],
        "NSHighResolutionCapable": True,
    }
    _write(bundle / "Contents" / "Info.plist", plistlib.dumps(description))
    return bundle


def _start_menu_entry(program: Path) -> Path:
    from PySide6.QtCore import QFile  # which asks Windows for a true shortcut, whatever letters the path has

    programs = Path(os.environ["APPDATA"]) / "Microsoft" / "Windows" / "Start Menu" / "Programs"
    entry, file = programs / "Signloom.lnk", QFile(program)
    programs.mkdir(parents=True, exist_ok=True)
    for earlier in (entry, entry.with_suffix(".url")):
        system.remove_file(earlier)
    if not file.link(str(entry)):
        raise write_error(entry, file.errorString())
    return entry


def _write(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path

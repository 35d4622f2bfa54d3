"""Makes this installation of Signloom startable from the desktop, for the current user."""

import os
import plistlib
import re
import shlex
import sys
import sysconfig
from pathlib import Path

from platformdirs import user_data_path

from resources import FOLDER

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


def install_launcher(platform: str = sys.platform) -> Path:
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
    description = {"CFBundleName": "Signloom", "CFBundleExecutable": "Signloom", "CFBundlePackageType": "APPL"}
    _write(bundle / "Contents" / "Info.plist", plistlib.dumps(description))
    return bundle


def _start_menu_entry(program: Path) -> Path:
    programs = Path(os.environ["APPDATA"]) / "Microsoft" / "Windows" / "Start Menu" / "Programs"
    return _write(programs / "Signloom.url", f"[InternetShortcut]\r\nURL={program.as_uri()}\r\n".encode())


def _write(path: Path, content: bytes) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path

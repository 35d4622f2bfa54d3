#!/usr/bin/env python3
"""Set Signloom up on this machine, then run it.

python run.py [ARGS]     start Signloom, with the arguments of the `signloom` command
python run.py test       run the tests; further arguments go to pytest
python run.py lint       run ruff, mypy and import-linter
python run.py translate  bring the translation catalogues up to date with the source
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
INSTALLED = ENVIRONMENT / "signloom-installed.txt"
PACKAGES = ["app", "trackers", "signing_space", "resources"]

QT_PACKAGES = [
    "fonts-dejavu-core",
    "libdbus-1-3",
    "libegl1",
    "libfontconfig1",
    "libgl1",
    "libgl1-mesa-dri",
    "libglib2.0-0",
    "libgssapi-krb5-2",
    "libpulse0",
    "libx11-xcb1",
    "libxcb-cursor0",
    "libxcb-icccm4",
    "libxcb-image0",
    "libxcb-keysyms1",
    "libxcb-randr0",
    "libxcb-render-util0",
    "libxcb-shape0",
    "libxcb-xkb1",
    "libxkbcommon-x11-0",
]
TEST_PACKAGES = ["git", "xauth", "xvfb"]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def missing_packages(wanted: list[str]) -> list[str]:
    """The Debian packages that are not installed. Provided names count, as some were renamed with a t64 suffix."""
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return []
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package} ${Provides}\\n"]
    lines = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    present = {name.rstrip(",") for line in lines if line.startswith("installed ") for name in line.split()}
    return [package for package in wanted if package not in present]


def install_system_packages(wanted: list[str]) -> None:
    missing = missing_packages(wanted)
    if not missing:
        return
    prefix = [] if os.geteuid() == 0 else ["sudo"]
    if prefix:
        say("Signloom needs these system packages: " + " ".join(missing))
        can_ask = sys.stdin.isatty() and shutil.which("sudo")
        if not can_ask or input("Install them now with sudo? [y/N] ").strip().lower()[:1] not in ("y", "o"):
            say("Going on without them. To install them: sudo apt-get install " + " ".join(missing))
            return
    apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    subprocess.run([*apt, "update"], stdout=sys.stderr, check=False)
    if subprocess.run([*apt, "install", "-y", "--no-install-recommends", *missing], stdout=sys.stderr).returncode:
        say("These packages could not be installed, so the window may not open: " + " ".join(missing))


def install_signloom(with_tests: bool) -> None:
    """Does nothing when what the installation depends on has not changed."""
    inputs = (ROOT / "pyproject.toml", ROOT / "resources" / "networks" / "build_hook.py")
    state = hashlib.sha256(bytes(ROOT) + b"".join(path.read_bytes() for path in inputs)).hexdigest()
    recorded = INSTALLED.read_text().split() if INSTALLED.exists() and PYTHON.exists() else []
    if state in recorded and ("test" in recorded or not with_tests):
        return
    say("Installing Signloom in .venv. This takes a few minutes, once.")
    if not recorded:
        subprocess.run([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)], check=True)
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", ".[test]" if with_tests else "."]
    subprocess.run(install, cwd=ROOT, stdout=sys.stderr, check=True)
    # pip leaves an editable project uncompiled, which slows every start where Python may not write bytecode.
    subprocess.run([str(PYTHON), "-m", "compileall", "-q", *PACKAGES], cwd=ROOT, stdout=sys.stderr, check=False)
    INSTALLED.write_text(f"{state} {'test' if with_tests else ''}")


def lint() -> int:
    checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
    return max(subprocess.run([str(SCRIPTS / tool), *rest], cwd=ROOT).returncode for tool, *rest in checks)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is also started by older Pythons
        say("Signloom needs Python 3.11 or later; this is Python " + sys.version.split()[0] + ".")
        return 1
    command = arguments[0] if arguments else ""
    packages = QT_PACKAGES + (TEST_PACKAGES if command == "test" else [])
    if sys.base_prefix == "/usr":
        # Debian's own Python comes without the means to make an environment.
        packages.append(f"python3.{sys.version_info.minor}-venv")
    install_system_packages(packages)
    try:
        install_signloom(with_tests=command in ("test", "lint", "translate"))
    except subprocess.CalledProcessError:
        say("Signloom could not be installed: the cause is in the lines above.")
        return 1
    if command == "lint":
        return lint()
    if command == "translate":
        return subprocess.run([str(PYTHON), "-m", "resources.translations.update"], cwd=ROOT).returncode
    if command == "test":
        return subprocess.run([str(PYTHON), "-m", "pytest", *(arguments[1:] or ["-n", "2"])], cwd=ROOT).returncode
    program = [str(SCRIPTS / "signloom"), *arguments]
    if os.name == "nt":
        return subprocess.run(program).returncode
    os.execv(program[0], program)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

#!/usr/bin/env python3
"""Set Signloom up on this machine, then run it.

python run.py [ARGS]     start Signloom, with the arguments of the `signloom` command
python run.py test       run the tests; further arguments go to pytest
python run.py lint       run ruff, mypy and import-linter
python run.py translate  bring the translation catalogues up to date with the source
"""

# It runs before anything is installed, and under Pythons as old as 3.9, so it imports nothing from the project.
from __future__ import annotations

import ctypes
import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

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
# Their latest releases have no wheel for older Macs, and building one takes a compiler and an hour.
NEVER_BUILT = "av,llvmlite,lxml,numba,numpy,opencv-python-headless,scipy"
VISUAL_CPP_LIBRARIES = ["msvcp140.dll", "vcruntime140_1.dll"]


class Machine(NamedTuple):
    system: str  # as sys.platform
    is_arm: bool  # what this Python was built for
    python: tuple[int, int]
    is_ordinary_python: bool = True  # 64-bit CPython, with its global lock
    macos: int | None = None
    is_under_rosetta: bool = False
    lacks_visual_cpp: bool = False

    @property
    def pythons(self) -> range:
        """The minor versions for which every library has a wheel: LiteRT ends at 3.14, numba for Intel Macs at 3.13."""
        if self.system == "darwin" and not (self.is_arm or self.is_under_rosetta):
            return range(11, 14)
        return range(12 if self.system == "win32" and self.is_arm else 11, 15)


def this_machine() -> Machine:
    macos, is_under_rosetta = None, False
    if sys.platform == "darwin":
        release = platform.mac_ver()[0]
        macos = None if release in ("", "10.16") else int(release.split(".")[0])  # old builds are always told 10.16
        asked = subprocess.run(["/usr/sbin/sysctl", "-in", "sysctl.proc_translated"], capture_output=True, check=False)
        is_under_rosetta = asked.stdout.strip() == b"1"
    is_ordinary = sys.maxsize > 2**32 and sys.implementation.name == "cpython"
    return Machine(
        sys.platform,
        (sysconfig.get_platform() if os.name == "nt" else platform.machine()).endswith(("arm64", "aarch64")),
        sys.version_info[:2],
        is_ordinary and not sysconfig.get_config_var("Py_GIL_DISABLED"),
        macos,
        is_under_rosetta,
        os.name == "nt" and not all(map(can_load, VISUAL_CPP_LIBRARIES)),
    )


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def system_problem(machine: Machine) -> str:
    """What must be installed first whatever the Python, or nothing."""
    oldest = 14 if machine.is_arm or machine.is_under_rosetta else 12  # for PyAV; for Qt and OpenCV
    if machine.macos and machine.macos < oldest:
        return (
            f"Signloom needs macOS {oldest} or later on this Mac, which has macOS {machine.macos}. "
            "Update it with Software Update, in the system's settings."
        )
    if machine.lacks_visual_cpp:
        address = f"https://aka.ms/vs/17/release/vc_redist.{'arm64' if machine.is_arm else 'x64'}.exe"
        return f"Signloom needs the Microsoft Visual C++ Redistributable. Install it from {address}, then start again."
    return ""


def python_problem(machine: Machine) -> str:
    major, minor = machine.python
    oldest, latest = machine.pythons[0], machine.pythons[-1]
    if major != 3 or minor not in machine.pythons:
        cause = f"Signloom needs Python 3.{oldest} to 3.{latest} on this computer; this is Python {major}.{minor}."
    elif not machine.is_ordinary_python:
        cause = "Signloom needs the ordinary 64-bit Python, not a 32-bit or free-threaded one."
    elif machine.is_under_rosetta:
        cause = "This Python is for Intel Macs, so it is slow here and cannot run the landmark networks."
    else:
        return ""
    return f"{cause} Install Python 3.{latest} from https://www.python.org/downloads/ beside it, then start again."


def other_python(machine: Machine) -> list[str] | None:
    """The command of an installed Python that suits."""
    suits = "import run, sys; sys.exit(bool(run.python_problem(run.this_machine())))"
    for minor in reversed(machine.pythons):
        command = ["py", f"-3.{minor}"] if machine.system == "win32" else [f"python3.{minor}"]
        trial = [*command, "-B", "-c", suits]
        if shutil.which(command[0]) and not subprocess.run(trial, cwd=ROOT, capture_output=True).returncode:
            return command
    return None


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
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--prefer-binary", "--only-binary", NEVER_BUILT]
    subprocess.run([*install, "--editable", ".[test]" if with_tests else "."], cwd=ROOT, stdout=sys.stderr, check=True)
    # pip leaves an editable project uncompiled, which slows every start where Python may not write bytecode.
    subprocess.run([str(PYTHON), "-m", "compileall", "-q", *PACKAGES], cwd=ROOT, stdout=sys.stderr, check=False)
    INSTALLED.write_text(f"{state} {'test' if with_tests else ''}")


def lint() -> int:
    checks = (["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"])
    return max(subprocess.run([str(SCRIPTS / tool), *rest], cwd=ROOT).returncode for tool, *rest in checks)


def give_up(reason: str, arguments: list[str]) -> int:
    say(f"{reason}\nSee {ROOT / 'docs' / 'install.md'}")
    if os.name == "nt" and not arguments and sys.stdin.isatty():
        input("Press Enter to close.")  # after a double click, the console would vanish unread
    return 1


def hand_over(program: list[str]) -> int:
    if os.name != "nt":
        os.execvp(program[0], program)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C reaches the program too, which ends tidily
    return subprocess.run(program).returncode


def main(arguments: list[str]) -> int:
    machine = this_machine()
    if python_problem(machine) and (python := other_python(machine)):
        return hand_over([*python, str(ROOT / "run.py"), *arguments])
    if problems := [problem for problem in (system_problem(machine), python_problem(machine)) if problem]:
        return give_up("\n".join(problems), arguments)
    command = arguments[0] if arguments else ""
    packages = QT_PACKAGES + (TEST_PACKAGES if command == "test" else [])
    if sys.base_prefix == "/usr":
        # Debian's own Python comes without the means to make an environment.
        packages.append(f"python3.{sys.version_info.minor}-venv")
    install_system_packages(packages)
    try:
        install_signloom(with_tests=command in ("test", "lint", "translate"))
    except subprocess.CalledProcessError:
        return give_up("Signloom could not be installed: the cause is in the lines above.", arguments)
    if command == "lint":
        return lint()
    if command == "translate":
        return subprocess.run([str(PYTHON), "-m", "resources.translations.update"], cwd=ROOT).returncode
    if command == "test":
        if os.name == "nt":
            os.environ.setdefault("PYTHONUTF8", "1")  # the tests write their French inputs without naming an encoding
        return subprocess.run([str(PYTHON), "-m", "pytest", *(arguments[1:] or ["-n", "2"])], cwd=ROOT).returncode
    return hand_over([str(SCRIPTS / "signloom"), *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

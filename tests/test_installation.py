"""Signloom as a user gets it: from a wheel or a git address, outside the checkout, then used with no network."""

import csv
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.shared import DATA, ROOT

# A line of a .pth file runs in every process of the environment.
NO_NETWORK = (
    "import os, sys; sys.addaudithook(lambda event, _: event in ('socket.connect', 'socket.getaddrinfo')"
    " and (print('network request', file=sys.stderr, flush=True), os._exit(99)))"
)
DEMO = """
import sys
from PySide6.QtCore import QTimer
from app.cli.main import main
from app.ui import application, window as windows
from app.ui.icons import icon
from app.ui.shell.guide import GuideWindow

create = windows.create_window

def watched():
    window = create()
    def check():
        if window.session.document.count_proposals() or any(message.warning for message in window.banner.messages):
            print(window.windowTitle(), window.banner.text, window.session.document.count_proposals() > 0, sep="|")
            drawn = icon("play").pixmap(24, 24).toImage().pixelColor(11, 12).alpha()
            print(drawn, len(GuideWindow(window).page.toPlainText()) > 2000)
            timer.stop()
            window.close()
    timer = QTimer(window, interval=200, timeout=check)
    timer.start()
    return window

windows.create_window = watched
sys.exit(main(["demo"]))
"""


def run(*words, **options):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module", params=["wheel", "git"])
def scripts(request, tmp_path_factory):
    """The scripts folder of a new environment, which borrows this one's libraries but not its Signloom."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "git" and not ((ROOT / ".git").exists() and shutil.which("git")):
        pytest.skip("this copy is not a git checkout")
    source = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        (source,) = folder.glob("signloom-*.whl")
    venv.create(folder / "environment")
    paths = sysconfig.get_paths("venv", {"base": folder / "environment", "platbase": folder / "environment"})
    python = Path(paths["scripts"]) / Path(sys.executable).name
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", source)
    (Path(paths["purelib"]) / "tests.pth").write_text(f"{sysconfig.get_path('purelib')}\n{NO_NETWORK}\n")
    return python.parent


def test_the_installed_program_works_offline(scripts, tmp_path, synthetic_video, request):
    real = DATA / "video" / "lsf-bare-arms-1.webm"
    video = real if real.exists() else synthetic_video
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    options = {"cwd": tmp_path, "env": environment | {"SIGNLOOM_LANGUAGE": "fr"}}
    python = scripts / Path(sys.executable).name
    listing = "import resources; print(resources.FOLDER); print(*(path.name for path in resources.FOLDER.rglob('*')))"
    place, names = run(python, "-c", listing, **options).stdout.splitlines()
    assert scripts.parent in Path(place).parents
    assert {"LICENSE-mediapipe.txt", "hand_landmark_lite.tflite", "face_landmark.tflite"} <= set(names.split())

    analysed = run(scripts / "signloom", "analyse", video, "--out", tmp_path / "out", **options)
    if real.exists():
        assert "couleur" not in analysed.stderr
    document = tmp_path / "out" / f"{video.stem}.eaf"
    run(scripts / "signloom", "export", document, "out.csv", "--include", "proposed", **options)
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {row["tier"] for row in rows if row["kind"] == "sign"} & {"Right hand", "Left hand"}

    if request.node.callspec.id == "wheel":
        shown = run(python, "-c", DEMO, **options).stdout.splitlines()
        assert shown == ["Signeur de synthèse[*] — Signloom||True", "255 True"]

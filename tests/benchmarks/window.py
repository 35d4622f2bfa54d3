"""How soon the window is up, beside an empty Qt window, and how soon it shows a step or a jump in 1080p video."""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 5
EMPTY_WINDOW = """
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.show()
application.processEvents()
print(flush=True)
"""
SIGNLOOM = """
import os, sys
from app.cli.main import main
from app.ui import window as windows

create = windows.create_window

def watched():
    window = create()
    signal = window.stage.picture_changed if sys.argv[1:] else window.shown
    signal.connect(lambda: (print(flush=True), os._exit(0)))
    return window

windows.create_window = watched
main(sys.argv[1:])
"""


def seconds_until_up(program, *arguments):
    times = []
    for _ in range(RUNS):
        began = time.perf_counter()
        with subprocess.Popen([sys.executable, "-c", program, *arguments], stdout=subprocess.PIPE) as process:
            assert process.stdout.readline(), "the window did not open"
            times.append(time.perf_counter() - began)
    return statistics.median(times)


def time_moves(video):
    from PySide6.QtCore import QEventLoop, QTimer

    from app.ui.application import create_application
    from app.ui.window import create_window

    application, loop = create_application(), QEventLoop()
    window = create_window()
    window.resize(1366, 768)
    window.show()
    window.stage.picture_changed.connect(loop.quit)
    window.open_requested.emit(video)
    loop.exec()
    while window.jobs:
        QTimer.singleShot(200, loop.quit)
        loop.exec()

    def milliseconds_to(frame):
        began = time.perf_counter()
        window.session.seek(window.session.videos[0].time_of(frame))
        loop.exec()
        application.processEvents()
        return (time.perf_counter() - began) * 1000

    count = len(window.session.videos[0].times_ms)
    moves = {"jump": random.Random(0).sample(range(1, count - 100), 30), "step back": range(count - 1, count - 90, -1)}
    for name, frames in (moves | {"step forwards": range(20, 110)}).items():
        print(f"{name}, until painted: median {statistics.median(map(milliseconds_to, frames)):.1f} ms")
    window.may_close = lambda: True
    window.close()


def main():
    import cv2

    from trackers.synthetic import SyntheticSigner, demo_script, write_frames

    with tempfile.TemporaryDirectory() as folder:
        for variable in ("XDG_CONFIG_HOME", "XDG_STATE_HOME"):
            os.environ[variable] = folder
        video, signer = Path(folder) / "signer.mp4", SyntheticSigner(demo_script(), size=(640, 360), frame_count=400)
        write_frames(video, (cv2.resize(frame, (1920, 1080)) for frame in signer.frames()), 25)
        print(f"an empty Qt window: {seconds_until_up(EMPTY_WINDOW):.2f} s")
        print(f"Signloom's window: {seconds_until_up(SIGNLOOM):.2f} s")
        print(f"the first frame of a video: {seconds_until_up(SIGNLOOM, str(video)):.2f} s")
        time_moves(video)


if __name__ == "__main__":
    main()

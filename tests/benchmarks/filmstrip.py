"""From a review key until the next sign's filmstrip and first frame are painted, with and without decoding ahead.

Needs a screen: `xvfb-run -a -s "-screen 0 1920x1080x24" python -m tests.benchmarks.filmstrip`.
"""

import argparse
import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import av
import cv2
import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signs.analyses import SIGNS
from app.ui.application import create_application
from app.ui.filmstrip import ahead
from app.ui.window import create_window
from tests.benchmarks.long_recording import repeat
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.tracks import join

GROUP, GROUP_MS = 250, 10_000  # frames from one key frame to the next
CASES = {"720x576": ((720, 576), 60, 1_000_000), "1080p": ((1920, 1080), 3, 8_000_000)}  # size, minutes, bits a second
KEYS = Qt.Key.Key_Return, Qt.Key.Key_Return, Qt.Key.Key_Delete, Qt.Key.Key_Return, Qt.Key.Key_Tab


def long_video(path, signer, minutes, bit_rate):
    """One group of pictures, with B-frames and grain, repeated. It is drawn small, which is quicker."""
    if not path.exists():
        width, height = signer.camera.size
        small = SyntheticSigner(demo_script(), (round(288 * width / height), 288), frame_count=GROUP)
        grain = np.random.default_rng(0).integers(0, 9, (height * 3 // 2 + GROUP, width), np.uint8)
        with av.open(str(group := path.with_stem("group")), "w") as container:
            options = {"preset": "superfast", "x264-params": f"keyint={GROUP}:scenecut=0"}
            stream = container.add_stream("libx264", 25, options)
            stream.width, stream.height, stream.bit_rate = width, height, bit_rate
            for number, picture in enumerate(small.frames()):
                planes = cv2.cvtColor(cv2.resize(picture, (width, height)), cv2.COLOR_RGB2YUV_I420)
                planes = cv2.add(planes, grain[number : number + len(planes)])
                container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv420p")))
            container.mux(stream.encode(None))
        repeat(group, minutes, unfinished := path.with_stem("unfinished"))
        unfinished.rename(path)
    return path


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_for_jobs(window):
    wait(500)
    while window.jobs:
        wait(500)


def give_signs(session, signer, minutes):
    """The drawn signer's true tracks and the signs found in them, over and over."""
    shifts, once = range(0, minutes * 60_000, GROUP_MS), signer.tracks
    found = SIGNS.propose(Inputs(None, once, session.signer))
    signs = [
        replace(sign, start_ms=sign.start_ms + shift, end_ms=sign.end_ms + shift) for shift in shifts for sign in found
    ]
    deliver(session.document, Findings(session.signer, SIGNS, signs, 0))
    session.set_tracks(session.signer.key, join([replace(once, time_ms=once.time_ms + shift) for shift in shifts]))


def time_key(window, key):
    """Milliseconds on the clock and of the GUI thread's processor, and whether anything had yet to be decoded."""
    strip, view, shown = window.features["filmstrip"].strip, window.stage.views[0], []
    connection = view.frame_shown.connect(lambda: shown.append(view.picture.frame))
    began, processor = time.perf_counter(), time.thread_time()
    QTest.keyClick(QApplication.focusWidget(), key)
    first, last = (view.video.frame_at(each) for each in window.session.playback.span)
    is_missed = not (strip.is_complete and view.shared.get(first))
    while not (strip.is_complete and (view.picture.frame == first or any(first <= each <= last for each in shown))):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()
    figures = 1000 * (time.perf_counter() - began), 1000 * (time.thread_time() - processor), is_missed
    view.frame_shown.disconnect(connection)
    return figures


def review(window, label, count, pause_ms):
    while not window.features["filmstrip"].strip.is_complete:
        wait(50)
    wait(1500)  # a look at the first sign
    figures = []
    for step in range(count):
        figures.append(time_key(window, KEYS[step % len(KEYS)]))
        wait(pause_ms)
    clock, processor, missed = np.array(figures).T
    print(
        f"  {label:18} p95 {np.percentile(clock, 95):5.0f} ms, median {np.median(clock):4.0f};",
        f"GUI thread p95 {np.percentile(processor, 95):3.0f}, median {np.median(processor):3.0f};",
        f"not ready for {missed.sum():.0f} keys of {count}",
        flush=True,
    )


def run_case(video, signer, minutes, arguments):
    window = create_window()
    window.resize(1366, 768)
    window.show()
    window.activateWindow()
    wait_for_jobs(window)
    window.open_requested.emit(video)
    wait_for_jobs(window)
    give_signs(window.session, signer, minutes)
    window.session.seek(minutes * 30_000 + GROUP_MS // 2)
    window.session.review_requested.emit()
    wait_for_jobs(window)
    print(f"{video.stem}, {window.session.document.count_proposals()} proposals, a key every {arguments.pause} ms")
    review(window, "decoded ahead", arguments.keys, arguments.pause)
    if arguments.peer_keys:
        usual, ahead.SIGNS_AHEAD = ahead.SIGNS_AHEAD, 0
        window.session.select(())
        window.session.seek(minutes * 6000)
        window.session.review_requested.emit()
        review(window, "decoded on demand", arguments.peer_keys, arguments.pause)
        ahead.SIGNS_AHEAD = usual
    window.may_close = lambda: True
    window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--videos",
        type=Path,
        default=Path(tempfile.gettempdir()) / "signloom-filmstrip",
        help="where the long videos are kept: 650 MB",
    )
    parser.add_argument("--only", choices=CASES)
    parser.add_argument("--keys", type=int, default=40)
    parser.add_argument("--peer-keys", type=int, default=4, help="pressed with decoding ahead switched off")
    parser.add_argument("--pause", type=int, default=400, help="milliseconds between two keys")
    arguments = parser.parse_args()
    arguments.videos.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=arguments.videos) as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        create_application()
        for name, (size, minutes, bit_rate) in CASES.items():
            if arguments.only in (None, name):
                signer = SyntheticSigner(demo_script(), size, frame_count=GROUP)
                kept = long_video(arguments.videos / f"{minutes} min of {name}.mp4", signer, minutes, bit_rate)
                (video := Path(folder) / kept.name).hardlink_to(kept)  # so that its document is thrown away
                run_case(video, signer, minutes, arguments)


if __name__ == "__main__":
    main()

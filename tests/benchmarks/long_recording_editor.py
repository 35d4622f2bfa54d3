"""Opens an analysed document in the whole window and times what a reviewer does. `long_recording` runs it."""

import sys
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint

from app.ui.application import create_application
from app.ui.window import create_window
from tests.benchmarks.timeline import measure, settle
from tests.ui.timeline.desk import CTRL, SHIFT, Desk, turn_wheel

STEPS = 40


def scenarios(desk):
    session, commands, place = desk.session, desk.window.commands, QPoint(600, 40)
    middle = session.duration_ms // 2

    def repeated(act):
        desk.viewport.show_span(middle - 6000, middle + 6000)
        session.seek(middle)
        for step in range(STEPS):
            yield
            act(step)

    def review():
        session.review_requested.emit()
        yield from repeated(lambda step: commands[("review.accept", "review.reject")[step % 2]].trigger())

    return {
        "step": repeated(lambda _: session.seek(session.stepped(session.playhead, 1))),
        "scroll": repeated(lambda step: turn_wheel(desk.staves, place, 1 if step % 10 < 5 else -1, SHIFT)),
        "zoom": repeated(lambda step: turn_wheel(desk.staves, place, -1 if step < STEPS // 2 else 1, CTRL)),
        "review": review(),
    }


def seconds_until(condition, began):
    while not condition():
        settle()
        time.sleep(0.002)
    return time.perf_counter() - began


def main():
    create_application()
    window = create_window()
    window.resize(1920, 1080)
    window.show()
    seconds_until(lambda: window.isVisible() and not window.jobs, 0)
    session, began = window.session, time.perf_counter()
    window.open_requested.emit(Path(sys.argv[1]))
    opened = seconds_until(lambda: session.videos, began)
    loaded = seconds_until(lambda: session.curves and not window.jobs, began)
    figures = []
    for name, steps in scenarios(Desk(window)).items():
        wall, processor = np.percentile(measure(steps), 95, axis=1)
        figures.append(f"{name} {wall:.0f} ({processor:.0f})")
    session.playback.pause()
    began = time.perf_counter()
    session.project.save()
    saved = time.perf_counter() - began
    print(
        f"opens in {opened:.1f} s, curves at {loaded:.1f} s, saves in {saved:.2f} s; p95 ms (CPU): {', '.join(figures)}"
    )
    window.close()


if __name__ == "__main__":
    main()

"""Scrolling, zooming and editing 100,000 annotations in the whole window, each timed until it has repainted.

Needs a screen: `xvfb-run -a -s "-screen 0 1920x1080x24" python -m tests.benchmarks.timeline`.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

from app.document.edits.annotations import set_value
from app.document.edits.cutting import split_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier, move_tier

os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_STATE_HOME"] = tempfile.mkdtemp(prefix="signloom-benchmark-")

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.document import Annotation, Constraint, Document, Proposal
from app.document.store import Table
from app.formats.eaf.files import write_eaf
from app.ui.application import create_application
from app.ui.window import create_window
from tests.ui.timeline.desk import CTRL, LEFT, PLAIN, SHIFT, Desk, turn_wheel
from trackers.events import Curve

ANNOTATIONS = 100_000
PROPOSALS = 5_000
TARGET_MS = 16


def large_document(tier_count, random):
    """Signs of 200 to 700 ms with short gaps, from a lexicon of 2,000 glosses."""
    document, annotations = Document(), []
    glosses = ["".join(random.choice(list("ABCDEÉFGILMNOPRSTUV"), random.integers(3, 12))) for _ in range(2000)]
    for number in range(tier_count):
        tier = add_tier(document, f"Tier {number + 1}").name
        count = ANNOTATIONS // tier_count + (number < ANNOTATIONS % tier_count)
        steps = np.column_stack([random.integers(40, 300, count), random.integers(200, 700, count)])
        for start, end in np.cumsum(steps).reshape(-1, 2).tolist():
            n, value = len(annotations) + 1, glosses[random.integers(2000)]
            annotations.append(Annotation(f"a{n}", tier, start, end, value, start_slot=f"s{n}", end_slot=f"e{n}"))
    document.store.load(Table.ANNOTATION, ((each.id, each) for each in annotations))
    return document


def add_analysis(desk, random):
    """Pending proposals on the top tier, and an hour of speed curves."""
    details = {"cues": {"movement": 0.6, "symmetry": 0.4}}
    starts = range(0, PROPOSALS * 400, 400)
    proposals = [Proposal(tier="Right hand", start=start, end=start + 320, details=details) for start in starts]
    replace_proposals(desk.document, "1/signs/sign/right", proposals)
    move_tier(desk.document, "Right hand", 0)
    times = np.arange(0, 3_600_000, 40)
    curves = [
        Curve(f"{hand}_speed", hand, "", times, np.abs(np.convolve(noise, np.hanning(9), "same")), "Speed", hand)
        for hand, noise in zip(("right", "left"), random.normal(size=(2, len(times))), strict=True)
    ]
    desk.session.set_curves(desk.session.signer.key, "signs", curves)


def settle():
    """Twice: what the first turn handles may itself ask for a repaint."""
    QApplication.processEvents()
    QApplication.processEvents()


def scenarios(desk):
    """Each yields once before its first step and once after every step."""
    staves, viewport, document, middle = desk.staves, desk.viewport, desk.document, QPoint(600, 40)
    commands = desk.window.commands

    def scroll(span):
        viewport.show_span(60_000, 60_000 + span)
        for step in range(80):
            yield
            turn_wheel(staves, middle, -1 if step % 40 < 30 else 1, SHIFT)

    def scroll_tiers():
        for step in range(60):
            yield
            turn_wheel(staves, middle, -1 if step % 20 < 10 else 1)

    def zoom():
        viewport.show_span(600_000, 602_000)
        for step in range(120):
            yield
            turn_wheel(staves, middle, -1 if step % 60 < 30 else 1, CTRL)

    def edit():
        for item in document.tier("Tier 1").annotations[100:115]:
            viewport.reveal(item.start, item.end)
            yield
            desk.session.select_item(item)
            yield
            set_value(document, item.id, "MAISON")
            yield
            split_annotation(document, item.id, (item.start + item.end) // 2)
            yield
            commands["annotation.delete"].trigger()
            yield
            commands["edit.undo"].trigger()

    def drag():
        for item in document.tier("Tier 1").annotations[120:128]:
            viewport.reveal(item.start, item.end)
            point = desk.point(item.tier, item.end - 10)
            yield
            QTest.mousePress(staves, LEFT, PLAIN, point)
            for pixels in range(2, 14, 2):
                yield
                QTest.mouseMove(staves, point - QPoint(pixels, 0))
            yield
            QTest.mouseRelease(staves, LEFT, PLAIN, point - QPoint(12, 0))

    def review():
        desk.session.review_requested.emit()
        for step in range(60):
            yield
            commands["review.reject" if step % 3 == 0 else "review.accept"].trigger()

    def playhead():
        for step in range(100):
            yield
            desk.session.seek(60_000 + 40 * step)

    def code():
        add_tier(document, "Coding", "Tier 1", Constraint.SYMBOLIC_ASSOCIATION)
        desk.session.set_active_tier("Tier 1")
        commands["annotation.table"].trigger()
        field = desk.window.features["editing"].coding.panel.view.field
        for _ in range(60):
            yield
            QTest.keyClicks(field, "verb\r")

    return {
        "scroll, 12 s on show": scroll(12_000),
        "scroll, 1 min on show": scroll(60_000),
        "scroll, 10 min on show": scroll(600_000),
        "scroll the tiers": scroll_tiers(),
        "zoom, 2 s to 27 min": zoom(),
        "select, edit, undo": edit(),
        "drag an edge": drag(),
        "accept or reject": review(),
        "move the playhead": playhead(),
        "code a row of the table": code(),
    }


def measure(steps):
    """Wall-clock and processor milliseconds of each step."""
    next(steps)
    settle()
    timings, is_last = [], False
    while not is_last:
        wall, processor = time.perf_counter(), time.thread_time()
        is_last = next(steps, True)
        settle()
        timings.append((time.perf_counter() - wall, time.thread_time() - processor))
    return np.array(timings).T * 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tiers", type=int, default=30)
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080))
    parser.add_argument("--grid", action="store_true", help="with the grid of annotations open too")
    parser.add_argument("--only", default="", help="the scenarios whose name holds this text")
    arguments = parser.parse_args()
    random = np.random.default_rng(0)
    create_application()
    window = create_window()
    window.resize(*arguments.size)
    window.show()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "large.eaf"
        write_eaf(large_document(arguments.tiers, random), path)
        window.open_requested.emit(path)
        desk = Desk(window)
        add_analysis(desk, random)
        if arguments.grid:
            window.show_dock("grid")
        for _ in range(20):  # the other panels finish loading in the first turns of the event loop
            time.sleep(0.1)
            settle()
        rows = len(list(desk.sheet.rows_on_show()))
        print(f"{desk.document.annotation_count} annotations on {arguments.tiers} tiers, {PROPOSALS} proposals")
        print(f"window {window.width()}x{window.height()}, {rows} staves on show; target: p95 under {TARGET_MS} ms")
        print(f"{'ms':24}{'median':>8}{'p95':>8}{'max':>8}{'cpu p95':>9}")
        for name, steps in scenarios(desk).items():
            if arguments.only in name:
                desk.sheet.scroll_to(0)
                desk.viewport.show_span(60_000, 72_000)
                wall, processor = measure(steps)
                figures = f"{np.median(wall):8.1f}{np.percentile(wall, 95):8.1f}{wall.max():8.1f}"
                print(f"{name:24}{figures}{np.percentile(processor, 95):9.1f}", flush=True)
        window.may_close = lambda: True
        window.close()


if __name__ == "__main__":
    main()

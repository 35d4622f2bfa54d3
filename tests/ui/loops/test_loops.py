import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtTest import QTest

from app.ui.loops import clips as clips_module
from app.ui.loops.clips import Clip
from app.ui.loops.page import ClipPage
from app.ui.loops.single import ClipLoop
from tests.ui.driving import PATIENCE_MS, pixels_of
from trackers.video.reader import VideoReader


def shown(qtbot, widget, width, height):
    qtbot.addWidget(widget)
    widget.resize(width, height)
    widget.show()
    return widget


def test_a_loop_holds_the_cropped_frames_of_its_stretch_and_context(qtbot, window, synthetic_video):
    loop = shown(qtbot, ClipLoop(window), 100, 105)
    loop.play(Clip(synthetic_video, 2000, 2400, (120, 60, 100, 100), context_ms=80))
    qtbot.waitUntil(lambda: loop.reel is not None, timeout=PATIENCE_MS)
    reel = loop.reel
    assert (reel.times_ms, reel.core) == (list(range(0, 560, 40)), (80, 480))
    with VideoReader(synthetic_video, draft=True) as reader:
        assert np.array_equal(pixels_of(reel.image_at(80)), reader.read(50)[60:160, 120:220])
    assert [reel.time_after(elapsed) for elapsed in (100, 700, 900, None)] == [100, 559, 40, 280]
    loop.hide()
    assert loop.reel is None and not loop.clock.isActive()


def test_a_page_decodes_what_is_in_view_within_its_memory(qtbot, window, synthetic_video, tmp_path, monkeypatch):
    monkeypatch.setattr(clips_module, "KEPT_BYTES", budget := 400_000)
    page = shown(qtbot, ClipPage(window, QSize(60, 60)), 240, 150)
    missing = [Clip(tmp_path / "gone.mp4"), Clip(None), Clip(synthetic_video, 9000, 9500)]
    page.show_clips(missing + [Clip(synthetic_video, start, start + 1000) for start in range(0, 6000, 200)])
    assert page.capacity == 3
    qtbot.waitUntil(lambda: page.reel(5) is not None, timeout=PATIENCE_MS)
    assert "gone.mp4" in page.reel(0).failure and page.reel(2).failure == "This video has ended"
    assert page.reel(20) is None
    for row in (14, 23, 32):
        page.go_to(row)
        qtbot.waitUntil(lambda row=row: page.reel(row) is not None, timeout=PATIENCE_MS)
        assert sum(reel.byte_count for each in range(33) if (reel := page.reel(each))) <= budget
    assert page.reel(3) is None and page.reel(32).duration_ms == 1000


def test_clips_are_struck_out_by_mouse_and_by_keyboard(qtbot, window):
    page = shown(qtbot, ClipPage(window, QSize(60, 60), strikable=True), 240, 300)
    page.show_clips([Clip(None, caption=f"clip {number}") for number in range(6)])
    index = page.model().index(2)
    QTest.mouseClick(page.viewport(), Qt.MouseButton.LeftButton, pos=page.visualRect(index).center())
    assert page.struck == {2} and index.data(Qt.ItemDataRole.AccessibleTextRole) == "clip 2, Struck out"
    QTest.keyClick(page, Qt.Key.Key_Right)
    QTest.keyClick(page, Qt.Key.Key_Right, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(page, Qt.Key.Key_Delete)
    assert page.struck == {2, 3, 4}
    QTest.keyClick(page, Qt.Key.Key_Left)
    QTest.keyClick(page, Qt.Key.Key_Space)
    assert page.struck == {2, 4}
    with qtbot.waitSignal(page.chosen) as chosen:
        QTest.keyClick(page, Qt.Key.Key_Return)
    assert chosen.args == [3]

import shutil

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from app.analysis.review.decisions import reject
from app.analysis.signers.roster import store_signers
from app.analysis.signers.signer import Signer
from app.document import Constraint, Proposal
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.delivery import replace_proposals
from app.document.edits.links import set_time_origin
from app.document.edits.tiers import add_tier, delete_tier
from app.ui import preferences
from app.ui.filmstrip.subject import Line
from app.ui.timeline.frames import stride_for
from tests.ui.driving import PATIENCE_MS, open_file, pixels_of, press, wait_for_jobs, wait_for_pictures
from tests.ui.timeline.desk import LEFT, drag, turn_wheel
from trackers.hands.settings import TrackSettings
from trackers.video.reader import VideoReader

SIGNS = (1000, 1400), (2000, 5000), (6000, 6400)


def propose(document, spans, key="1", output="signs/sign/right"):
    proposals = [Proposal(tier=f"{key} {output}", start=start, end=end) for start, end in spans]
    replace_proposals(document, f"{key}/{output}", proposals)


@pytest.fixture
def sight(qtbot, window, synthetic_video):
    open_file(qtbot, window, synthetic_video)
    propose(window.session.document, SIGNS)
    window.focus_partition()
    return window.features["filmstrip"]


def span(window):
    return window.session.current.start, window.session.current.end


def test_both_edges_are_shown_with_their_own_frames_and_the_next_sign_is_ready(qtbot, window, sight, synthetic_clip):
    window.session.set_tracks("1", synthetic_clip[0].tracks)
    press(window, "Tab")
    strip, view = sight.strip, window.stage.views[0]
    assert [line.frames for line in strip.lines] == [list(range(21, 29)), list(range(31, 39))]
    last = sight.ahead.still(strip.subject, 166)
    qtbot.waitUntil(lambda: sight.ahead.image(strip.subject, last) is not None, timeout=PATIENCE_MS)
    press(window, "Tab")
    assert [line.frames for line in strip.lines] == [list(range(46, 54)), list(range(121, 129))]
    assert strip.is_complete and all(view.shared.get(frame) for frame in range(50, 125))
    still = sight.ahead.still(strip.subject, 124)
    with VideoReader(view.video.path) as reader:
        expected = reader.read_part(124, still.box, still.height)
    assert np.array_equal(pixels_of(sight.ahead.image(strip.subject, still)), expected)
    assert still.box[2] < 360 and strip.accessibleDescription() == "Start  00:02.000. End  00:05.000"


def test_a_click_or_a_drag_puts_an_edge_in_one_undo_step(window, sight):
    press(window, "Tab")
    strip = sight.strip
    start, end = strip.layouts
    QTest.mouseClick(strip, LEFT, pos=start.cell(2).center())
    assert span(window) == (920, 1400) and strip.lines[0] == start.line
    QTest.mouseClick(strip, LEFT, pos=end.cell(5).center())
    assert span(window) == (920, 1480) and window.session.playback.span == (920, 1480)
    grip = QPoint(end.x_of(37), end.pictures.center().y())
    drag(strip, grip, QPoint(end.x_of(32) + 9, 0), release=False)
    assert (span(window), window.session.playhead) == ((920, 1480), 1279)
    QTest.mouseRelease(strip, LEFT, pos=QPoint(end.x_of(32) + 9, 0))
    assert span(window) == (920, 1280) and strip.lines[1].middle == 32
    press(window, "Ctrl+Z")
    assert span(window) == (920, 1480)

    drag(strip, start.cell(0).center(), start.cell(6).center(), release=False)
    QTest.mouseClick(strip, Qt.MouseButton.RightButton)
    QTest.mouseRelease(strip, LEFT)
    turn_wheel(strip, start.cell(0).center(), 3)
    assert span(window) == (920, 1480) and strip.lines[0].frames[0] == 18


def test_an_edge_moves_both_hands_stops_at_an_annotation_and_has_its_likelihood(qtbot, window, sight, synthetic_clip):
    document, strip = window.session.document, sight.strip
    for hand in ("right", "left"):
        both = Proposal(tier=f"1 signs/sign/{hand}", start=1000, end=1400, details={"two_handed": True})
        replace_proposals(document, f"1/signs/sign/{hand}", [both])
    add_annotation(document, "1 signs/sign/right", 500, 960, "BEFORE")
    press(window, "Tab")
    QTest.mouseClick(strip, LEFT, pos=strip.layouts[0].cell(0).center())
    assert [hand.start for hand in window.session.current_hands] == [960, 960]
    below = strip.rect().adjusted(0, strip.layouts[1].pictures.bottom() + 1, 0, 0)
    bare = strip.grab(below).toImage()
    window.session.set_tracks("1", synthetic_clip[0].tracks)
    wait_for_jobs(qtbot, window)
    assert strip.edges.ends is window.session.decoders["1"].ends and strip.grab(below).toImage() != bare


def test_annotations_have_a_filmstrip_on_demand_whatever_their_tier(qtbot, window, sight):
    session, document = window.session, window.session.document
    add_tier(document, "Gloss")
    add_tier(document, "Category", "Gloss", Constraint.SYMBOLIC_ASSOCIATION)
    last = add_annotation(document, "Gloss", 7800, 9000, "BEYOND THE VIDEO")
    child = add_child(document, add_annotation(document, "Gloss", 0, 30, "SHORT").id, "Category", "noun")
    session.go_to(last)
    assert sight.strip.isHidden()
    window.commands["sight.annotations"].trigger()
    for item, frames in ((last, range(195, 200)), (child, range(1))):
        session.go_to(item)
        qtbot.waitUntil(lambda: sight.strip.is_complete, timeout=PATIENCE_MS)
        sight.strip.repaint()
        assert sight.strip.subject.frames == frames

    session.go_to(document.proposals("1 signs/sign/right")[0])
    reject(document, [session.current])
    delete_tier(document, "1 signs/sign/right")
    sight.strip.repaint()
    assert sight.strip.subject.frames == range(25, 35) and sight.strip.edges.starts is None


def test_fast_video_shows_the_frames_on_both_sides_of_an_edge_at_a_stride():
    assert Line(True, 100, 2, 2).frames == [96, 98, 100, 102]
    assert Line(False, 100, 2, 2).frames == [97, 99, 101, 103]
    assert Line(True, 100, 4, 2).showing(102).middle == 100 and Line(True, 100, 4, 2).showing(101).middle == 101


def test_the_video_borrows_the_room_of_an_empty_signing_space(qtbot, window, sight):
    video, space = window.docks["video"], window.docks["space"]
    width = video.width()
    press(window, "Tab")
    assert space.isHidden() and video.width() > 1.5 * width and sight.strip.isVisible()
    press(window, "Del")
    assert space.isHidden() and span(window) == SIGNS[1]
    press(window, "Esc")
    qtbot.waitUntil(lambda: sight.strip.isHidden() and abs(video.width() - width) <= 2)
    assert not space.visibleRegion().isEmpty() and window.stage.views[0].shared.get(50) is None

    propose(window.session.document, [(500, 700)], output="space/pointing")
    window.session.go_to(window.session.document.proposals("1 space/pointing")[0])
    qtbot.waitUntil(lambda: video.width() > width)
    assert not space.visibleRegion().isEmpty() and sight.strip.isVisible()


def test_closing_during_a_review_does_not_lose_the_signing_space(qtbot, window, sight, make_window, synthetic_video):
    press(window, "Tab")
    window.may_close = lambda: True
    window.close()
    again = make_window()
    open_file(qtbot, again, shutil.copy(synthetic_video, synthetic_video.with_stem("other")))
    assert not again.docks["space"].visibleRegion().isEmpty() and again.docks["space"].width() > 300


def test_a_dialogue_follows_the_participant_and_their_camera(qtbot, window, sight, synthetic_video):
    session, region = window.session, (100, 40, 120, 120)
    window.features["files"].links.add([shutil.copy(synthetic_video, synthetic_video.with_stem("second"))])
    wait_for_jobs(qtbot, window)
    set_time_origin(session.document, 1, 400)
    store_signers(session.document, [Signer("1", "A"), Signer("2", "B", 1, tracking=TrackSettings(region=region))])
    propose(session.document, [(3000, 3400)], "2")
    wait_for_jobs(qtbot, window)
    session.go_to(session.document.proposals("2 signs/sign/right")[0])
    wait_for_pictures(qtbot, window)
    first, second = window.stage.views
    assert session.signer.name == "B" and sight.strip.subject.frames == range(85, 95)
    assert second.height() > 2 * first.height() and (first.zoom, second.zoom > 1.5) == (1, True)
    shown = second.picture.box_to_widget(*region).toRect()
    assert second.rect().adjusted(-1, -1, 1, 1).contains(shown)
    QTest.mouseClick(sight.strip, LEFT, pos=sight.strip.layouts[0].cell(0).center())
    assert span(window) == (3000 - 40 * sight.strip.reach, 3400)
    session.go_to(session.document.proposals("1 signs/sign/right")[0])
    assert session.signer.name == "A" and first.height() > 2 * second.height() and second.zoom == 1


def test_a_sign_too_long_to_keep_still_plays_and_leaves_room_for_the_next_first_frame(qtbot, window, sight):
    view = window.stage.views[0]
    view.shared.capacity = 20
    press(window, "Tab")
    press(window, "Tab")
    qtbot.waitUntil(lambda: sight.strip.is_complete and view.shared.get(150) is not None, timeout=PATIENCE_MS)
    assert view.shared.get(50) and sum(view.shared.get(frame) is not None for frame in range(200)) <= 20
    window.session.playback.pause()
    window.session.seek(4000)
    wait_for_pictures(qtbot, window)


def test_the_loop_has_its_own_context_and_speed(window, sight):
    playback = window.session.playback
    press(window, "Tab")
    window.commands["review.loop_context_240"].trigger()
    press(window, "Ctrl+Alt+Down")
    press(window, "Tab")
    assert (playback.span, playback.rate) == ((1760, 5240), 0.75)
    press(window, "Space")
    press(window, "Space")
    assert (playback.playing, playback.rate, preferences.number("review/loop_rate", 0)) == (True, 1.0, 0.75)


def test_the_timeline_shows_a_strip_of_frames(qtbot, window, sight):
    frames, video = window.features["timeline"].partition.frames, window.session.videos[0]
    window.commands["view.frames"].trigger()
    qtbot.waitUntil(
        lambda: bool(frames.stills) and all(frames.stills.image(still) for _, still in frames.cells(video)),
        timeout=PATIENCE_MS,
    )
    for cell, still in list(frames.cells(video))[:-1]:
        assert abs(video.frame_at(frames.scale.time_at(cell.center().x())) - still.frame) <= 1
    assert [stride_for(least) for least in (0.2, 1.2, 2.5, 4, 8.8, 13)] == [1, 2, 3, 4, 12, 16]
    window.commands["view.frames"].trigger()
    assert frames.stills is None

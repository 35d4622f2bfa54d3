import pytest
from PySide6.QtTest import QTest

from app.document import Proposal, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from tests.ui.driving import PATIENCE_MS, open_file, press
from tests.ui.timeline.desk import LEFT


@pytest.fixture
def pages(qtbot, window, synthetic_video, synthetic_clip):
    """Nine blinks and a nod, on pages of six."""
    open_file(qtbot, window, synthetic_video)
    window.session.set_tracks("1", synthetic_clip[0].tracks)
    for kind, starts in (("eyes_closed", range(0, 4500, 500)), ("head_nod", [700])):
        proposals = [Proposal(tier=kind, kind=kind, start=start, end=start + 120) for start in starts]
        replace_proposals(window.session.document, f"1/nonmanual/{kind}", proposals)
    window.focus_partition()
    window.commands.refresh()
    assert window.features["signals"].offer.isVisible()
    press(window, "Shift+F6")
    pages = window.features["signals"].pages
    pages.page.setFixedSize(3 * pages.page.tile.width() + 30, 2 * pages.page.tile.height() + 10)
    pages.resize(900, 500)
    qtbot.waitUntil(lambda: pages.isActiveWindow() and len(pages.proposals) == 6)
    return pages


def confirm(qtbot, window, pages):
    qtbot.waitUntil(pages.confirm.isEnabled, timeout=PATIENCE_MS)
    press(window, "Return")


def starts(window, status):
    return [each.start for each in window.session.document.proposals("eyes_closed", status)]


def test_a_page_is_decided_in_one_undo_step(qtbot, window, pages):
    page = pages.page
    assert all(clip.box[3] < 288 / 2 for clip in page.clips)
    QTest.mouseClick(page.viewport(), LEFT, pos=page.visualRect(page.model().index(1)).center())
    press(window, "Down")
    press(window, "Space")
    assert pages.confirm.text() == "Accept 4, reject 2"
    confirm(qtbot, window, pages)
    assert (starts(window, Status.ACCEPTED), starts(window, Status.REJECTED)) == ([0, 1000, 1500, 2500], [500, 2000])
    assert [each.start for each in pages.proposals] == [3000, 3500, 4000] and not page.struck
    confirm(qtbot, window, pages)
    assert pages.kinds.currentText() == "Head nod  (1)"
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    assert len(starts(window, Status.PENDING)) == 9 and not window.session.document.tier("eyes_closed").annotations
    assert pages.proposals[0].start == 0 and page.struck == {1, 4}


def test_what_is_skipped_or_does_not_fit_stays_to_review(qtbot, window, pages):
    press(window, "PgDown")
    add_annotation(window.session.document, "eyes_closed", 3400, 3700, "mine")
    confirm(qtbot, window, pages)
    assert starts(window, Status.ACCEPTED) == [3000, 4000] and pages.outcome.text().startswith("1 stays to review")
    press(window, "Right")
    press(window, "E")
    assert pages.isHidden() and window.session.current.start == 500

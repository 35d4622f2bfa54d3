"""What the partition shows, and the figures made from it."""

import shutil

import pytest
from lxml import etree
from PySide6.QtGui import QImage

from app.document.edits.review import accept_proposal
from tests.shared import DATA, needs_shared
from tests.ui.driving import open_file
from tests.ui.timeline.desk import Desk, entry


def shades_along(desk, tier, start, end):
    """The greys met along the lower part of an item, away from its edges and text."""
    y = desk.point(tier, start).y() + desk.sheet.row_height // 2 - 7
    picture = desk.staves.grab().toImage()
    left, right = (round(desk.viewport.x_of(time)) for time in (start, end))
    return {picture.pixelColor(x, y).lightness() for x in range(left + 1, right - 1)}


def test_proposals_are_hatched_and_annotations_solid(desk):
    desk.propose()
    assert len(shades_along(desk, "Right", 3100, 3400)) > 1
    accept_proposal(desk.document, desk.document.proposals("Right")[1].id)
    solid = shades_along(desk, "Right", 3100, 3400)
    assert len(solid) == 1 and solid != shades_along(desk, "Right", 4100, 4400)


def test_the_playhead_moves_without_drawing_the_staves_again(desk, monkeypatch):
    desk.staves.grab()
    drawn = []
    monkeypatch.setattr(desk.staves, "draw", lambda *_: drawn.append(True))
    desk.session.seek(3300)
    assert desk.staves.grab().toImage().pixelColor(330, 2).name() == "#d92d4b"
    assert not drawn


def test_speed_is_shown_by_default_and_other_curves_on_request(desk):
    curves = desk.partition.curves
    assert not curves.isVisible()
    desk.give_curves()
    assert curves.isVisible() and [plot.title for plot in curves.plots] == ["Hand speed"]
    curves.menu.aboutToShow.emit()
    entry(curves.menu, "Brows").trigger()
    assert [plot.title for plot in curves.plots] == ["Hand speed", "Brows"]
    picture = curves.grab().toImage()
    assert curves.width() == desk.staves.width() == desk.partition.ruler.width()

    def is_blank(x):
        return len({picture.pixel(x, y) for y in range(curves.height() // 2 + 2, curves.height())}) <= 2

    assert is_blank(155) and not is_blank(255)


def test_a_stretch_is_exported_as_svg_and_png(desk, tmp_path):
    desk.give_curves()
    desk.session.set_range((500, 3000))
    for name in ("figure.svg", "figure.png"):
        desk.window.choose_target = lambda *_, name=name: tmp_path / name
        desk.dialog("export.partition").accept()
    texts = {text.strip() for text in etree.parse(tmp_path / "figure.svg").getroot().itertext()}
    assert {"Gloss", "MAISON", "<b>CHAT", "Hand speed"} <= texts and not {"PT:PRO1", "Notes"} & texts
    assert QImage(str(tmp_path / "figure.png")).width() > 3000

    dialog = desk.dialog("export.partition")
    dialog.end.setText("soon")
    dialog.accept()
    assert dialog.isVisible() and "“soon” is not a time" in dialog.problem.text()
    dialog.reject()


@needs_shared
@pytest.mark.parametrize("name", ["lsfb_Annotation_S059.eaf", "elanora_every-element.eaf"])
def test_real_files_open_on_their_first_annotation_and_draw_at_every_zoom(qtbot, window, tmp_path, name):
    open_file(qtbot, window, shutil.copyfile(DATA / "formats" / "eaf" / name, tmp_path / name))
    desk = Desk(window)
    assert len(desk.sheet.tiers) == len(desk.document.tiers)
    assert any(tier.between(desk.viewport.start, desk.viewport.end) for tier in desk.sheet.tiers)
    for span in (100, 20_000, desk.viewport.duration):
        desk.viewport.show_span(desk.viewport.duration / 2 - span / 2, desk.viewport.duration / 2 + span / 2)
        for scroll in range(0, desk.sheet.most_scroll + 1, desk.sheet.height):
            desk.sheet.scroll_to(scroll)
            desk.partition.grab()
    assert not desk.document.history.modified

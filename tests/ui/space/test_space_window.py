import json

import numpy as np
import pytest
from lxml import etree
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.analysis.review.decisions import accept, reject, restore
from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.signer import Signer
from app.analysis.space.analyses import ANALYSES, propose
from app.analysis.space.examples import example_space
from app.analysis.space.store import SPACE
from app.document.edits.annotations import set_times
from app.document.edits.tiers import delete_tier
from app.document.edits.undo import undo
from app.formats.project.project import Project
from app.ui.space import canvas
from app.ui.space.drawing.opengl import NoOpenGL
from app.ui.space.drawing.orbit import VIEWS
from app.ui.space.drawing.scene import shape_colour
from app.ui.space.settings_dialog import SpaceSettingsDialog
from signing_space.entities import Function, ReferentType
from signing_space.geometry import Locus
from signing_space.transcription import Transcription
from tests.shared import DATA, needs_shared
from tests.ui.driving import open_file, press, wait_for_jobs
from trackers.depth.monocular import estimate_body

LEFT_BUTTON, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
LEFT, RIGHT = Locus("1", (0, 1, 1)), Locus("1", (4, 1, 1))


class User:
    def __init__(self, qtbot, window, path):
        self.qtbot, self.window, self.path = qtbot, window, path
        self.session, self.feature = window.session, window.features["space"]
        self.view, self.controller = self.feature.view, self.feature.controller
        with Project.create(path) as project:
            project.save()
        open_file(qtbot, window, path)

    def keys(self, keys):
        for key in keys.split():
            press(self.window, key)

    def name(self, text):
        QApplication.focusWidget().insert(text)  # QTest cannot type accents
        self.keys("Return")

    def pick(self, choice, index):
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(index, 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def choose_type(self, referent):
        self.pick(self.feature.panel.types, list(ReferentType).index(referent))

    def click(self, target, modifier=NO_KEY):
        QTest.mouseClick(self.view, LEFT_BUTTON, modifier, self.view.pixel_of(target).toPoint())

    def drag(self, start, end):
        start, end = (self.view.pixel_of(target).toPoint() for target in (start, end))
        QTest.mousePress(self.view, LEFT_BUTTON, pos=start)
        QTest.mouseMove(self.view, end)
        QTest.mouseRelease(self.view, LEFT_BUTTON, pos=end)

    def create(self, time_ms, referent, locus, name, modifier=NO_KEY):
        self.session.seek(time_ms)
        self.choose_type(referent)
        self.click(locus, modifier)
        self.name(name)

    def reopen(self):
        self.keys("Ctrl+S Ctrl+W")
        assert self.session.project is None and not self.controller.transcription.intervals
        open_file(self.qtbot, self.window, self.path)

    def export(self, action, name):
        path = self.path.with_name(name)
        self.window.choose_target = lambda *_: path
        self.window.commands[action].trigger()
        return path


@pytest.fixture
def user(qtbot, window, tmp_path):
    return User(qtbot, window, tmp_path / "sentence.eaf")


def summary(transcription):
    """Each interval's start, and what a reader sees then; "*" marks what is active."""
    return [
        (
            interval.start_ms,
            [
                (
                    entity.label + "*" * (entity.id in interval.state.active),
                    entity.type.value,
                    entity.point and interval.state.locus_of(entity).cell,
                    [(link.function.value, interval.state.entities[link.target].label) for link in entity.links],
                )
                for entity in interval.state.entities.values()
            ],
        )
        for interval in transcription.intervals
        if interval.operations
    ]


def test_the_cinema_sentence_by_mouse(user):
    user.create(1280, ReferentType.PLACE, LEFT, "Toulouse")
    user.create(2280, ReferentType.PLACE, LEFT, "cinéma", Qt.KeyboardModifier.ControlModifier)
    user.drag("e2", "e1")
    user.create(3440, ReferentType.PERSON, RIGHT, "lui")
    user.session.seek(4280)
    user.choose_type(ReferentType.ACTION)
    user.drag("e3", "e2")
    user.name("il y va")
    user.reopen()

    toulouse, cinema = ("place", LEFT.cell, []), ("place", LEFT.cell, [("locative", "Toulouse")])
    him, going = ("person", RIGHT.cell, []), ("action", None, [("actant", "lui"), ("actant", "cinéma")])
    assert summary(user.controller.transcription) == [
        (1280, [("Toulouse*", *toulouse)]),
        (2280, [("Toulouse*", *toulouse), ("cinéma*", *cinema)]),
        (3440, [("Toulouse", *toulouse), ("cinéma", *cinema), ("lui*", *him)]),
        (4280, [("Toulouse", *toulouse), ("cinéma*", *cinema), ("lui*", *him), ("il y va*", *going)]),
    ]
    assert summary(user.controller.transcription) == summary(Transcription(example_space("cinema")))

    user.session.seek(4300)
    picture = user.view.grab().toImage()
    assert {label.text for label in user.view.labels} == {"Toulouse", "cinéma", "lui", "il y va"}
    drawn = picture.pixelColor(user.view.pixel_of("e3").toPoint()).getRgbF()[:3]
    assert drawn == pytest.approx(shape_colour("figure", False)[:3], abs=0.2)
    user.click("e3")
    assert user.session.highlights["space"] == [(3440, 3840), (4280, 4680)]


def test_the_director_question_by_keyboard(user):
    # The addressee's view is on show, so the signer's left is to the right.
    for time_ms, keys, name, then in [
        (400, "Shift+P Right Right N Up Up Up", "Toulouse", ""),
        (1600, "Return", "cinéma Utopia", "L Shift+E Return"),
        (2800, "Left Left Down PgDown T N", "film", "L Shift+E Return"),
        (4000, "Left Down PgDown N Up Up", "jeudi 26 février, 9 h 30", "Shift+E L E Return"),
        (5200, "Left Left Left Up PgUp T T T T N", "personne", ""),
        (6400, "V Shift+E Shift+E Return", "a fait", ""),
    ]:
        user.session.seek(time_ms)
        user.keys(keys)
        user.name(name)
        user.keys(then)
    user.session.seek(7600)
    user.keys("Shift+E A")
    user.reopen()

    built = summary(user.controller.transcription)
    assert built == summary(Transcription(example_space("director")))
    assert [len(entities) for _, entities in built] == [1, 2, 3, 4, 5, 6, 6]
    assert built[-1][1][2:] == [
        ("film", "object", (2, 0, 2), [("locative", "cinéma Utopia"), ("temporal", "jeudi 26 février, 9 h 30")]),
        ("jeudi 26 février, 9 h 30", "date", (1, 0, 2), []),
        ("personne*", "person", (4, 1, 1), []),
        ("a fait", "action", None, [("actant", "personne"), ("actant", "film")]),
    ]


def test_moves_refusals_breakages_and_undo(user):
    ahead = Locus("1", (2, 1, 2))
    user.create(1000, ReferentType.PLACE, LEFT, "Toulouse")
    user.create(2000, ReferentType.PERSON, RIGHT, "lui")
    user.session.seek(3000)
    user.drag("e1", ahead)
    assert "“Toulouse” (place) cannot move" in user.window.banner.text
    user.window.banner.clear()
    user.qtbot.wait(1)
    user.drag("e2", ahead)
    assert user.controller.state.loci().keys() == {LEFT, ahead}

    user.session.seek(2000)
    user.keys("Ctrl+Alt+P")
    inspector = user.feature.inspector
    QTest.mouseClick(inspector.functions[Function.LOCATIVE], LEFT_BUTTON, pos=QPoint(6, 8))
    assert user.controller.entity.functions == (Function.ACTANT, Function.LOCATIVE)
    user.pick(inspector.link_target, 0)
    inspector.add_link.click()
    assert inspector.links.item(0).text() == "locative → Toulouse"
    inspector.remove_link.click()
    assert not user.controller.entity.links
    user.pick(inspector.types, list(ReferentType).index(ReferentType.DATE))
    assert "This breaks a later operation, “lui: move" in user.window.banner.text
    assert "cannot move" in inspector.history.list.item(2).text() and user.feature.panel.breakages.isVisible()
    user.keys("Ctrl+Z")
    assert not user.controller.transcription.broken and inspector.types.chosen is ReferentType.PERSON

    user.session.seek(5000)
    before = user.view.pixel_of("e1")
    user.keys("Ctrl+Shift+P R")
    assert (
        user.controller.state.roles == {"1": "e2"} and user.view.pixel_of("e1").x() < user.view.width() / 2 < before.x()
    )
    user.keys("Del")
    assert list(user.controller.state.entities) == ["e1"]


def test_a_stray_click_creates_nothing_and_a_drag_orbits(user):
    user.click(LEFT)
    user.keys("Esc")
    user.drag(LEFT, RIGHT)
    assert not user.session.document.history.can_undo and user.view.orbit.yaw != VIEWS["addressee"].yaw
    user.keys("Shift+3 +")
    assert (user.view.orbit.pitch, user.view.orbit.zoom) == (90, 1.2)
    user.keys("Space")
    assert user.session.playback.playing


def test_the_hand_places_an_entity_and_an_accepted_proposal_is_one_undo_step(user, synthetic_clip):
    user.keys("P")
    assert "not tracked" in user.window.banner.text
    tracks, document = synthetic_clip[0].tracks, user.session.document
    user.session.set_tracks("1", tracks)
    user.qtbot.waitUntil(lambda: bool(user.controller.bodies), timeout=60_000)
    user.session.seek(1800)
    user.keys("P")
    user.name("Toulouse")
    assert user.controller.entity.point == pytest.approx((-0.36, -0.1, 0.36), abs=0.05)

    deliver(document, Findings(Signer(), ANALYSES[-1], propose(Inputs(None, tracks, Signer())), 0))
    [pointing] = document.proposals(tier="Pointing")
    user.window.focus_partition()
    user.session.select([pointing.id])
    user.keys("Return")
    assert len(user.controller.transcription.state_at(pointing.start).entities) == 2
    user.keys("Ctrl+Z")
    assert len(user.controller.transcription.state_at(pointing.start).entities) == 1
    assert document.proposal(pointing.id).is_untouched


@pytest.mark.parametrize("how", ["delete", "reopen"])
def test_taking_back_an_accepted_proposal_takes_back_its_operations(user, synthetic_clip, how):
    document = user.session.document
    events = propose(Inputs(None, synthetic_clip[0].tracks, Signer()))
    deliver(document, Findings(Signer(), ANALYSES[-1], events, 0))
    [pointing] = document.proposals(tier="Pointing")
    annotation = accept(document, pointing.id)
    set_times(document, annotation.id, pointing.start + 40, pointing.end)
    built, count = user.controller.transcription.space.operations, document.annotation_count
    assert built and [len(tier.annotations) for tier in document.eaf_tiers if tier.parent is None] == [1, 1]
    reject(document, [annotation]) if how == "delete" else restore(document, [pointing])
    assert not user.controller.transcription.space.operations and not document.annotation_count
    undo(document)
    assert user.controller.transcription.space.operations == built and document.annotation_count == count
    delete_tier(document, "Pointing")
    assert user.controller.transcription.space.operations == built


def test_examples_open_from_the_menu_and_export(user):
    user.window.commands["space.example_director"].trigger()
    wait_for_jobs(user.qtbot, user.window)
    assert len(user.controller.state.entities) == 6
    assert len(json.loads(user.export("space.export", "a.json").read_bytes())["operations"]) == 12
    view = QImage(str(user.export("space.export_view", "view.png")))
    assert len(np.unique(np.frombuffer(view.constBits(), np.uint32))) > 100
    assert view.width() > 2480  # an A4 page at 300 dots an inch
    words = [text.text for text in etree.parse(user.export("space.export_strip", "strip.svg")).iter("{*}text")]
    assert (words.count("Toulouse"), words.count("a fait")) == (7, 2)

    user.window.commands["space.settings"].trigger()
    dialog = user.window.findChild(SpaceSettingsDialog)
    dialog.divisions[0].setValue(1)
    dialog.accept()
    assert len(user.controller.state.loci()) == 2


def test_rules_are_checked_before_a_document_takes_them(user):
    path = user.export("space.save_rules", "rules.toml")
    user.window.choose_file = lambda *_: path
    user.window.commands["space.load_rules"].trigger()
    path.write_text("[[rule]]\nname = 'mine'", encoding="utf-8")
    user.window.commands["space.load_rules"].trigger()
    assert "rules.toml: in the rule “mine”" in user.window.banner.text
    assert "implicit destination" in user.session.document.get_data("signing_space_rules", None)["text"]


@needs_shared
def test_a_calibration_is_checked_then_switches_triangulation_on(user, tmp_path, synthetic_clip):
    for name in ("cam02", "cam01"):
        user.session.project.add_media(DATA / "multiview" / f"{name}.mp4")
    wait_for_jobs(user.qtbot, user.window)
    (tmp_path / "empty.toml").touch()
    for path, told in (
        (tmp_path / "empty.toml", "no camera"),
        (DATA / "multiview" / "calibration.toml", "triangulated"),
    ):
        user.window.choose_file = lambda *_, path=path: path
        user.window.commands["space.calibration"].trigger()
        assert told in user.window.banner.text
    assert {"signs", "triangulation"} <= set(user.session.signer.analyses)
    assert user.session.document.get_data("calibration", None) == str(path)
    wait_for_jobs(user.qtbot, user.window)
    user.window.banner.clear()
    undo(user.session.document)
    user.session.set_tracks("1", synthetic_clip[0].tracks)
    user.window.commands["space.calibration"].trigger()
    assert [message.button[0] for message in user.window.banner.messages] == ["Track"]


def test_a_space_from_a_newer_release_is_left_alone(user):
    user.session.document.set_data(SPACE, {"version": 99})
    user.keys("Shift+P N")
    user.name("lui")
    assert "newer Signloom" in user.view.message() and user.session.document.get_data(SPACE, None) == {"version": 99}


def test_without_opengl_the_panel_says_why_and_entities_can_still_be_made(qtbot, make_window, tmp_path, monkeypatch):
    def refuse():
        raise NoOpenGL("no driver")

    monkeypatch.setattr(canvas, "Renderer", refuse)
    user = User(qtbot, make_window(), tmp_path / "a.eaf")
    user.keys("Shift+P N")
    user.name("lui")
    assert "cannot be drawn: no driver" in user.view.message() and user.controller.entity.label == "lui"


def test_the_figure_is_drawn_once_a_frame(user, synthetic_clip, monkeypatch):
    user.controller.bodies["1"] = estimate_body(synthetic_clip[0].tracks)
    user.session.seek(1000)
    user.view.repaint()
    asked = []
    monkeypatch.setattr(user.view, "update", lambda: asked.append(user.session.playhead))
    for time_ms in range(1010, 1050, 10):
        user.session.seek(time_ms)
        user.qtbot.waitUntil(lambda: not user.view._figure_timer.isActive())
    assert asked == [1040]


def test_the_inspector_s_lists_follow_edits_anywhere(user):
    inspector, controller = user.feature.inspector, user.controller
    controller.show_inspector()

    def listed():
        operations, entities = inspector.history.list, inspector.entities
        rows = [operations.item(row).text().split(":")[1].split()[1] for row in range(operations.count())]
        return rows, [entities.itemText(row) for row in range(entities.count())]

    for time_ms, label in ((1000, "a"), (3000, "c"), (2000, "b")):
        user.session.seek(time_ms)
        controller.edit("", lambda editor, label=label: editor.create(label, ReferentType.PERSON, (0, 0, 0.3)))
    assert listed() == (["a", "b", "c"], ["a", "b"])
    controller.edit("Rename", lambda editor: editor.rename("e1", "z"))
    user.session.seek(4000)
    assert listed() == (["z", "b", "c"], ["z", "b", "c"])
    controller.edit("Delete", lambda editor: editor.delete("e3"))
    assert listed() == (["z", "c"], ["z", "c"])
    undo(user.session.document)
    undo(user.session.document)
    assert listed() == (["a", "b", "c"], ["a", "b", "c"])

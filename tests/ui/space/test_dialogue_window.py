import shutil

import pytest
from lxml import etree
from PySide6.QtGui import QImage

from app.analysis.run.findings import Findings, deliver
from app.analysis.run.plan import plan_for
from app.analysis.signers.roster import store_signers
from app.analysis.signers.signer import Signer
from app.analysis.space.analyses import ANALYSES
from app.analysis.space.choosing import STEP
from app.analysis.space.store import SPACE, space_from
from app.formats.eaf.files import read_eaf
from signing_space.entities import ReferentType
from signing_space.geometry import Locus
from signing_space.mentions import Activation
from tests.analysis.space.spaces import meaning
from tests.analysis.space.test_referents import tell_story
from tests.analysis.space.test_space_tiers import HERE
from tests.signing_space.test_matching import pointing
from tests.ui.corpus.test_change_dialogs import idle
from tests.ui.driving import open_file, wait_for_jobs
from tests.ui.space.test_space_window import LEFT, RIGHT, User
from trackers.events import Event

ZOE, MAX = Signer("1", "Zoé"), Signer("2", "Max")


@pytest.fixture
def user(qtbot, window, tmp_path):
    return User(qtbot, window, tmp_path / "exchange.eaf")


def test_an_exchange_is_the_same_space_without_its_signloom(user):
    document, controller = user.session.document, user.controller
    store_signers(document, [ZOE, MAX])
    user.create(1000, ReferentType.PERSON, LEFT, "Marie")
    user.create(2000, ReferentType.PLACE, RIGHT, "gare")
    events = [
        Event("pointing", start, start + 400, 0.9, "pointing: “?”", None, {STEP: pointing("2", 0.3).to_json()})
        for start in (3000, 4000, 5000)
    ]
    deliver(document, Findings(MAX, ANALYSES[-1], events, 0))
    user.window.focus_partition()
    user.session.select([document.proposals()[0].id])
    user.view.grab()
    assert controller.prospect.referent.label == "Marie" and len(controller.transcription.space.operations) == 2
    assert {"1 Marie", "2 gare"} <= {label.text for label in user.view.labels}
    user.keys("Return 2")
    assert user.session.current.value == "gare" and user.feature.chooser.buttons[1].text() == "✓ gare"
    user.keys("Return 0 0 0 F2")
    user.name("Lyon")
    assert (controller.prospect.title, controller.prospect.new_type) == ("Lyon", ReferentType.PLACE)
    user.keys("Return")
    user.session.playback.pause()
    space = controller.transcription.space
    assert [(op.signer, op.kind, op.entity) for op in space.operations[2:]] == [
        ("2", "activate", "e1"),
        ("2", "activate", "e2"),
        ("2", "create", "e3"),
    ]
    assert document.tier("Signing space (Max)").at(5000).value.endswith("[4.2.?] in Max's space")

    user.keys("Ctrl+S Ctrl+W")
    content = user.path.read_bytes()
    user.path.with_suffix(".signloom").unlink()
    open_file(user.qtbot, user.window, user.path)
    rebuilt = controller.transcription
    assert not user.session.document.proposals() and not user.session.project.modified
    assert meaning(rebuilt.space) == meaning(space) and rebuilt.space.settings == space.settings
    assert list(rebuilt.state_at(5000).loci()) == [LEFT, RIGHT, Locus("2", (3, 1, 2))]
    assert not user.window.banner.text and user.path.read_bytes() == content
    assert meaning(space_from(plan_for(user.session.project, ZOE, needs_video=False).data[SPACE])) == meaning(space)


def test_opening_offers_the_upgrade_and_tells_of_faults(user, tmp_path):
    path = shutil.copytree(HERE / "version_1", tmp_path / "old") / "dialogue.eaf"
    open_file(user.qtbot, user.window, path)
    assert "cannot be rebuilt" in user.window.banner.text and not user.session.project.modified
    user.window.banner.button.click()
    space = user.controller.transcription.space
    user.keys("Ctrl+S Ctrl+W")
    assert meaning(read_eaf(path)) == meaning(space)

    path.write_bytes(path.read_bytes().replace(b"2.2.1 (-0.41,", b"2.2 (-0.41,"))
    open_file(user.qtbot, user.window, path)
    assert "A locus is column.row.layer" in user.window.banner.text
    user.window.banner.button.click()
    problems = user.feature.inspector.problems
    assert problems.isVisible() and problems.list.count() == 1
    problems.put_back.click()
    assert not problems.isVisible() and meaning(user.session.document) == meaning(space)


def test_referents_are_charted_counted_and_exported(user):
    tell_story(user.session.document)
    assert read_eaf(user.export("space.export_referents", "out.eaf")).has_tier("Referent – Paul")
    user.window.commands["space.referents"].trigger()
    dialog = user.feature.referents
    user.qtbot.waitUntil(lambda: bool(dialog.counts))
    assert dialog.totals.text() == "First mentions: 2 · continued: 3 · returns: 2"
    assert dialog.charts.counts == {(0, 1): 4, (4, 2): 3}
    for name, action in (("counts.csv", 0), ("chart.png", 3), ("chart.svg", 3)):
        user.window.choose_target = lambda *_, name=name: user.path.with_name(name)
        dialog.exports.actions()[action].trigger()
        wait_for_jobs(user.qtbot, user.window)
    assert "exchange.eaf,Marie,person,Zoé,3,1,1,1" in user.path.with_name("counts.csv").read_text(encoding="utf-8")
    assert QImage(str(user.path.with_name("chart.png"))).width() > 2480
    assert "Paul" in {text.text for text in etree.parse(user.path.with_name("chart.svg")).iter("{*}text")}

    user.window.features["corpus"].corpus.set_folder(user.path.parent)
    dialog.show_for("folder")
    dialog.pause.setValue(3)
    user.qtbot.waitUntil(
        lambda: dialog.totals.text() == "First mentions: 4 · continued: 8 · returns: 2", timeout=20_000
    )
    dialog.charts.chosen.emit(
        next(each for each in dialog.discourses[0].mentions if each.activation is Activation.RETURN)
    )
    assert (user.session.playhead, user.controller.selected) == (6000, "e2")


def test_a_whole_corpus_is_upgraded_and_other_documents_are_left_alone(user):
    path = shutil.copytree(HERE / "version_1", user.path.parent / "old") / "dialogue.eaf"
    content = user.path.read_bytes()
    user.window.features["corpus"].corpus.set_folder(user.path.parent)
    user.window.run_command("corpus.upgrade_spaces")
    idle(user.qtbot).apply_button.click()
    idle(user.qtbot).reject()
    assert meaning(read_eaf(path)) == meaning(read_eaf(HERE / "version_2" / "dialogue.eaf"))
    assert user.path.read_bytes() == content

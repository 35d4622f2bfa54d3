from PySide6.QtCore import Qt

from app.analysis.run.plan import plan_for
from app.analysis.signers.signer import Signer
from app.formats.project.project import Project
from tests.analysis.corpus.sample import write_document
from tests.ui.driving import open_file, wait_for_jobs
from trackers.video.reader import VideoReader


def trigger(qtbot, window, action):
    window.commands.refresh()
    window.commands[action].trigger()
    wait_for_jobs(qtbot, window)


def test_exports(qtbot, window, synthetic_clip, synthetic_video, tmp_path):
    path = write_document(tmp_path / "a.eaf", {"MD": [(400, 800, "A/B")], "Notes": [(0, 9, "x")]}, synthetic_video)
    with Project.open(path) as project:
        plan_for(project, Signer()).store.replace_with(synthetic_clip[0].tracks, synthetic_video, Signer().tracking)
    open_file(qtbot, window, path)
    window.choose_target = lambda _title, name, _filters: tmp_path / name

    trigger(qtbot, window, "export.srt")
    dialog = window.features["exchange"].dialog
    dialog.tiers.item(1).setCheckState(Qt.CheckState.Unchecked)
    dialog.accept()
    wait_for_jobs(qtbot, window)
    assert (tmp_path / "a.srt").read_text() == "1\n00:00:00,400 --> 00:00:00,800\nA/B\n\n"

    document = window.session.document
    window.session.select([document.tier("MD").annotations[0].id])
    trigger(qtbot, window, "export.clip")
    with VideoReader(tmp_path / "a_A-B_400.mp4") as clip:
        assert clip.frame_count == 10

    trigger(qtbot, window, "export.curves")
    assert len(document.linked_files) == 2 and (tmp_path / "a.pfsx").exists()

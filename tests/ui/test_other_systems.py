import shutil

from PySide6.QtGui import QAction

from tests.ui.driving import open_file, wait_for_jobs


def actions_in(menu):
    for action in menu.actions():
        if not action.isSeparator():
            yield action
            if action.menu():
                yield from actions_in(action.menu())


def test_macos_moves_only_quit_and_about_and_keeps_its_own_keys(drive, make_window):
    drive.be_macos()
    window = make_window()
    roles = {a.objectName() or a.text(): a.menuRole() for a in actions_in(window.menuBar())}
    assert len(roles) > 100
    assert {name: role for name, role in roles.items() if role != QAction.MenuRole.NoRole} == {
        "file.quit": QAction.MenuRole.QuitRole,
        "help.about": QAction.MenuRole.AboutRole,
    }
    commands = window.commands
    assert [key.toString() for key in commands.keys("edit.replace")] == ["Ctrl+Alt+F"]  # Cmd+H hides the program
    assert all(commands.keys(record.id) for record in commands.records.values() if any(record.keys))


def test_a_second_camera_is_linked_on_a_drive_without_file_ids(qtbot, window, synthetic_video, drive):
    side = synthetic_video.with_name("side.mp4")
    shutil.copy2(synthetic_video, side)
    drive.give_ids("zero")
    open_file(qtbot, window, synthetic_video)
    window.features["files"].opener.open_all([synthetic_video, side])
    wait_for_jobs(qtbot, window)
    assert window.session.project.media_paths() == [synthetic_video, side]

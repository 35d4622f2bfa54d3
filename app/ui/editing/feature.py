"""The Edit and Annotation menus, with ELAN's keys."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer

from app.analysis.review import corrections
from app.analysis.review.keys import EDGE_KEYS
from app.document.edits.undo import redo, undo
from app.ui.actions import Action
from app.ui.coding.dock import CodingDock
from app.ui.editing.grid import AnnotationGrid
from app.ui.editing.operations import Operations
from app.ui.editing.selection import Selection
from app.ui.editing.shift_dialog import ShiftDialog
from app.ui.editing.texts import menu_text, tooltip
from app.ui.workbench import Workbench
from resources.messages import tr

NAMING_PAUSE_MS = 300

ActionEntry = tuple[str, str, Callable[[], object], tuple[str, ...]]
"""An action's name within its menu, text, function and keys."""


class Editing:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.selection = Selection(self._session)
        self.operations = Operations(workbench)
        self.grid = AnnotationGrid(workbench)
        workbench.add_dock("grid", tr("Annotations"), self.grid, "stage", visible=False)
        self.coding = CodingDock(workbench)
        self._add_history()
        self._add_edit_menu()
        self._add_annotation_menu()
        self._add_navigation()

    def find(self, replacing: bool = False) -> None:
        self._workbench.show_dock("grid")
        self.grid.start_finding(replacing)

    def _add(self, menu: str, group: int, enabled: Callable[[], bool] | None, *entries: ActionEntry) -> None:
        prefix = menu.partition("/")[0]
        for name, text, run, keys in entries:
            self._workbench.add_action(Action(f"{prefix}.{name}", text, run, menu, keys, group, enabled=enabled))

    def _has_selection(self) -> bool:
        return bool(self._session.selection)

    def _has_annotations(self) -> bool:
        return any(map(self._session.document.has_annotation, self._session.selection))

    def _add_history(self) -> None:
        session, add = self._session, self._workbench.add_action
        add(
            Action(
                "edit.undo", tr("Undo"), lambda: undo(session.document), "edit", ("Ctrl+Z",), 0, "undo",
                enabled=lambda: session.document.history.can_undo,
            )
        )  # fmt: skip
        add(
            Action(
                "edit.redo", tr("Redo"), lambda: redo(session.document), "edit", ("Ctrl+Y", "Ctrl+Shift+Z"), 0, "redo",
                enabled=lambda: session.document.history.can_redo,
            )
        )  # fmt: skip
        # Renaming an action lays the toolbar out again, which can wait until a run of edits is over.
        pause = QTimer(self._workbench, singleShot=True, interval=NAMING_PAUSE_MS)
        pause.timeout.connect(self._name_history)
        session.project_changed.connect(self._name_history)
        session.document_changed.connect(lambda _: pause.start())
        self._workbench.commands.menu("edit").aboutToShow.connect(self._name_history)

    def _name_history(self) -> None:
        document, commands = self._session.document, self._workbench.commands
        for action_id, text in (
            (
                "edit.undo",
                tr("Undo: {edit}", edit=document.history.undo_label) if document.history.can_undo else tr("Undo"),
            ),
            (
                "edit.redo",
                tr("Redo: {edit}", edit=document.history.redo_label) if document.history.can_redo else tr("Redo"),
            ),
        ):
            commands[action_id].setText(menu_text(text))
            commands[action_id].setToolTip(tooltip(f"{text} ({commands.key_text(action_id)})"))

    def _add_edit_menu(self) -> None:
        operations, selection = self.operations, self.selection
        self._add(
            "edit", 1, self._has_annotations,
            ("cut", tr("Cut"), operations.cut, ("Ctrl+X",)),
            ("copy", tr("Copy"), operations.copy, ("Ctrl+C",)),
        )  # fmt: skip
        self._add(
            "edit", 1, lambda: bool(operations.clipboard),
            ("paste", tr("Paste at the playhead"), partial(operations.paste, True), ("Ctrl+V",)),
            ("paste_in_place", tr("Paste at the same times"), partial(operations.paste, False), ("Ctrl+Shift+V",)),
        )  # fmt: skip
        self._add("edit", 2, None, ("select_all", tr("Select all on the tier"), selection.select_all, ("Ctrl+A",)))
        self._add(
            "edit", 2, lambda: self._session.range is not None,
            ("select_within", tr("Select all in the stretch"), selection.select_within_range, ("Ctrl+Shift+A",)),
        )  # fmt: skip
        self._add("edit", 2, None, ("clear_selection", tr("Clear the selection"), selection.clear, ("Alt+Shift+C",)))
        self._add(
            "edit", 3, None,
            ("find", tr("Find…"), self.find, ("Ctrl+F",)),
            ("find_next", tr("Find next"), self._find_next, ("F3",)),
            # Cmd+H hides the application on macOS.
            ("replace", tr("Find and replace…"), partial(self.find, True), ("Ctrl+H", "Ctrl+Alt+F")),
            ("grid", tr("Grid of annotations"), partial(self._workbench.show_dock, "grid"), ("Ctrl+Shift+G",)),
        )  # fmt: skip

    def _find_next(self) -> None:
        if self.grid.wanted.text():
            self._workbench.show_dock("grid")
            self.grid.next_match()
        else:
            self.find()

    def _add_annotation_menu(self) -> None:
        session, operations = self._session, self.operations
        fit = partial(corrections.fit_to_range, session)
        self._add(
            "annotation", 0, None,
            ("new", tr("New annotation"), operations.create, ("Ctrl+Alt+N", "Alt+N")),
            ("mark", tr("Mark the start, then the end"), operations.mark, ("Shift+Enter", "Shift+Return")),
        )  # fmt: skip
        self._add(
            "annotation", 1, self._has_selection, ("delete", tr("Delete"), operations.delete, ("Ctrl+Alt+D", "Alt+D"))
        )
        self._add(
            "annotation", 2, None,
            ("start_here", tr("Start at the playhead"), partial(corrections.put_edge, session, True), ("I",)),
            ("end_here", tr("End at the playhead"), partial(corrections.put_edge, session, False), ("O",)),
            ("split", tr("Split at the playhead"), partial(corrections.split, session), ("S",)),
            ("merge", tr("Merge with the next"), partial(corrections.merge, session), ("M",)),
        )  # fmt: skip
        self._add(
            "annotation", 3, lambda: self._has_selection() and self._session.range is not None,
            ("fit", tr("Set the times to the selection"), fit, ("Ctrl+Enter", "Ctrl+Return")),
        )  # fmt: skip
        self._add_edge_keys()
        self._add("annotation", 3, None, ("shift", tr("Shift…"), lambda: ShiftDialog(self._workbench).open(), ()))

    def _add_edge_keys(self) -> None:
        self._workbench.commands.add_submenu("annotation/edges", tr("Move an edge"), 3)
        texts = {
            "start_likely_earlier": tr("Start at the previous likely place"),
            "start_likely_later": tr("Start at the next likely place"),
            "end_likely_earlier": tr("End at the previous likely place"),
            "end_likely_later": tr("End at the next likely place"),
            "start_earlier": tr("Start a frame earlier"),
            "start_later": tr("Start a frame later"),
            "end_earlier": tr("End a frame earlier"),
            "end_later": tr("End a frame later"),
        }
        for name, key in EDGE_KEYS.items():
            entry = name, texts[name], partial(self.operations.move_edge, key), key.keys
            self._add("annotation/edges", 0 if key.is_likely else 1, self._has_selection, entry)

    def _add_navigation(self) -> None:
        selection = self.selection
        self._add(
            "annotation", 8, None,
            ("previous", tr("Previous annotation"), partial(selection.step, True), ("Alt+Left",)),
            ("next", tr("Next annotation"), partial(selection.step, False), ("Alt+Right",)),
            ("above", tr("Annotation above"), partial(selection.climb, -1), ("Alt+Up",)),
            ("below", tr("Annotation below"), partial(selection.climb, 1), ("Alt+Down",)),
        )  # fmt: skip
        self._add(
            "tier", 8, None,
            ("previous", tr("Activate the tier above"), partial(selection.change_active_tier, -1), ("Ctrl+Up",)),
            ("next", tr("Activate the tier below"), partial(selection.change_active_tier, 1), ("Ctrl+Down",)),
        )  # fmt: skip


def install(workbench: Workbench) -> Editing:
    return Editing(workbench)

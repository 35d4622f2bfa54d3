"""Adds the signing space to the window."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from app.analysis.space.examples import EXAMPLES
from app.analysis.space.store import RULES, rewrite_tiers
from app.document import Change
from app.ui.actions import Action
from app.ui.space.chooser import ReferentChooser
from app.ui.space.commands import view_actions
from app.ui.space.controller import INSPECTOR_DOCK, Controller
from app.ui.space.files import SpaceFiles
from app.ui.space.inspector import EntityInspector
from app.ui.space.overlay import draw_loci, draw_prospect
from app.ui.space.panel import SpacePanel
from app.ui.space.problems import announce
from app.ui.space.settings_dialog import SpaceSettingsDialog
from app.ui.workbench import Workbench
from resources.messages import tr

if TYPE_CHECKING:
    from app.ui.space.referents.dialog import ReferentsDialog

WINDOW_KEYS = {"space.at_hand": ("P",)}
"""The view's commands that also work when it does not have the focus."""


class SpaceFeature:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self.controller = Controller(workbench)
        self.panel = SpacePanel(self.controller)
        self.view = self.panel.view
        self.inspector = EntityInspector(self.controller)
        self.files = SpaceFiles(self.view)
        workbench.add_dock("space", tr("Signing space"), self.panel, "stage")
        workbench.add_dock(INSPECTOR_DOCK, tr("Entities"), self.inspector, "side")
        workbench.add_overlay("loci", tr("Loci"), partial(draw_loci, self.controller), visible=False)
        workbench.add_overlay("prospect", tr("Ray and locus of the proposal"), partial(draw_prospect, self.controller))
        self.chooser = ReferentChooser(self.controller)
        workbench.features["review"].offer_instead_of_glosses(self.chooser, self.chooser.pick)
        self._add_view_actions()
        self._add_referent_actions()
        self._add_file_actions()
        workbench.shown.connect(self.view.start)
        workbench.closing.connect(self.view.stop)
        workbench.session.document_changed.connect(self._follow_rules)
        workbench.session.project_changed.connect(partial(announce, self.controller))
        self.controller.changed.connect(workbench.commands.refresh_soon)
        self.controller.edited.connect(workbench.stage.redraw)
        self.controller.prospect_changed.connect(workbench.stage.redraw)
        self.controller.bodies_changed.connect(workbench.stage.redraw)

    @cached_property
    def referents(self) -> ReferentsDialog:
        from app.ui.space.referents.dialog import ReferentsDialog

        return ReferentsDialog(self._workbench, self._workbench.features["corpus"].corpus, self.files)

    def _add_referent_actions(self) -> None:
        add, controller = self._workbench.add_action, self.controller
        upgrade = tr("Write the spaces on their tiers…")
        add(Action("corpus.upgrade_spaces", upgrade, self._upgrade_corpus, "corpus", group=7, needs_document=False))
        add(
            Action(
                "space.new_referent",
                tr("A new referent, or its next type"),
                self.chooser.step,
                "review/suggestions",
                ("0", "À"),  # the same key on AZERTY
                enabled=lambda: controller.prospect is not None,
            )
        )
        add(
            Action(
                "space.referents",
                tr("Referents and their mentions…"),
                partial(self._show_referents, "document"),
                "space",
                group=7,
            )
        )
        add(
            Action(
                "corpus.referents",
                tr("Referents and their mentions…"),
                partial(self._show_referents, "folder"),
                "corpus",
                needs_document=False,
            )
        )
        add(
            Action(
                "space.export_referents",
                tr("A tier for each referent (EAF)…"),
                self.files.export_referents,
                "file/export",
                group=7,
            )
        )

    def _upgrade_corpus(self) -> None:
        from app.ui.space.upgrade_dialog import UpgradeDialog

        corpus = self._workbench.features["corpus"].corpus
        self._workbench.finish_typing()
        if corpus.folder or corpus.choose_folder():
            UpgradeDialog(self._workbench, corpus).open()

    def _show_referents(self, scope: str) -> None:
        corpus = self._workbench.features["corpus"].corpus
        if self._workbench.session.project or corpus.folder or corpus.choose_folder():
            self.referents.show_for(scope)

    def _add_view_actions(self) -> None:
        add = self._workbench.add_action
        add(
            Action(
                "space.focus",
                tr("Go to the signing space"),
                self._focus_view,
                "space",
                ("Shift+P", "Ctrl+Shift+P"),
                0,
                "cube",
            )
        )
        add(Action("space.inspect", tr("Go to the inspector"), self._focus_inspector, "space", ("Ctrl+Alt+P",), 0))
        for action in view_actions(self.view.tools):
            add(replace(action, keys=WINDOW_KEYS.get(action.id, ())))
        add(Action("space.settings", tr("Grid, fading and seats…"), self._configure, "space", group=6, icon="grid"))

    def _add_file_actions(self) -> None:
        files, session = self.files, self._workbench.session
        self._workbench.commands.add_submenu("space/rules", tr("Construction rules"), 6)
        for action in (
            Action(
                "space.propose",
                tr("Propose again from the validated loci"),
                self._propose,
                "space",
                group=5,
                enabled=lambda: bool(session.tracks),
            ),
            Action(
                "space.rewrite",
                tr("Write the space on its tiers"),
                lambda: rewrite_tiers(session.document),
                "space",
                group=6,
                enabled=lambda: bool(self.controller.reading.problems) or not self.controller.reading.is_all_on_tiers,
            ),
            Action("space.save_rules", tr("Save a copy…"), files.save_rules, "space/rules"),
            Action("space.load_rules", tr("Load into this document…"), files.load_rules, "space/rules"),
            Action(
                "space.forget_rules",
                tr("Use the built-in rules"),
                files.forget_rules,
                "space/rules",
                enabled=lambda: RULES in session.document.data_keys(RULES),
            ),
            Action(
                "space.calibration",
                tr("Camera calibration…"),
                files.choose_calibration,
                "space",
                group=6,
                enabled=lambda: len(session.videos) > 1,
            ),
            Action(
                "space.export", tr("Signing space (JSON, CSV)…"), files.export_transcription, "file/export", group=7
            ),
            Action("space.export_view", tr("View of the space (PNG, SVG)…"), files.export_view, "file/export", group=7),
            Action(
                "space.export_strip",
                tr("Strip of the space's states (PNG, SVG)…"),
                files.export_strip,
                "file/export",
                group=7,
            ),
        ):
            self._workbench.add_action(action)
        for name, title in EXAMPLES.items():
            text, run = tr("Signing space: “{sentence}”", sentence=title), partial(files.open_example, name)
            self._workbench.add_action(
                Action(f"space.example_{name}", text, run, "file/examples", needs_document=False)
            )

    def _focus_view(self) -> None:
        self._workbench.show_dock("space")
        self.view.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.view.tools.set_cursor(self.view.tools.cursor)

    def _focus_inspector(self) -> None:
        self.controller.show_inspector()
        self.inspector.entities.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def _configure(self) -> None:
        dialog = SpaceSettingsDialog(self.controller.transcription.space.settings, self._workbench)
        change = partial(
            self.controller.edit,
            tr("Change the signing space's settings"),
            lambda editor: editor.configure(**dialog.chosen()),
        )
        dialog.accepted.connect(lambda: self.controller.attempt(change))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _propose(self) -> None:
        self._workbench.refresh_requested.emit("space")

    def _follow_rules(self, change: Change) -> None:
        if RULES in change.keys:
            self._propose()


def install(workbench: Workbench) -> SpaceFeature:
    return SpaceFeature(workbench)

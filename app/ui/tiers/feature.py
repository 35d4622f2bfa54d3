"""The Tier menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog

from app.document import Status, Tier, Vocabulary
from app.document.edits.tiers import change_tier, delete_tier
from app.document.tier_order import move_among_siblings, siblings
from app.ui.actions import Action
from app.ui.editing.form_dialog import FormDialog
from app.ui.theme import TIER_COLOURS, colours
from app.ui.tiers.colours import tier_colour
from app.ui.tiers.copy_dialogs import CopyTierDialog, ParticipantDialog
from app.ui.tiers.deriving_dialogs import EmptyChildrenDialog, GapsDialog, OverlapsDialog, TokeniseDialog
from app.ui.tiers.merge_dialog import MergeDialog
from app.ui.tiers.tier_dialog import TierDialog
from app.ui.tiers.tier_sets import TierSets
from app.ui.tiers.visibility_dialog import VisibilityDialog
from app.ui.tiers.vocabularies.dialog import VocabularyDialog
from app.ui.tiers.vocabularies.files import EcvDialog, VocabularyExportDialog, ecv_filter
from app.ui.tiers.vocabularies.keys import EntryKeys
from app.ui.workbench import Workbench
from resources.messages import tr, tr_later

COLOUR_NAMES = (
    tr_later("Indigo"),
    tr_later("Teal"),
    tr_later("Pink"),
    tr_later("Ochre"),
    tr_later("Blue"),
    tr_later("Brick"),
    tr_later("Violet"),
    tr_later("Green"),
)


class TiersFeature:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        add = self._add
        add("new", tr("New tier…"), lambda: TierDialog(workbench).open(), 0, ("Ctrl+T",), enabled=lambda: True)
        add("new_child", tr("New dependent tier…"), lambda: TierDialog(workbench, None, self._active.name).open(), 0)
        add("copy", tr("Copy the tier…"), lambda: CopyTierDialog(workbench).open(), 0)
        add(
            "participant",
            tr("Add a participant…"),
            lambda: ParticipantDialog(workbench).open(),
            0,
            enabled=self._has_tiers,
        )
        add("properties", tr("Rename or change…"), lambda: TierDialog(workbench, self._active).open(), 1)
        self._add_colour_menu()
        add("move_up", tr("Move up"), partial(self._move, -1), 2, ("Ctrl+Shift+Up",))
        add("move_down", tr("Move down"), partial(self._move, 1), 2, ("Ctrl+Shift+Down",))
        add("hide", tr("Hide the tier"), self._hide, 3)
        add("choose", tr("Tiers shown…"), lambda: VisibilityDialog(workbench).open(), 3, enabled=self._has_tiers)
        self.sets, self.entry_keys = TierSets(workbench), EntryKeys(workbench)
        add("vocabularies", tr("Vocabularies…"), lambda: VocabularyDialog(workbench).open(), 4, enabled=lambda: True)
        self._add_vocabulary_files()
        self._add_deriving()
        workbench.add_action(Action("file.merge", tr("Merge a colleague's file…"), self._merge, "file", group=3))
        add("delete", tr("Delete the tier"), self._delete, 6)
        self._session.project_changed.connect(self._ask_for_vocabulary)

    @property
    def _active(self) -> Tier:
        return self._session.document.tier(self._session.require_active_tier())

    def _add(
        self,
        name: str,
        text: str,
        run: Callable[[], object],
        group: int,
        keys: tuple[str, ...] = (),
        enabled: Callable[[], bool] | None = None,
    ) -> None:
        enabled = enabled or (lambda: self._session.active_tier is not None)
        self._workbench.add_action(Action(f"tier.{name}", text, run, "tier", keys, group, enabled=enabled))

    def _add_vocabulary_files(self) -> None:
        workbench, menu = self._workbench, "tier/ecv"
        workbench.commands.add_submenu(menu, tr("Vocabulary files (.ecv)"), 4)
        local_copy = tr("Use a local copy of a vocabulary…")
        for action in (
            Action("tier.import_ecv", tr("Import a vocabulary…"), partial(self._take_ecv, is_link=False), menu),
            Action("tier.link_ecv", tr("Link a vocabulary…"), partial(self._take_ecv, is_link=True), menu),
            Action(
                "tier.export_ecv", tr("Export a vocabulary…"), lambda: VocabularyExportDialog(workbench).open(), menu
            ),
            Action("tier.vocabulary_file", local_copy, self._load_vocabulary, menu, group=6, enabled=self._lacks_one),
        ):
            workbench.add_action(action)

    def _add_deriving(self) -> None:
        workbench, menu = self._workbench, "tier/derive"
        workbench.commands.add_submenu(menu, tr("Make annotations"), 5)

        def add(name: str, text: str, dialog: Callable[[Workbench], FormDialog]) -> None:
            workbench.add_action(
                Action(f"tier.{name}", text, lambda: dialog(workbench).open(), menu, enabled=self._has_tiers)
            )

        add("overlaps", tr("From overlaps…"), OverlapsDialog)
        add("gaps", tr("From gaps…"), GapsDialog)
        add("empty_children", tr("Empty ones on dependent tiers…"), EmptyChildrenDialog)
        add("tokenise", tr("One for each word (tokenise)…"), TokeniseDialog)

    def _take_ecv(self, is_link: bool) -> None:
        if file := self._workbench.choose_file(
            tr("Link vocabulary") if is_link else tr("Import vocabulary"), ecv_filter()
        ):
            EcvDialog(self._workbench, file, is_link).open()

    def _merge(self) -> None:
        if file := self._workbench.choose_file(tr("Merge a file"), f"{tr('ELAN files')} (*.eaf)"):
            MergeDialog(self._workbench, file).open()

    def _has_tiers(self) -> bool:
        return bool(self._session.document.tiers)

    def _add_colour_menu(self) -> None:
        menu = self._workbench.commands.add_submenu("tier/colour", tr("Tier colour"), 1)
        for name, code in zip(COLOUR_NAMES, TIER_COLOURS, strict=False):
            swatch = QPixmap(14, 14)
            swatch.fill(QColor(code))
            menu.addAction(QIcon(swatch), tr(name), lambda code=code: self._colour(code))
        menu.addSeparator()
        menu.addAction(tr("Another colour…"), self._pick_colour)
        menu.addAction(tr("Default colour"), lambda: self._colour(None))
        self._session.active_tier_changed.connect(lambda: menu.setEnabled(self._session.active_tier is not None))
        menu.setEnabled(False)

    def _colour(self, code: str | None) -> None:
        with self._workbench.saying_why(), self._session.document.edit(tr("Tier colour")):
            change_tier(self._session.document, self._active.name, colour=code)

    def _pick_colour(self) -> None:
        now = tier_colour(self._session.document, self._active.name, colours())
        if (colour := QColorDialog.getColor(now, self._workbench, tr("Tier colour"))).isValid():
            self._colour(colour.name())

    def _move(self, direction: int) -> None:
        document, name = self._session.document, self._active.name
        if name in (peers := siblings(document, name)):
            move_among_siblings(document, name, peers.index(name) + direction)

    def _hide(self) -> None:
        with self._session.document.edit(tr("Hide the tier")):
            change_tier(self._session.document, self._active.name, hidden=True)

    def _delete(self) -> None:
        document, tier = self._session.document, self._active
        family = [tier, *document.descendant_tiers(tier.name)]
        annotations = sum(len(each.annotations) for each in family)
        proposals = sum(document.count_proposals(each.name, Status.PENDING) for each in family)
        if annotations or proposals or len(family) > 1:
            detail = tr(
                "Annotations: {annotations}. Proposals: {proposals}. Dependent tiers: {tiers}. You can undo this.",
                annotations=annotations,
                proposals=proposals,
                tiers=len(family) - 1,
            )
            question = tr("Delete the tier “{tier}” and what it holds?", tier=tier.name)
            if self._workbench.ask(question, detail, {"delete": tr("Delete"), "cancel": tr("Cancel")}) != "delete":
                return
        delete_tier(document, tier.name)

    def _missing_vocabularies(self) -> list[Vocabulary]:
        project = self._session.project
        return project.missing_vocabularies() if project else []

    def _lacks_one(self) -> bool:
        return bool(self._missing_vocabularies())

    def _ask_for_vocabulary(self) -> None:
        if missing := self._missing_vocabularies():
            text = tr(
                "The vocabulary “{name}” is at {address}. Signloom downloads nothing: give it a local copy.",
                name=missing[0].name,
                address=missing[0].url,
            )
            self._workbench.banner.say(
                text, button=(tr("Choose the file…"), partial(self._load_vocabulary, missing[0]))
            )

    def _load_vocabulary(self, vocabulary: Vocabulary | None = None) -> None:
        """By default, that of the active tier if it is missing, else the first that is."""
        session, missing = self._session, self._missing_vocabularies()
        if not missing or session.project is None:
            return
        wanted = self._active.linguistic_type.vocabulary if session.active_tier else None
        vocabulary = vocabulary or next((each for each in missing if each.name == wanted), missing[0])
        title = tr("Local copy of the vocabulary “{name}”", name=vocabulary.name)
        if path := self._workbench.choose_file(title, ecv_filter()):
            with self._workbench.saying_why():
                session.project.use_vocabulary_file(vocabulary.name, path)
                self._workbench.notify(tr("The vocabulary “{name}” is loaded.", name=vocabulary.name))
                self._ask_for_vocabulary()


def install(workbench: Workbench) -> TiersFeature:
    return TiersFeature(workbench)

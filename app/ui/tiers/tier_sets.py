"""The menu that switches between named sets of tiers, and the form that keeps them."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox

from app.document import EditRefused
from app.document.edits.tiers import checked_name
from app.formats.eaf.tier_sets import (
    FILE_NAME,
    TierSet,
    delete_tier_set,
    elan_file,
    find_tier_sets,
    is_shown,
    members_in,
    save_tier_set,
    show_tier_set,
)
from app.ui.actions import Action
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.editing.texts import menu_text
from app.ui.tiers.tier_list import TierList
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

MENU = "tier/sets"
FOLDERS_OFFERED = 3  # the document's, and those above it


def _sets(workbench: Workbench) -> list[TierSet]:
    """Read each time, since a colleague or ELAN may have changed them."""
    warnings: list[str] = []
    project = workbench.session.project
    found = find_tier_sets(project.path, warnings) if project else []
    for text in warnings:
        workbench.warn(text)
    return found


class TierSets:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self._entries: list[QAction] = []
        workbench.commands.add_submenu(MENU, tr("Sets of tiers"), 3).aboutToShow.connect(self._list)
        for action in (
            Action("tier.show_all", tr("All tiers"), partial(self._show, None), MENU, group=0),
            Action("tier.next_set", tr("Next set"), self._show_next, MENU, ("Ctrl+Shift+T",), 2),
            Action("tier.sets", tr("Save or change a set…"), lambda: TierSetDialog(workbench).open(), MENU, group=2),
        ):
            workbench.add_action(action)

    def _list(self) -> None:
        commands, document = self._workbench.commands, self._session.document
        for entry in self._entries:
            commands.menu(MENU).removeAction(entry)
            entry.deleteLater()
        self._entries = []
        for tier_set in _sets(self._workbench):
            entry = QAction(menu_text(tier_set.name), self._workbench, checkable=True)
            entry.setChecked(is_shown(document, tier_set))
            entry.setEnabled(bool(members_in(document, tier_set.tiers)))
            entry.triggered.connect(lambda *_, chosen=tier_set: self._show(chosen))
            commands.place(entry, MENU, 1)
            self._entries.append(entry)

    def _show(self, tier_set: TierSet | None) -> None:
        with self._workbench.saying_why():
            show_tier_set(self._session.document, tier_set)
            self._workbench.notify(tier_set.name if tier_set else tr("All tiers"))

    def _show_next(self) -> None:
        """After the last set come all the tiers."""
        document = self._session.document
        usable = [each for each in _sets(self._workbench) if members_in(document, each.tiers)]
        if not usable:
            raise EditRefused(tr("There is no set of tiers for this document yet: see Tier › Sets of tiers."))
        partial_sets = [each for each in usable if len(members_in(document, each.tiers)) < len(document.tiers)]
        current = max((place for place, each in enumerate(partial_sets) if is_shown(document, each)), default=-1)
        self._show([*partial_sets, None][current + 1])


class TierSetDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Sets of tiers"), tr("Save and show"))
        assert workbench.session.project is not None
        self._workbench, self._document = workbench, workbench.session.document
        self._known = {each.name: each for each in _sets(workbench)}
        self.name = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.name.addItems(list(self._known))
        self.name.setCurrentIndex(-1)
        self.tiers = TierList(self._document, [tier.name for tier in self._document.tiers if not tier.hidden], 260)
        self.folder = QComboBox()
        self.folder.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        used = [each.file.parent for each in self._known.values() if each.file != elan_file()]
        for folder in dict.fromkeys([*used, *workbench.session.project.path.parents[:FOLDERS_OFFERED]]):
            self.folder.addItem(folder.name or str(folder), str(folder))
        self.delete = button(tr("Delete this set"), self._delete)
        self.form.addRow(tr("Name"), row_of((self.name, 1), self.delete))
        self.form.addRow(self.tiers)
        self.form.addRow(
            row_of(
                button(tr("Tick all"), lambda: self.tiers.tick(self._document.store.tiers)),
                button(tr("Untick all"), lambda: self.tiers.tick(())),
                None,
            )
        )
        self.form.addRow(tr("For the folder"), self.folder)
        self.form.addRow(note(tr("The set serves every document in this folder and below it.")))
        self.setMinimumWidth(500)
        self.name.activated.connect(self._load)
        self.name.currentTextChanged.connect(self._follow_name)
        self._follow_name()

    def apply(self) -> None:
        name, tiers = checked_name(self.name.currentText()), self.tiers.ticked()
        file = Path(self.folder.currentData()) / FILE_NAME
        if tiers and (old := self._known.get(name)):  # its tiers that only other documents have stay in it
            tiers += [each for each in old.tiers if not members_in(self._document, [each])]
        save_tier_set(file, name, tiers)
        show_tier_set(self._document, TierSet(name, tuple(self.tiers.ticked()), file))

    def _own_set(self) -> TierSet | None:
        """ELAN's own file is only read."""
        known = self._known.get(self.name.currentText())
        return known if known and known.file != elan_file() else None

    def _follow_name(self) -> None:
        own = self._own_set()
        self.delete.setEnabled(own is not None)
        self.folder.setEnabled(own is None)
        if own:
            self.folder.setCurrentIndex(self.folder.findData(str(own.file.parent)))

    def _load(self) -> None:
        if known := self._known.get(self.name.currentText()):
            self.tiers.tick(members_in(self._document, known.tiers))

    def _delete(self) -> None:
        own = self._own_set()
        assert own is not None
        question = tr("Delete the set “{name}” for every document that uses it?", name=own.name)
        if self._workbench.ask(question, "", {"delete": tr("Delete"), "cancel": tr("Cancel")}) == "delete":
            try:
                delete_tier_set(own)
            except UserError as error:
                self._workbench.show_error(str(error))
            self.reject()

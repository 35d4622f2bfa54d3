"""Edits the selected entity's name, type, functions and links, above the list of all operations."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QVBoxLayout,
    QWidget,
)

from app.ui.actions import OWN_KEYS
from app.ui.editing.form_dialog import note
from app.ui.space.controller import Controller
from app.ui.space.drawing.pictures import type_icon
from app.ui.space.history import OperationList
from app.ui.space.panel import TypeChoice
from app.ui.space.problems import ProblemList
from app.ui.space.rows import changed_rows
from app.ui.theme import colours
from app.ui.widgets import icon_button
from resources.messages import tr
from signing_space.editing import Editor
from signing_space.entities import Entity, Function, Link


def _narrow_choice(name: str) -> QComboBox:
    choice = QComboBox()
    choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    choice.setMinimumContentsLength(4)
    choice.setAccessibleName(name)
    choice.setPlaceholderText(name)
    return choice


def _row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(4)
    for widget in widgets:
        row.addWidget(widget, isinstance(widget, QComboBox))
    return row


class EntityInspector(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.setProperty(OWN_KEYS, True)
        self.entities = _narrow_choice(tr("Choose an entity"))
        self.name = QLineEdit()
        self.types = TypeChoice(controller)
        self.functions = {function: QCheckBox(function.label) for function in Function}
        self.status = note()
        self.links = QListWidget()
        self.links.setAccessibleName(tr("Links"))
        self.links.setFixedHeight(3 * self.fontMetrics().height() + 16)
        self.link_target = _narrow_choice(tr("Link to…"))
        self.link_function = _narrow_choice(tr("Function"))
        self.link_function.addItems([tr("usual"), *(function.label for function in Function)])
        self.link_function.setCurrentIndex(0)
        self.add_link, self.remove_link = (
            icon_button("add", tr("Add the link")),
            icon_button("remove", tr("Remove the selected link")),
        )
        self.history, self.problems = OperationList(controller), ProblemList(controller)
        self._offered: dict[QComboBox, Sequence[object]] = {}

        self._details = QWidget()
        form = QFormLayout(self._details)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow(tr("Name"), self.name)
        form.addRow(tr("Type"), self.types)
        form.addRow(_row(*self.functions.values()))
        form.addRow(self.links)
        form.addRow(_row(self.link_target, self.link_function, self.add_link, self.remove_link))
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 6)
        for widget in (self.entities, self.status, self._details):
            column.addWidget(widget)
        column.addWidget(self.problems, 1)
        column.addWidget(self.history, 1)

        self.entities.activated.connect(lambda: controller.select(self.entities.currentData()))
        self.name.editingFinished.connect(self._rename)
        self.types.activated.connect(self._retype)
        for box in self.functions.values():
            box.clicked.connect(self._set_functions)
        self.add_link.clicked.connect(self._link)
        self.remove_link.clicked.connect(self._unlink)
        controller.changed.connect(self._refresh)
        controller.workbench.theme_changed.connect(self._refresh)

    def showEvent(self, event: object) -> None:
        self._refresh()

    def _edit(self, label: str, change: Callable[[Editor, str], object]) -> None:
        if entity := self.controller.entity:
            self.controller.attempt(partial(self.controller.edit, label, lambda editor: change(editor, entity.id)))

    def _rename(self) -> None:
        if self.name.isModified():
            self.name.setModified(False)
            self._edit(tr("Rename an entity"), lambda editor, name: editor.rename(name, self.name.text()))

    def _retype(self) -> None:
        if self.controller.entity and self.controller.entity.type is not self.types.chosen:
            self._edit(tr("Change an entity's type"), lambda editor, name: editor.retype(name, self.types.chosen))

    def _set_functions(self) -> None:
        functions = tuple(function for function, box in self.functions.items() if box.isChecked())
        label = tr("Change an entity's functions")
        self._edit(label, lambda editor, name: editor.retype(name, self.types.chosen, functions))

    def _link(self) -> None:
        function = [None, *Function][self.link_function.currentIndex()]
        if target := self.link_target.currentData():
            self._edit(tr("Link entities"), lambda editor, name: editor.link(name, target, function))

    def _unlink(self) -> None:
        if self.controller.entity and self.links.currentRow() >= 0:
            link = self.controller.entity.links[self.links.currentRow()]
            self._edit(tr("Remove a link"), lambda editor, name: editor.unlink(name, link.target, link.function))

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        entity, entities = self.controller.entity, self.controller.state.entities
        for choice, left_out in ((self.entities, None), (self.link_target, entity)):
            self._offer(choice, [other for other in entities.values() if other is not left_out])
        self.entities.setCurrentIndex(self.entities.findData(entity.id) if entity else -1)
        self._details.setVisible(entity is not None)
        if entity is None:
            self.status.setText(
                tr("Select an entity to edit it.") if entities else tr("The space is empty at this time.")
            )
            return
        self.status.setText(self._describe(entity))
        if not (self.name.hasFocus() and self.name.isModified()):
            self.name.setText(entity.label)
        self.types.show_type(entity.type)
        for function, box in self.functions.items():
            box.setChecked(function in entity.functions)
            box.setEnabled(function in entity.type.allowed_functions)
        self.links.clear()
        self.links.addItems([f"{self._role(entity, link)} → {entities[link.target].label}" for link in entity.links])
        self.links.setCurrentRow(self.links.count() - 1)
        self.links.setVisible(bool(entity.links))
        self.remove_link.setEnabled(bool(entity.links))

    def _offer(self, choice: QComboBox, entities: list[Entity]) -> None:
        dark = colours().dark
        rows = [(entity.id, entity.label, entity.type, dark) for entity in entities]
        gone, come = changed_rows(self._offered.get(choice, ()), rows)
        choice.setCurrentIndex(-1)
        choice.model().removeRows(gone.start, len(gone))
        for row in come:
            choice.insertItem(row, type_icon(entities[row].type, dark), entities[row].label, entities[row].id)
        self._offered[choice] = rows

    @staticmethod
    def _role(entity: Entity, link: Link) -> str:
        if link.function is Function.ACTANT and link.target in entity.protagonists:
            return tr("protagonist {number}", number=entity.protagonists.index(link.target) + 1)
        return link.function.label

    def _describe(self, entity: Entity) -> str:
        state = self.controller.state
        locus = state.locus_of(entity)
        parts = [state.settings.describe(locus, entity.depth_seen) if locus else tr("no locus of its own")]
        if entity.id in state.faded:
            parts.append(tr("deactivated") if entity.deactivated else tr("faded"))
        if entity.id in state.active:
            parts.append(tr("active"))
        return " · ".join(parts)

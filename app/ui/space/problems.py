"""Tells what the space's tiers lack or have wrong, as after an edit in ELAN."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.analysis.space.store import rewrite_tiers
from app.ui.space.controller import Controller
from app.ui.widgets import button, label
from resources.messages import tr, tr_count
from signing_space.wording import Wording

MOST_LISTED = 200


class ProblemList(QWidget):
    """Only on show while there is one. A click goes to its sign."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._session = controller, controller.session
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setAccessibleName(tr("To mend on the tiers"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setAlternatingRowColors(True)
        self.list.setMinimumHeight(60)
        rewrite = partial(controller.workbench.run_command, "space.rewrite")
        self.put_back = button(tr("Put the earlier values back"), rewrite)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(2)
        for widget in (label(tr("To mend on the tiers"), "heading"), self.list, self.put_back):
            column.addWidget(widget)
        self.list.itemClicked.connect(self._go)
        self.list.itemActivated.connect(self._go)
        controller.edited.connect(self._fill)
        self.hide()

    def _fill(self) -> None:
        reading = self._controller.reading
        self.list.clear()
        self.list.addItems([f"⚠ {problem.text}" for problem in reading.problems[:MOST_LISTED]])
        self.put_back.setVisible(bool(reading.stored.operations))
        self.setVisible(bool(reading.problems))

    def _go(self, item: QListWidgetItem) -> None:
        sign = self._controller.reading.problems[self.list.row(item)].sign
        if self._session.document.has_annotation(sign):
            annotation = self._session.document.annotation(sign)
            self._session.show(annotation.start, annotation.end)
            self._session.select([sign])


def announce(controller: Controller) -> None:
    """When a document opens. Nothing is changed until the expert asks."""
    workbench, reading, transcription = controller.workbench, controller.reading, controller.transcription
    if not reading.is_all_on_tiers:
        text = tr("This signing space cannot be rebuilt from the .eaf alone, nor edited in ELAN.")
        document = controller.session.document
        write = partial(controller.attempt, partial(rewrite_tiers, document))
        workbench.banner.say(text, button=(tr("Write the space on its tiers"), write))
    wording = Wording(transcription.space)
    faults = [problem.text for problem in reading.problems]
    faults += [f"{wording.operation(each.operation)}. {each.reason}" for each in transcription.broken.values()]
    if faults:
        text = tr_count(
            "The signing space has a fault. {fault}",
            "The signing space has {count} faults. {fault}",
            len(faults),
            fault=faults[0],
        )
        workbench.banner.say(text, warning=True, button=(tr("Show"), controller.show_inspector))

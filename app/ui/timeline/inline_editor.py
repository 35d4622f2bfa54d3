"""Typing a value where its annotation is."""

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from app.analysis.review import items
from app.analysis.review.items import Item
from app.document import Change
from app.document.edits.annotations import add_annotation
from app.ui.editing.value_field import TAB_KEYS, ValueField
from app.ui.timeline.sheet import Sheet
from app.ui.workbench import Workbench
from resources.messages import tr

LEAST_WIDTH = 170


class InlineEditor(ValueField):
    def __init__(self, workbench: Workbench, sheet: Sheet, parent: QWidget) -> None:
        super().__init__(parent)
        self._workbench, self._sheet, self._session = workbench, sheet, sheet.session
        self._item_id: str | None = None  # None while the annotation is only a draft
        self.place: tuple[str, int, int] | None = None  # tier, start and end; None when closed
        self.setStyleSheet("padding: 0 3px; border-radius: 3px; border-width: 2px")
        self.setAccessibleName(tr("Value"))
        self.hide()
        self.confirmed.connect(self._commit)
        self.cancelled.connect(self._close)
        self.left.connect(self._leave)
        sheet.viewport.changed.connect(self._position)
        sheet.rows_changed.connect(self._position)
        self._session.project_changed.connect(self._close)
        self._session.document_changed.connect(self._follow_change)
        self._session.selection_changed.connect(self._follow_selection)

    def edit_item(self, item: Item) -> None:
        self._leave()
        self._session.select_item(item)
        self._open(item.id, (item.tier, item.start, item.end), item.value)

    def draft(self, tier: str, start: int, end: int) -> None:
        """Nothing is added until the user confirms, so that a drag can also be a mere selection."""
        self._leave()
        self._open(None, (tier, start, end), "")

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.place:
            if event.key() in TAB_KEYS and not self.popup.isVisible():
                self._commit_and_step(backwards=event.key() == Qt.Key.Key_Backtab)
                return True
            if event.key() == Qt.Key.Key_Space and not self.text():
                # No value starts with a space, so Space in an empty field plays the selection.
                self._session.playback.play_span(*self.place[1:])
                return True
        return super().event(event)

    def _open(self, item_id: str | None, place: tuple[str, int, int], value: str) -> None:
        self._item_id, self.place = item_id, place
        self.load(self._session.document, place[0], value)
        self.setPlaceholderText("" if item_id else tr("Type, then Enter"))
        viewport = self._sheet.viewport
        if place[2] <= viewport.start or place[1] >= viewport.end:
            viewport.reveal(*place[1:])
        self._sheet.reveal_active_tier()
        self._position()
        if self.place:
            self._sheet.held = True
            self.show()
            self.setFocus()
            self.selectAll()
            self._repaint_staves()

    def _position(self) -> None:
        if self.place is None:
            return
        if (box := self._sheet.box_of(*self.place)) is None:
            self._close()
            return
        room = self._sheet.viewport.width
        width = min(max(round(min(box.right(), room) - max(box.left(), 0)), LEAST_WIDTH), room)
        left = min(max(round(box.left()), 0), room - width)
        self.setGeometry(QRect(left, round(box.top()) - 2, width, round(box.height()) + 4))

    def _commit(self) -> None:
        if self.place is None:
            return
        (tier, start, end), item_id, document = self.place, self._item_id, self._session.document
        self._close()
        with self._workbench.saying_why():
            if item_id is None:
                self._session.select_item(add_annotation(document, tier, start, end, self.text(), self.cve_ref))
            elif self.isModified() and (item := items.find_item(document, item_id)):
                items.set_value(document, item, self.text(), self.cve_ref)

    def _commit_and_step(self, backwards: bool) -> None:
        self._commit()
        current = self._session.current
        if current and (following := items.neighbour(self._session.document, current.tier, current, backwards)):
            self._session.go_to(following)
            self.edit_item(following)

    def _leave(self) -> None:
        """What was typed is kept when the user moves on without confirming."""
        if self.isModified() and (self._item_id or self.text()):
            self._commit()
        else:
            self._close()

    def _close(self) -> None:
        if self.place is None:
            return
        self.place, self._sheet.held = None, False
        self.popup.hide()
        if self.hasFocus():
            self._workbench.focus_partition()
        self.hide()
        self._repaint_staves()

    def _repaint_staves(self) -> None:
        if staves := self.parentWidget():
            staves.update()

    def _follow_selection(self) -> None:
        if self._session.selection:
            self._leave()

    def _follow_change(self, change: Change) -> None:
        if self.place is None:
            return
        if self._item_id is None:
            if change.cause != "automatic" and not self.text():
                self._close()
        elif item := items.find_item(self._session.document, self._item_id):
            self.place = item.tier, item.start, item.end
            self._position()
        elif change.cause == "automatic":
            # Tracking has replaced the proposal being typed in; the typing goes on as a new annotation.
            self._item_id = None
        else:
            self._close()

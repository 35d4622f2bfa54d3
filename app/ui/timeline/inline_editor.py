"""Typing a value where its annotation is."""

from typing import cast

from PySide6.QtCore import QEvent, QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from app.analysis.review import items
from app.analysis.review.items import Item
from app.document import Change
from app.document.edits.annotations import add_annotation
from app.ui.editing.value_field import ValueField
from app.ui.timeline.sheet import Sheet
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

LEAST_WIDTH = 170


class InlineEditor(ValueField):
    def __init__(self, workbench: Workbench, sheet: Sheet, parent: QWidget) -> None:
        super().__init__(parent)
        self._workbench, self._sheet, self._session = workbench, sheet, sheet.session
        self._item_id: str | None = None  # None while the annotation is only a draft
        self.place: tuple[str, int, int] | None = None  # tier, start and end; None when closed
        self.setStyleSheet("QLineEdit { padding: 0 3px; border-radius: 3px; border-width: 2px }")
        self.setAccessibleName(tr("Value"))
        self.steps_on_tab = True
        self.hide()
        self.tabbed.connect(self._commit_and_step)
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
        is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if is_press and cast(QKeyEvent, event).key() == Qt.Key.Key_Space and self.place and not self.text():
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

    def _commit(self) -> bool:
        """False if it is refused."""
        if self.place is None:
            return False
        (tier, start, end), item_id, document = self.place, self._item_id, self._session.document
        self._close()
        try:
            if item_id is None:
                self._session.select_item(add_annotation(document, tier, start, end, self.text(), self.cve_ref))
            elif self.isModified() and (item := items.find_item(document, item_id)):
                items.set_value(document, item, self.text(), self.cve_ref)
        except UserError as error:
            self._workbench.warn(str(error))
            return False
        if self.isModified() and items.is_unlisted(document, tier, self.text()):
            self._workbench.notify(tr("Not in the tier's vocabulary: {values}", values=self.text()))
        return True

    def _commit_and_step(self, step: int) -> None:
        """A field is always left open, or the letters that follow would run as commands."""
        if self.place is None:
            return
        place, item_id, text, document = self.place, self._item_id, self.text(), self._session.document
        tier, start, end = place
        if item_id is None and not text and document.tier(tier).parent:  # an empty slot that is passed stays empty
            self._close()
        elif not self._commit():
            self._stay(item_id, place, text)
            self.setModified(True)
            return
        elif item_id is None:
            item_id = self._session.selection[-1]
        backwards, current = step < 0, items.find_item(document, item_id or "")
        following = items.neighbour(document, tier, current or start, backwards)
        parent = items.next_childless(document, tier, (start, end), backwards)
        if parent and (following is None or step * parent.start < step * following.start):
            self._session.select(())
            self._session.show(parent.start, parent.end)
            self.draft(tier, parent.start, parent.end)
        elif following:
            self._session.go_to(following)
            self.edit_item(following)
        else:
            self._stay(item_id, place, text)
            self._workbench.notify(tr("There is nothing further on “{tier}”.", tier=tier))

    def _stay(self, item_id: str | None, place: tuple[str, int, int], text: str) -> None:
        self._open(item_id, place, text)
        self.end(False)  # so that typing on adds to the value, and does not replace it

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

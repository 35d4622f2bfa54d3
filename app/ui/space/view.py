"""The mouse and the keys on the 3D view."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QMenu

from app.ui.space.canvas import SpaceCanvas
from app.ui.space.commands import key_bindings, view_actions
from app.ui.space.controller import Controller
from app.ui.space.tools import Tools
from signing_space.geometry import Locus

_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
_FLATTEST_PITCH = 14  # degrees; below it a level is seen too nearly edge-on to click in
_DEGREES_PER_PIXEL = 0.5


@dataclass
class _Press:
    start: QPointF
    last: QPointF
    button: Qt.MouseButton
    entity: str | None
    is_drag: bool = False


class SpaceView(SpaceCanvas):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.tools = Tools(self)
        self._bindings = key_bindings(self.tools)
        self._press: _Press | None = None
        self._wheel = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)

    def locus_under(self, pixel: QPointF, slack: float = 0.03) -> Locus | None:
        """On the cursor's level; or, seen from the side, on its upright plane."""
        projection, layout = self.projection, self.space_layout
        normal = (0, 1, 0) if self.orbit.pitch >= _FLATTEST_PITCH else projection.axes[2] * (1, 0, 1)
        point = projection.on_plane(pixel.x(), pixel.y(), layout.centre(self.tools.cursor), normal)
        return None if point is None else layout.locus_at(point, slack)

    # Mouse

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton or self.failure:
            return
        picks = event.button() == Qt.MouseButton.LeftButton and not event.modifiers() & _CONTROL
        entity = self.entity_at(event.position()) if picks else None
        self._press = _Press(event.position(), event.position(), event.button(), entity)
        if entity:
            self.tools.choose(entity)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        press, pixel = self._press, event.position()
        if press is None:
            self._hover(pixel, 0.03)
            return
        press.is_drag |= (pixel - press.start).manhattanLength() >= QApplication.startDragDistance()
        if not press.is_drag:
            return
        moved, press.last = pixel - press.last, pixel
        if press.entity:
            self.thread_to = press.entity, pixel
            self._hover(pixel, 0.3, picks=not event.modifiers() & _SHIFT)
        elif press.button == Qt.MouseButton.MiddleButton or event.modifiers() & _SHIFT:
            self.set_orbit(self.orbit.panned(moved.x() / self.height(), moved.y() / self.height()))
        else:
            self.cursor_locus = None
            self.set_orbit(self.orbit.turned(moved.x() * _DEGREES_PER_PIXEL, moved.y() * _DEGREES_PER_PIXEL))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, self._press, self.thread_to = self._press, None, None
        if press and press.button == Qt.MouseButton.LeftButton:
            self.controller.attempt(partial(self._release, press, event))
        self.update()

    def _release(self, press: _Press, event: QMouseEvent) -> None:
        tools, pixel = self.tools, event.position()
        if press.entity and press.is_drag and press.entity in self.controller.state.entities:
            target = None if event.modifiers() & _SHIFT else self.entity_at(pixel)
            if target and target != press.entity:
                tools.join(press.entity, target, tools.joins_by_action(press.entity, target))
            elif not target and (locus := self.locus_under(pixel, 0.3)):
                tools.move_to(locus)
        elif press.is_drag:
            return
        elif tools.joining and press.entity:
            tools.confirm()
        elif tools.joining:
            tools.stop_joining()
        elif not press.entity:
            self.controller.select(None)
            if locus := self.locus_under(pixel):
                tools.create(locus)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.entity_at(event.position()) and not event.modifiers() & _CONTROL:
            self.controller.show_inspector()
        else:
            self.mousePressEvent(event)

    def _hover(self, pixel: QPointF, slack: float, picks: bool = True) -> None:
        if self.tools.name_box.isVisible():
            return
        pointed = self.entity_at(pixel) if picks else None
        locus = None if pointed else self.locus_under(pixel, slack)
        if self.tools.joining:
            self.thread_to = self.tools.joining[0], pixel
        if (pointed, locus) != (self.pointed, self.cursor_locus) or self.thread_to:
            self.pointed, self.cursor_locus = pointed, locus
            self.setCursor(Qt.CursorShape.PointingHandCursor if pointed else Qt.CursorShape.ArrowCursor)
            self.tools.changed.emit()
            self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().y() or event.angleDelta().x()
        if not (event.modifiers() & _SHIFT or (self._press and self._press.entity)):
            self.set_orbit(self.orbit.zoomed(1.0015**turn))
            return
        self._wheel += turn  # a touchpad sends a notch in many small parts
        if abs(self._wheel) >= 120:
            self.tools.set_row(self.tools.cursor.cell[1] + (1 if self._wheel > 0 else -1))
            self._wheel = 0
            self._hover(event.position(), 0.3)

    def leaveEvent(self, event: QEvent) -> None:
        self._rest()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.tools.stop_joining()
            self._rest()

    def _rest(self) -> None:
        self.pointed = None
        self.cursor_locus = self.tools.cursor if self.tools.name_box.isVisible() else None
        self.tools.changed.emit()
        self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            if entity := self.entity_at(QPointF(event.pos())):
                self.tools.choose(entity)
            elif locus := self.locus_under(QPointF(event.pos())):
                self.tools.set_cursor(locus)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def fill_menu(self, menu: QMenu) -> None:
        menu.clear()
        for _, group in groupby(view_actions(self.tools), key=lambda action: action.group):
            menu.addSeparator()
            for action in group:
                key = QKeySequence(next(iter(action.keys), "")).toString(QKeySequence.SequenceFormat.NativeText)
                entry = menu.addAction(f"{action.text}\t{key}")
                entry.setEnabled(action.enabled is None or action.enabled())
                entry.triggered.connect(lambda _=False, run=action.run: self.controller.attempt(run))

    # Keys

    def _binding(self, event: QKeyEvent) -> Callable[[], object] | None:
        if event.key() == Qt.Key.Key_Escape:
            return self._escape
        modifiers = event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        written = QKeySequence(modifiers.value | event.key()).toString()
        # Digits and signs need Shift on some keyboards.
        plain = written.removeprefix("Shift+")
        return self._bindings.get(written) or (None if plain.isalpha() else self._bindings.get(plain))

    def _escape(self) -> None:
        if self.tools.joining or self._press:
            self._press = None
            self.tools.stop_joining()
        elif self.controller.selected:
            self.controller.select(None)
        else:
            self.controller.workbench.focus_partition()

    def event(self, event: QEvent) -> bool:
        # The view takes only its own keys from the window: Space still plays and Ctrl+arrows still step.
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._binding(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.hasFocus() and (run := self._binding(event)):
            self.controller.attempt(run)
        else:
            super().keyPressEvent(event)

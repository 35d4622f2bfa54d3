"""The widget that shows the space at the playhead. `SpaceView` adds the mouse and the keys."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from app.ui.space.controller import Controller
from app.ui.space.drawing.figure import add_signer
from app.ui.space.drawing.labels import Label, paint_labels, place_labels, visible_letters
from app.ui.space.drawing.layout import SceneLayout, box_lines, dashed, lattice, space_scene
from app.ui.space.drawing.opengl import NoOpenGL, Renderer
from app.ui.space.drawing.orbit import VIEWS, Orbit, Projection
from app.ui.space.drawing.prospect import numbered, prospect_scene
from app.ui.space.drawing.scene import Lines, Mark, Scene, placed, rgba
from app.ui.theme import Colours, colours
from resources.messages import tr
from signing_space.geometry import LOW, Locus
from signing_space.state import SpaceState

TURN_MS = 350  # the space turns over the start of a role shift, so that the eye can follow
AFTER_JUMP_MS = 40  # when playing jumps, as at each review key, the list and the partition answer before the figure


def signer_scenes(
    controller: Controller, layout: SceneLayout, theme: Colours, time_ms: int, orbit: Orbit
) -> tuple[Scene, Scene, Scene]:
    """The figures behind the space, those in front of it, which must not hide it, then their hands and names."""
    behind, in_front, scene, state = Scene(opacity=0.55), Scene(opacity=0.22), Scene(), layout.state
    for key in state.settings.signers:
        name = state.settings.name_of(key) if len(state.settings.signers) > 1 else ""
        if key in state.roles:
            name = tr("as “{entity}”", entity=state.entities[state.roles[key]].label)
        frame = layout.body_frame(key)
        is_in_front = orbit.pitch < 70 and math.cos(frame.heading - math.radians(orbit.yaw)) > 0.3
        add_signer(in_front if is_in_front else behind, scene, frame, controller.body_row(key, time_ms), theme, name)
    return behind, in_front, scene


class SpaceCanvas(QWidget):
    orbit_changed = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.orbit = VIEWS["addressee"]
        self.cursor_locus: Locus | None = None  # outlined, with the level it lies on
        self.pointed: str | None = None  # the entity under the pointer
        self.thread_to: tuple[str, QPointF] | None = None  # a line from an entity that is being dragged or linked
        self.failure = ""  # why OpenGL cannot draw
        self.labels: list[Label] = []
        self._renderer: Renderer | None = None
        self._turn = 1.0
        self._drawn_rows: list[int | None] = []
        self._figure_timer = QTimer(self, singleShot=True)
        self._figure_timer.timeout.connect(self._move_figures)
        self.setMinimumSize(160, 110)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAccessibleName(tr("Signing space"))
        controller.changed.connect(self._rebuild)
        controller.bodies_changed.connect(self.update)
        controller.prospect_changed.connect(self.update)
        controller.session.playhead_changed.connect(self._follow_playhead)
        controller.session.playback.jumped.connect(self._follow_jump)
        controller.workbench.theme_changed.connect(self._rebuild)

    def start(self) -> None:
        """Load OpenGL, which is slow enough to wait until the window is up."""
        if self._renderer is None and not self.failure:
            try:
                self._renderer = Renderer()
            except NoOpenGL as error:
                self.failure = str(error)
            self.update()

    def stop(self) -> None:
        if self._renderer:
            self._renderer.close()
        self._renderer = None

    def set_orbit(self, orbit: Orbit) -> None:
        self.orbit = orbit
        self.orbit_changed.emit()
        self.update()

    @cached_property
    def space_layout(self) -> SceneLayout:
        return SceneLayout(self.controller.state, self.controller.session.signer.key, self._turn)

    @cached_property
    def scene(self) -> Scene:
        return space_scene(self.space_layout, colours(), self.controller.selected)

    @property
    def projection(self) -> Projection:
        return Projection(self.orbit, self.space_layout.bounds(), self.width(), self.height())

    def mark_of(self, entity: str | None) -> Mark | None:
        return next((mark for mark in self.scene.marks if mark.entity == entity), None)

    def pixel_of(self, target: str | Locus) -> QPointF:
        """Where an entity or the middle of a locus is drawn."""
        mark = None if isinstance(target, Locus) else self.mark_of(target)
        point = self.space_layout.centre(target) if isinstance(target, Locus) else mark.centre if mark else np.zeros(3)
        return QPointF(*self.projection.project(point)[:2])

    def entity_at(self, pixel: QPointF) -> str | None:
        marks = self.scene.marks
        if not marks:
            return None
        projection = self.projection
        seen = projection.project([mark.centre for mark in marks])
        radii = np.maximum(np.array([mark.size for mark in marks]) * projection.focal / seen[:, 2], 8)
        misses = np.hypot(seen[:, 0] - pixel.x(), seen[:, 1] - pixel.y()) / radii
        if misses.min() <= 1:
            return marks[int(misses.argmin())].entity
        return next((label.mark.entity for label in self.labels if label.box.contains(pixel)), None) or None

    def _rebuild(self) -> None:
        self._turn = self._turn_now(self.controller.state)
        for derived in ("space_layout", "scene"):
            self.__dict__.pop(derived, None)
        self.update()

    def _turn_now(self, state: SpaceState) -> float:
        session, transcription = self.controller.session, self.controller.transcription
        interval, signer = transcription.interval_at(session.playhead), session.signer.key
        if interval is None or signer not in state.roles or not session.playback.playing:
            return 1.0
        just_began = signer not in transcription.state_at(interval.start_ms - 1).roles
        return min((session.playhead - interval.start_ms) / TURN_MS, 1.0) if just_began else 1.0

    def _follow_playhead(self) -> None:
        if self._turn != self._turn_now(self.controller.state):
            self._rebuild()
        elif self.controller.bodies and not self._figure_timer.isActive():
            self._figure_timer.start(0)

    def _follow_jump(self) -> None:
        if self.controller.bodies and self.controller.session.playback.playing:
            self._figure_timer.start(AFTER_JUMP_MS)

    def _move_figures(self) -> None:
        """The clock ticks several times a frame, and the figures move only once."""
        if self._tracked_rows() != self._drawn_rows:
            self.update()

    def _tracked_rows(self) -> list[int | None]:
        found = (self.controller.body_row(key, self.controller.session.playhead) for key in self.controller.bodies)
        return [tracked[1] if tracked else None for tracked in found]

    def _cursor_scene(self, theme: Colours) -> Scene:
        scene, locus, layout = Scene(), self.cursor_locus, self.space_layout
        if locus is not None:
            level = lattice(layout.grid, LOW[1] + locus.cell[1] * layout.grid.cell_size[1])
            scene.lines.append(Lines(placed(layout.frame(locus.signer), level), rgba(theme.accent, 0.25)))
            scene.lines.append(box_lines(layout.box(locus), rgba(theme.text, 0.8), 1.4, dashes=4))
            centre = layout.centre(locus)
            scene.lines.append(
                Lines(dashed(np.array([[centre, (centre[0], LOW[1], centre[2])]]), 8), rgba(theme.text, 0.5))
            )
        return scene

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, image = colours(), None
        projection, self._drawn_rows = self.projection, self._tracked_rows()
        controller, layout = self.controller, self.space_layout
        *figures, signers = signer_scenes(controller, layout, theme, controller.session.playhead, self.orbit)
        prospect = prospect_scene(controller.prospect, layout, theme)
        if self._renderer:
            try:
                scenes = [self.scene, prospect, *figures, signers, self._cursor_scene(theme)]
                image = self._renderer.render(scenes, projection, rgba(theme.panel), self.devicePixelRatioF())
            except NoOpenGL as error:
                self._renderer, self.failure = None, str(error)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.panel)
            if self.failure or self.controller.problem:
                painter.setPen(theme.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 8, -20, -8), flags, self.message())
            elif image is not None:
                painter.drawImage(0, 0, image)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_over(painter, projection, signers, prospect, theme)

    def message(self) -> str:
        """Why the panel is empty."""
        return self.controller.problem or tr(
            "The signing space cannot be drawn: {cause}.\n\nThe inspector, the tiers and the exports still work.",
            cause=self.failure,
        )

    def _paint_over(
        self, painter: QPainter, projection: Projection, signers: Scene, prospect: Scene, theme: Colours
    ) -> None:
        small = QFont(self.font())
        small.setPixelSize(10)
        small.setBold(True)
        painter.setFont(small)
        painter.setPen(theme.on_accent)
        for letter, x, y in visible_letters([(letter, projection.project(at)) for letter, at in signers.letters]):
            painter.drawText(QRectF(x - 8, y - 8, 16, 16), Qt.AlignmentFlag.AlignCenter, letter)
        marks = [*numbered(self.scene.marks, self.controller.prospect), *signers.marks, *prospect.marks]
        self.labels = place_labels(marks, projection, self.font(), self.pointed)
        paint_labels(painter, self.labels, theme)
        if self.thread_to and self.mark_of(self.thread_to[0]):
            painter.setPen(QPen(theme.text, 1.5, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(self.pixel_of(self.thread_to[0]), self.thread_to[1]))
        if self.hasFocus():
            painter.setPen(QPen(theme.accent, 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))

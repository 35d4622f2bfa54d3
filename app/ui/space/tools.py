"""What can be done in the view, whether it is asked for by mouse, by key or from a menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from app.ui.space.canvas import SpaceCanvas
from app.ui.space.name_box import NameBox
from resources.messages import tr
from signing_space.editing import Editor
from signing_space.entities import ReferentType
from signing_space.geometry import LOW, Locus
from signing_space.operations import SpaceRefused
from trackers.depth.body import TRIANGULATED


class Tools(QObject):
    changed = Signal()  # the type of new entities, the cursor, or what is under way

    def __init__(self, canvas: SpaceCanvas) -> None:
        super().__init__(canvas)
        self.canvas, self.controller = canvas, canvas.controller
        self.new_type = ReferentType.PERSON
        self.joining: tuple[str, bool] | None = None  # the entity to join to another, and whether by an action
        self.name_box = NameBox(canvas)
        self.name_box.type_stepped.connect(self.step_type)
        self.name_box.closed.connect(self.changed)
        self._cursor = Locus("", (2, 1, 1))
        self.controller.session.project_changed.connect(self.name_box.dismiss)
        self.controller.session.project_changed.connect(self.stop_joining)

    @property
    def cursor(self) -> Locus:
        """The locus that the keys act on. The mouse works at its height."""
        settings = self.controller.state.settings
        signer = self._cursor.signer if self._cursor.signer in settings.signers else self.controller.session.signer.key
        return Locus(signer, settings.grid.clamp(self._cursor.cell))

    def set_cursor(self, locus: Locus) -> None:
        self._cursor = locus
        self.canvas.cursor_locus = self.cursor
        self.canvas.update()
        self.changed.emit()

    def set_row(self, row: int) -> None:
        signer, (column, _, layer) = self.cursor
        self.set_cursor(Locus(signer, (column, row, layer)))

    def set_type(self, referent: ReferentType) -> None:
        self.new_type = referent
        self.changed.emit()

    def step_type(self, step: int = 1) -> None:
        types = list(ReferentType)
        self.set_type(types[(types.index(self.new_type) + step) % len(types)])

    def beside(self, locus: Locus, right: int, up: int, away: int) -> Locus:
        """The next locus in a direction on the screen, crossing into the other signer's grid if it lies there."""
        layout, (eye_right, _, _) = self.canvas.space_layout, self.canvas.projection.axes
        frame = layout.frame(locus.signer)
        wanted = right * eye_right + away * np.cross(eye_right, (0, 1, 0)) + (0, up, 0)
        own = np.subtract(frame.inward(tuple(wanted)), frame.inward((0, 0, 0)))
        axis = int(np.abs(own).argmax())
        point = list(layout.grid.centre(locus.cell))
        point[axis] += np.sign(own[axis]) * (layout.grid.cell_size[axis] / 2 + 0.02)
        return layout.locus_at(np.array(frame.outward((point[0], point[1], point[2])))) or locus

    def step_cursor(self, right: int, up: int, away: int) -> None:
        self.set_cursor(self.beside(self.cursor, right, up, away))

    def step_selection(self, step: int) -> None:
        names = list(self.controller.state.entities)
        if names:
            selected = self.controller.selected
            index = names.index(selected) + step if selected in names else min(step, 0)
            self.choose(names[index % len(names)])

    def choose(self, entity: str) -> None:
        self.controller.select(entity)
        state = self.controller.state
        if locus := state.locus_of(state.entities[entity]):
            self.set_cursor(locus)
        if self.joining:
            self.canvas.thread_to = self.joining[0], self.canvas.pixel_of(entity)

    # Creating

    def create(self, locus: Locus | None = None) -> None:
        self.set_cursor(locus := locus or self.cursor)
        point = self.controller.state.settings.grid.centre(locus.cell)
        self._name_new(locus, lambda name, editor: editor.create(name, self.new_type, point, locus.signer))

    def create_at_hand(self, hand: int | None = None) -> None:
        """By default at the hand that is the farther from its place of rest."""
        signer = self.controller.session.signer.key
        tracked = self.controller.body_row(signer, self.controller.session.playhead)
        hands = tracked[0].hands[tracked[1]] if tracked else np.full((2, 3), np.nan)
        reach = np.linalg.norm(hands - np.array([(0.15, LOW[1], 0.1), (-0.15, LOW[1], 0.1)]), axis=1)
        place = hands[int(np.nan_to_num(reach, nan=-1).argmax()) if hand is None else hand]
        if not np.isfinite(place).all():
            raise SpaceRefused(tr("The hand is not tracked at this time."))
        state = self.controller.state
        point = state.settings.seat(signer).inward(state.viewpoint(signer).outward(tuple(place.tolist())))
        self.set_cursor(Locus(signer, state.settings.grid.cell_at(point)))
        tracks = self.controller.session.tracks.get(signer)
        depth_seen = tracks is not None and TRIANGULATED in tracks.channels
        self._name_new(self.cursor, lambda name, editor: editor.create(name, self.new_type, point, None, depth_seen))

    def _name_new(self, near: Locus | str, create: Callable[[str, Editor], str]) -> None:
        def confirm(name: str) -> None:
            self.controller.select(self.controller.edit(tr("Create an entity"), partial(create, name)))

        self._ask(near, self.controller.gloss(), confirm)

    def _ask(self, near: Locus | str, text: str, confirm: Callable[[str], object]) -> None:
        self.controller.session.playback.pause()
        self.controller.workbench.show_dock("space")
        self.name_box.ask(
            self.canvas.pixel_of(near), text, lambda name: self.controller.attempt(partial(confirm, name))
        )
        self.changed.emit()

    # Changing the selected entity

    def rename(self) -> None:
        entity = self.controller.require_entity()
        label = tr("Rename an entity")
        self._ask(
            entity.id,
            entity.label,
            lambda name: self.controller.edit(label, lambda editor: editor.rename(entity.id, name)),
        )

    def move_to(self, locus: Locus | None = None) -> None:
        entity, state = self.controller.require_entity(), self.controller.state
        locus = locus or self.cursor
        if locus != state.locus_of(entity):
            point = state.settings.grid.centre(locus.cell)
            self.controller.edit(tr("Move an entity"), lambda editor: editor.move(entity.id, point, locus.signer))
        self.set_cursor(locus)

    def step_entity(self, right: int, up: int, away: int) -> None:
        locus = self.controller.state.locus_of(self.controller.require_entity()) or self.cursor
        self.move_to(self.beside(locus, right, up, away))

    def activate(self) -> None:
        self._change(tr("Activate an entity"), Editor.activate)

    def deactivate(self) -> None:
        self._change(tr("Deactivate an entity"), Editor.deactivate)

    def delete(self) -> None:
        self._change(tr("Delete an entity"), Editor.delete)

    def shift_role(self) -> None:
        """Take the selected person's role, for the selected stretch if there is one; or end the role shift."""
        controller = self.controller
        played = controller.state.roles.get(controller.session.signer.key)
        if played and (controller.entity is None or controller.selected == played):
            controller.edit(tr("End the role shift"), Editor.end_role)
        else:
            span = controller.selected_span()
            self._change(tr("Role shift"), lambda editor, name: editor.shift_role(name, span[1] if span else None))

    def _change(self, label: str, change: Callable[[Editor, str], object]) -> None:
        name = self.controller.require_entity().id
        self.controller.edit(label, lambda editor: change(editor, name))

    # Joining two entities

    def start_joining(self, by_action: bool) -> None:
        self.joining = self.controller.require_entity().id, by_action
        self.controller.workbench.show_dock("space")
        self.canvas.setFocus()
        self.changed.emit()

    def stop_joining(self) -> None:
        self.joining = self.canvas.thread_to = None
        self.canvas.update()
        self.changed.emit()

    def joins_by_action(self, source: str, target: str) -> bool:
        """A drag makes an action when that is the type chosen, unless one of its ends already is an action."""
        entities = self.controller.state.entities
        return self.new_type is ReferentType.ACTION and not any(
            entities[name].type.is_a(ReferentType.ACTION) for name in (source, target)
        )

    def join(self, source: str, target: str, by_action: bool) -> None:
        self.stop_joining()
        if by_action:
            protagonists = dict.fromkeys((source, target))
            self._name_new(target, lambda name, editor: editor.create_action(name, *protagonists))
        else:
            self.controller.edit(tr("Link entities"), lambda editor: editor.link(source, target))

    def confirm(self) -> None:
        if self.joining:
            self.join(self.joining[0], self.controller.require_entity().id, self.joining[1])
        else:
            self.create()

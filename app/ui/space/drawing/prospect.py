"""A spatial proposal before it is accepted: its ray or its path, its locus, and who would stand there."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from app.analysis.space.choosing import Prospect
from app.ui.space.drawing.layout import SYMBOL_SIZE, SceneLayout, box_lines
from app.ui.space.drawing.scene import SHAPES, Mark, Points, Rod, Scene, Symbol, placed, rgba, shape_colour
from app.ui.theme import Colours
from signing_space.geometry import Locus
from signing_space.operations import Settings

SHORTEST_RAY_M = 0.22
_HEAD_M = 0.06


def stroke_of(prospect: Prospect, settings: Settings) -> Points | None:
    """Its two ends in the performer's frame. A ray keeps the finger's direction, and goes as far as its locus."""
    step = prospect.step
    if step.ray is None:
        return np.array([step.origin, step.target]) if step.origin and step.effect in ("act", "move") else None
    start, further = np.array(step.ray)
    aim = settings.seat(step.signer).inward(settings.seat(prospect.locus.signer).outward(prospect.point))
    length = max(float(np.linalg.norm(aim - start)), SHORTEST_RAY_M if step.aim != "self" else 0.1)
    return np.array([start, start + (further - start) * length / max(float(np.linalg.norm(further - start)), 1e-6)])


def prospect_scene(prospect: Prospect | None, layout: SceneLayout, theme: Colours) -> Scene:
    scene = Scene()
    if prospect is None:
        return scene
    colour, (signer, (column, row, _)) = rgba(theme.playhead), prospect.locus
    box = layout.box(prospect.locus)
    if not prospect.depth_seen:  # it may be in any layer
        near, far = (layout.box(Locus(signer, (column, row, layer))) for layer in (0, layout.grid.layers - 1))
        box[0::2], box[1::2] = near[0::2], far[1::2]
    scene.lines.append(box_lines(box, colour, 2.0, dashes=4))
    if (ends := stroke_of(prospect, layout.state.settings)) is not None:
        start, end = placed(layout.frame(prospect.step.signer), ends)
        if (length := float(np.linalg.norm(end - start))) > _HEAD_M:
            scene.rods.append(Rod(np.array([start, end + (start - end) * _HEAD_M / length, end]), 0.011, colour, True))
    if prospect.referent is None:
        centre = layout.centre(prospect.locus)
        shape = SHAPES[prospect.new_type]
        scene.symbols.append(Symbol(shape, centre, SYMBOL_SIZE, shape_colour(shape, theme.dark)))
        scene.marks.append(Mark("", prospect.title, centre, SYMBOL_SIZE, colour, selected=True))
    return scene


def numbered(marks: list[Mark], prospect: Prospect | None) -> list[Mark]:
    """The likely referents carry their keys, and the one that is meant is ringed."""
    if prospect is None:
        return marks
    ranks = {entity.id: rank for rank, entity in enumerate(prospect.offered, 1)}
    meant = prospect.referent.id if prospect.referent else None
    return [
        replace(
            mark,
            text=f"{ranks[mark.entity]} {mark.text}" if mark.entity in ranks else mark.text,
            selected=mark.entity == meant,
        )
        if mark.entity in ranks or mark.selected or mark.entity == meant
        else mark
        for mark in marks
    ]

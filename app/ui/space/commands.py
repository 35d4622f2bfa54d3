"""The view's commands: one record gives a key in the view, a line of its menu and an entry of the Space menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from app.ui.actions import Action
from app.ui.space.drawing.orbit import VIEWS
from app.ui.space.tools import Tools
from resources.messages import tr

ORBIT_STEP = 15


def view_names() -> dict[str, str]:
    return {"addressee": tr("Addressee's view"), "signer": tr("Signer's view"), "top": tr("Top view")}


def view_actions(tools: Tools) -> list[Action]:
    """Their keys work while the view has the focus."""

    def action(
        name: str, text: str, keys: tuple[str, ...], run: Callable[[], object], group: int, needs_entity: bool = False
    ) -> Action:
        enabled = (lambda: tools.controller.entity is not None) if needs_entity else None
        return Action(f"space.{name}", text, run, "space", keys, group, enabled=enabled)

    canvas = tools.canvas
    # On AZERTY the top row gives these signs unless Shift is held.
    view_keys = {"addressee": ("1", "&"), "signer": ("2", "É"), "top": ("3", '"')}
    return [
        action("create", tr("New entity"), ("N",), tools.create, 1),
        action("at_hand", tr("New entity at the hand"), ("P",), tools.create_at_hand, 1),
        action("at_right_hand", tr("New entity at the right hand"), (), partial(tools.create_at_hand, 0), 1),
        action("at_left_hand", tr("New entity at the left hand"), (), partial(tools.create_at_hand, 1), 1),
        action("next_type", tr("Next type for new entities"), ("T",), tools.step_type, 1),
        action("next", tr("Next entity"), ("E",), partial(tools.step_selection, 1), 2),
        action("previous", tr("Previous entity"), ("Shift+E",), partial(tools.step_selection, -1), 2),
        action("activate", tr("Activate or recall"), ("A",), tools.activate, 3, True),
        action("deactivate", tr("Deactivate"), ("D",), tools.deactivate, 3, True),
        action("move", tr("Move to the cursor's locus"), ("M",), tools.move_to, 3, True),
        action("link", tr("Link to…"), ("L",), partial(tools.start_joining, False), 3, True),
        action("act", tr("Action towards…"), ("V",), partial(tools.start_joining, True), 3, True),
        action("role", tr("Start or end a role shift"), ("R",), tools.shift_role, 3),
        action("rename", tr("Rename the entity"), ("F2",), tools.rename, 3, True),
        action("delete", tr("Delete the entity"), ("Del", "Backspace"), tools.delete, 3, True),
        *(
            action(f"view_{name}", text, view_keys[name], partial(canvas.set_orbit, VIEWS[name]), 4)
            for name, text in view_names().items()
        ),
    ]


def key_bindings(tools: Tools) -> dict[str, Callable[[], object]]:
    """Every key that the view takes, in Qt's portable form."""
    canvas = tools.canvas

    def turn(yaw: int, pitch: int) -> None:
        canvas.set_orbit(canvas.orbit.turned(yaw * ORBIT_STEP, pitch * ORBIT_STEP))

    def zoom(factor: float) -> None:
        canvas.set_orbit(canvas.orbit.zoomed(factor))

    bindings = {key: action.run for action in view_actions(tools) for key in action.keys}
    steps = {"Left": (-1, 0, 0), "Right": (1, 0, 0), "Up": (0, 0, 1), "Down": (0, 0, -1)}
    for key, (right, _, away) in steps.items():
        bindings[f"Alt+{key}"] = partial(turn, -right, away)
    for key, step in (steps | {"PgUp": (0, 1, 0), "PgDown": (0, -1, 0)}).items():
        bindings[key], bindings[f"Shift+{key}"] = partial(tools.step_cursor, *step), partial(tools.step_entity, *step)
    zooming = {"+": partial(zoom, 1.2), "=": partial(zoom, 1.2), "-": partial(zoom, 1 / 1.2)}
    return bindings | zooming | {"Return": tools.confirm, "Enter": tools.confirm}

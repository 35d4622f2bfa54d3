"""The signers as simple figures, with their tracked hands, trails and depth uncertainty."""

from __future__ import annotations

import numpy as np

from app.ui.space.drawing.scene import Lines, Mark, Panes, Points, Rod, Scene, mix, placed, rgba
from app.ui.theme import Colours
from resources.messages import tr
from signing_space.geometry import LOW, Pose
from trackers.depth.body import BodyEstimate

TRAIL_MS = 700
_HEAD = np.array([0.0, 0.21, 0.0])
_SHOULDERS = np.array([[0.19, 0.0, 0.0], [-0.19, 0.0, 0.0]])
_ELBOWS = np.array([[0.225, -0.24, 0.0], [-0.225, -0.24, 0.0]])
_HANDS = np.array([[0.21, -0.42, 0.05], [-0.21, -0.42, 0.05]])
_BEHIND = np.array([0.0, -0.02, -0.06])  # the joints are on the front of the body, whose volume lies behind them
_CIRCLE = np.array([(np.cos(angle), 0, np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 17)])


def _known(measured: Points, otherwise: Points) -> Points:
    return np.where(np.isfinite(measured).all(axis=-1, keepdims=True), measured, otherwise)


def add_signer(
    figures: Scene, scene: Scene, frame: Pose, tracked: tuple[BodyEstimate, int] | None, theme: Colours, name: str
) -> None:
    """The body goes in `figures`, to be seen through. A signer with no tracks at this time stands at rest."""
    head, shoulders, elbows, hands = _HEAD, _SHOULDERS, _ELBOWS, _HANDS
    if tracked:
        body, row = tracked
        head, shoulders = _known(body.head[row], head), _known(body.shoulders[row], shoulders)
        hands = _known(body.hands[row], hands)
        hands[:, 1] = np.maximum(hands[:, 1], LOW[1])
        elbows = _known(body.elbows[row], (_ELBOWS * 2 + hands) / 3)
        elbows[:, 1] = np.maximum(elbows[:, 1], LOW[1])
        for hand in range(2):
            _add_hand(scene, frame, body, row, hand, theme)
    skin = mix(rgba(theme.panel), rgba(theme.muted), 0.8 if theme.dark else 0.42)
    neck, sideways = shoulders.mean(axis=0), (shoulders[0] - shoulders[1]) * 0.15
    chest, waist = neck + np.array([0, -0.05, 0]), np.array([0, LOW[1] + 0.07, 0])
    limbs = [
        ([head], 0.088),
        ([head + np.array([0, -0.012, 0.085])], 0.017),  # a nose shows which way the figure faces
        ([neck, head], 0.036),
        (shoulders - np.array([[1], [-1]]) * sideways * 0.4, 0.048),
        *(([shoulders[hand], elbows[hand]], 0.03) for hand in range(2)),
    ]
    spread = placed(Pose(heading=frame.heading), sideways * 1.15)
    figures.rods.append(Rod(placed(frame, np.array([chest, waist]) + _BEHIND), 0.085, skin, spread=spread))
    figures.rods += [Rod(placed(frame, np.array(points) + _BEHIND), radius, skin) for points, radius in limbs]
    figures.rods += [Rod(placed(frame, [elbows[hand] + _BEHIND, hands[hand]]), 0.02, skin) for hand in range(2)]
    if name:
        scene.marks.append(Mark("", name, placed(frame, head + _BEHIND), 0.09, rgba(theme.muted)))


def _add_hand(scene: Scene, frame: Pose, body: BodyEstimate, row: int, hand: int, theme: Colours) -> None:
    place, error = body.hands[row, hand], float(body.depth_error[row, hand])
    if not np.isfinite(place).all() or place[1] < LOW[1] - 0.1:
        return
    colour = (theme.right, theme.left)[hand]
    scene.rods.append(Rod(placed(frame, [place]), 0.034, rgba(colour)))
    scene.letters.append((tr("R") if hand == 0 else tr("L"), placed(frame, place)))

    trail = body.hands[int(np.searchsorted(body.time_ms, body.time_ms[row] - TRAIL_MS)) : row + 1, hand]
    segments = np.stack([trail[:-1], trail[1:]], axis=1)
    for age, part in enumerate(np.array_split(segments[::-1], 3)):
        if len(part := part[np.isfinite(part).all(axis=(1, 2))]):
            scene.lines.append(Lines(placed(frame, part), rgba(colour, 0.8 - 0.27 * age), 2.4 - 0.5 * age))

    # An error bar along the camera's axis, and its shadow: the hand is likely somewhere along it.
    heading = float(body.framing.heading[row])
    along, across = np.array([np.sin(heading), 0, np.cos(heading)]), np.array([np.cos(heading), 0, -np.sin(heading)])
    ends = place + np.array([[-error], [error]]) * along
    bar = [ends, *(end + np.array([[-0.025], [0.025]]) * across for end in ends)]
    scene.lines.append(Lines(placed(frame, bar), rgba(colour, 0.9), 1.5))
    floor = place * (1, 0, 1) + (0, LOW[1], 0)
    rim = floor + _CIRCLE[:, :1] * across * 0.03 + _CIRCLE[:, 2:] * along * max(error, 0.03)
    fan = [(floor, *rim[index : index + 3]) for index in range(0, len(rim) - 1, 2)]
    scene.panes.append(Panes(placed(frame, fan), rgba(colour, 0.3)))

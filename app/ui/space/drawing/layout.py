"""Lays a state of the space out as a scene: the grid, the loci in use, the entities and their links."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import product

import numpy as np

from app.ui.space.drawing.scene import (
    SHAPES,
    Lines,
    Mark,
    Panes,
    Points,
    Rgba,
    Rod,
    Scene,
    Symbol,
    mix,
    placed,
    rgba,
    shape_colour,
)
from app.ui.theme import Colours
from signing_space.entities import Entity, Function, ReferentType
from signing_space.geometry import CENTRE, HIGH, LOW, Grid, Locus, Point, Pose
from signing_space.state import SpaceState

Floats = tuple[float, ...]

SYMBOL_SIZE = 0.082
_CORNERS = np.array(list(product((-0.5, 0.5), repeat=3)))
_EDGES = np.array([(a, b) for a in range(8) for b in range(a + 1, 8) if a ^ b in (1, 2, 4)])
_BOTTOM = np.array([0, 1, 5, 4])
_FIGURE_BOUNDS = np.array([(-0.26, 0.0, -0.16), (0.26, 0.0, -0.16), (0.0, 0.37, -0.12), (0.0, LOW[1], -0.24)])


class SceneLayout:
    """The scene's frame is the first signer's seat. During `signer`'s role shift the space turns before them."""

    def __init__(self, state: SpaceState, signer: str, turn: float = 1.0) -> None:
        self.state, self.signer = state, signer
        self.grid = state.settings.grid
        seat, viewpoint = state.settings.seat(signer), state.viewpoint(signer)
        shift = viewpoint.inverse().then(seat)
        heading = (shift.heading + math.pi) % math.tau - math.pi
        self.shift = Pose(shift.x * turn, shift.z * turn, heading * turn)
        self.loci = state.loci()
        self._frames = {key: state.settings.seat(key).then(self.shift) for key in state.settings.signers}
        self.spots: dict[str, tuple[Points, float]] = {}  # each entity's centre and size
        for locus, entities in self.loci.items():
            self._share(locus, entities)

    def frame(self, signer: str) -> Pose:
        """Where a signer's grid lies in the scene."""
        return self._frames.get(signer) or self.state.settings.seat(signer).then(self.shift)

    def body_frame(self, signer: str) -> Pose:
        return self.state.settings.seat(signer) if signer == self.signer else self.frame(signer)

    def bounds(self) -> Points:
        """The points that the view must hold."""
        box = np.array(list(product((LOW[0], HIGH[0]), (LOW[1], HIGH[1] - 0.2), (LOW[2], HIGH[2]))))
        signers = self.state.settings.signers
        grids = [placed(self.frame(signer), box) for signer in signers]
        return np.concatenate(grids + [placed(self.body_frame(signer), _FIGURE_BOUNDS) for signer in signers])

    def centre(self, locus: Locus) -> Points:
        return placed(self.frame(locus.signer), self.grid.centre(locus.cell))

    def box(self, locus: Locus) -> Points:
        """A locus's eight corners."""
        return placed(self.frame(locus.signer), self.grid.centre(locus.cell) + _CORNERS * self.grid.cell_size * 0.97)

    def locus_at(self, point: Points, slack: float = 0.0) -> Locus | None:
        """The locus that holds a point of the scene, or that is within `slack` metres of it."""
        found: list[tuple[float, Locus]] = []
        for signer in self.state.settings.signers:
            own: Point = self.frame(signer).inward((point[0], point[1], point[2]))
            outside = float(np.abs(np.clip(own, LOW, HIGH) - own).max())
            if outside <= slack:
                found.append((outside, Locus(signer, self.grid.cell_at(own))))
        return min(found)[1] if found else None

    def _share(self, locus: Locus, entities: list[Entity]) -> None:
        """Entities that share a locus stand in rows within it, staggered so that every view tells them apart."""
        width, height, depth = self.grid.cell_size
        columns = math.ceil(math.sqrt(len(entities)))
        rows = math.ceil(len(entities) / columns)
        size = min(SYMBOL_SIZE, 0.58 * width / columns, 0.5 * height / rows)
        centre, frame = self.grid.centre(locus.cell), self.frame(locus.signer)
        for index, entity in enumerate(entities):
            row, column = divmod(index, columns)
            x = centre[0] + 0.8 * width * ((column + 0.5) / columns - 0.5)
            y = centre[1] - height * ((row + 0.5) / rows - 0.5)
            stagger = (column + 0.5) / columns - 0.5
            spot = x, y - 0.7 * stagger * height / rows, centre[2] + 0.6 * stagger * depth
            self.spots[entity.id] = np.array(frame.outward(spot)), size


def box_lines(corners: Points, colour: Rgba, width: float, dashes: int = 0) -> Lines:
    """The edges of boxes (..., 8, 3)."""
    ends = corners[..., _EDGES, :].reshape(-1, 2, 3)
    return Lines(dashed(ends, dashes) if dashes else ends, colour, width)


def dashed(ends: Points, dashes: int) -> Points:
    shares = np.linspace(0, 1, 2 * dashes)[:, None]
    return (ends[:, :1] + shares * (ends[:, 1:] - ends[:, :1])).reshape(-1, 2, 3)


def lattice(grid: Grid, y: float) -> Points:
    """The lines between the loci at one height."""
    lengthwise = [((x, y, LOW[2]), (x, y, HIGH[2])) for x in np.linspace(LOW[0], HIGH[0], grid.columns + 1)]
    crosswise = [((LOW[0], y, z), (HIGH[0], y, z)) for z in np.linspace(LOW[2], HIGH[2], grid.layers + 1)]
    return np.array(lengthwise + crosswise)


def space_scene(layout: SceneLayout, theme: Colours, selected: str | None = None) -> Scene:
    scene = Scene()
    for signer in layout.state.settings.signers:
        _add_grid(scene, layout, signer, theme)
    _add_loci(scene, layout, theme)
    _add_entities(scene, layout, theme, selected)
    return scene


def _add_grid(scene: Scene, layout: SceneLayout, signer: str, theme: Colours) -> None:
    grid, frame = layout.grid, layout.frame(signer)
    floor = np.array([(x, LOW[1], z) for x, z in product((LOW[0], HIGH[0]), (LOW[2], HIGH[2]))])[[0, 1, 3, 2]]
    scene.panes.append(Panes(placed(frame, floor[None]), rgba(theme.muted, 0.09)))
    scene.lines.append(Lines(placed(frame, lattice(grid, LOW[1])), rgba(theme.muted, 0.42)))
    # Only the wall on the signer's side shows the rows: a whole cage would hide the entities.
    wall = [((x, LOW[1], LOW[2]), (x, HIGH[1], LOW[2])) for x in np.linspace(LOW[0], HIGH[0], grid.columns + 1)]
    wall += [((LOW[0], y, LOW[2]), (HIGH[0], y, LOW[2])) for y in np.linspace(LOW[1], HIGH[1], grid.rows + 1)[1:]]
    scene.lines.append(Lines(placed(frame, wall), rgba(theme.muted, 0.16)))


def _add_loci(scene: Scene, layout: SceneLayout, theme: Colours) -> None:
    boxes: dict[str, list[Points]] = defaultdict(list)
    for locus, entities in layout.loci.items():
        status = "active" if layout.state.any_active(entities) else "relevant"
        boxes["faded" if layout.state.all_faded(entities) else status].append(layout.box(locus))
    crowded = len(layout.loci) > 12
    if not crowded and (doubts := _unseen_depths(layout)):
        scene.lines.append(Lines(dashed(np.array(doubts), 12), rgba(theme.muted, 0.8), 1.4))
    for status, alike in boxes.items():
        corners = np.array(alike)
        if status == "active":
            scene.lines.append(box_lines(corners, rgba(theme.accent, 0.85), 1.8))
        else:
            alpha = 0.2 if crowded else 0.5
            scene.lines.append(box_lines(corners, rgba(theme.muted, alpha), 1.0, dashes=5 * (status == "faded")))
        if status == "active" or (status == "relevant" and not crowded):
            # A shadow on the floor tells how far from the signer the locus is.
            shadows = corners[:, _BOTTOM] * (1, 0, 1) + (0, LOW[1], 0)
            colour = theme.accent if status == "active" else theme.muted
            scene.panes.append(Panes(shadows, rgba(colour, 0.2 if status == "active" else 0.13)))


def _unseen_depths(layout: SceneLayout) -> list[Points]:
    """A line through all the layers, for each locus that only one camera placed."""
    lines = []
    for locus, entities in layout.loci.items():
        if not any(entity.depth_seen for entity in entities):
            x, y, _ = layout.grid.centre(locus.cell)
            lines.append(placed(layout.frame(locus.signer), [(x, y, LOW[2]), (x, y, HIGH[2])]))
    return lines


def _arc(start: Points, end: Points, through: Points | None, forward: Points, rank: int) -> Points:
    """A curve from one entity to another. `rank` keeps apart those that join the same two."""
    span = float(np.linalg.norm(end - start))
    if through is None:
        # It bulges away from the signer, so as not to cross their chest.
        through = (start + end) / 2 + forward * (0.03 + 0.2 * span + 0.12 * rank)
    control = 2 * through - (start + end) / 2
    share = np.linspace(0, 1, 41)[:, None]
    return (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end


def _arrow(curve: Points, clear_start: float, clear_end: float, head: float) -> Points:
    """The part of a curve that stays clear of the shapes at its ends; its last segment is `head` long."""
    travelled = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(curve, axis=0), axis=1))])
    length = travelled[-1]
    start, end = min(clear_start, 0.2 * length), max(length - clear_end, 0.8 * length)
    stops = np.append(np.linspace(start, max(end - head, (start + end) / 2), 9), end)
    return np.stack([np.interp(stops, travelled, curve[:, axis]) for axis in range(3)], axis=1)


@lru_cache(maxsize=4096)
def _action_arrow(
    start: Floats, end: Floats, through: Floats | None, heading: float, rank: int, radius: float
) -> tuple[Points, Points]:
    """The arrow between two ends (x, y, z, size), and its middle. Few of them move from one state to the next."""
    forward = placed(Pose(heading=heading), (0, 0, 1))
    curve = _arc(np.array(start[:3]), np.array(end[:3]), np.array(through) if through else None, forward, rank)
    return _arrow(curve, start[3], end[3] * 1.05, 7 * radius), curve[len(curve) // 2]


def _add_entities(scene: Scene, layout: SceneLayout, theme: Colours, selected: str | None) -> None:
    state, spots = layout.state, dict(layout.spots)
    palette = {shape: shape_colour(shape, theme.dark) for shape in SHAPES.values()}
    pale = {shape: mix(colour, rgba(theme.panel), 0.62) for shape, colour in palette.items()}
    pairs: Counter[frozenset[str]] = Counter()
    drawn: set[tuple[str, str]] = set()  # the links that an arrow already shows
    for entity in sorted(state.entities.values(), key=lambda entity: entity.type.is_a(ReferentType.ACTION)):
        shape, faded = SHAPES[entity.type], entity.id in state.faded
        colour = (pale if faded else palette)[shape]
        ends = [name for name in entity.protagonists if name in spots][:2]
        pair = frozenset(ends)
        if len(ends) == 2:
            (start, start_size), (end, end_size) = spots[ends[0]], spots[ends[1]]
            through = tuple(spots[entity.id][0].tolist()) if entity.id in spots else None
            heading, radius = layout.frame(entity.signer).heading, 0.011 if len(state.entities) < 40 else 0.005
            arrow, middle = _action_arrow(
                (*start.tolist(), start_size), (*end.tolist(), end_size), through, heading, pairs[pair], radius
            )
            scene.rods.append(Rod(arrow, radius, colour, True))
            spots[entity.id] = middle, 0.02
            drawn.update((entity.id, name) for name in ends)
        else:
            if entity.id not in spots:
                anchor = spots[ends[0]][0] if ends else placed(layout.frame(entity.signer), CENTRE)
                spots[entity.id] = anchor + np.array([0, 0.19 + 0.08 * pairs[pair], 0]), 0.06
            scene.symbols.append(Symbol(shape, *spots[entity.id], colour))
        pairs[pair] += entity.id not in layout.spots
        active = entity.id in state.active
        scene.marks.append(
            Mark(entity.id, entity.label, *spots[entity.id], palette[shape], active, faded, entity.id == selected)
        )

    order = {name: index for index, name in enumerate(state.entities)}
    scene.marks.sort(key=lambda mark: order[mark.entity])  # the newest are labelled first

    links: dict[Function, list[Points]] = defaultdict(list)
    for entity in state.entities.values():
        for link in entity.links:
            if (entity.id, link.target) not in drawn or link.function is not Function.ACTANT:
                (start, start_size), (end, end_size) = spots[entity.id], spots[link.target]
                along = (end - start) / max(float(np.linalg.norm(end - start)), start_size + end_size)
                links[link.function].append(np.array([start + 0.8 * start_size * along, end - 0.8 * end_size * along]))
    for function, segments in links.items():
        colour = palette[
            "ring" if function is Function.LOCATIVE else "cross" if function is Function.TEMPORAL else "arrow"
        ]
        dashes = {Function.ACTANT: 1, Function.LOCATIVE: 6, Function.TEMPORAL: 14}[function]
        scene.lines.append(Lines(dashed(np.array(segments), dashes), (*colour[:3], 0.9), 1.6))

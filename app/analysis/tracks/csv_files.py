"""Tracks as CSV, a row a frame, with all that the sign segmenter uses."""

import csv
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.formats.exchange.listing import some
from app.formats.exchange.table import TextTable, find_tables
from app.formats.exchange.time_units import split_unit
from app.formats.io.atomic import atomic_path
from app.formats.io.text import file_error, located, read_text
from resources.messages import tr
from trackers.tracks import (
    BODY_LANDMARKS,
    FACE_BOX,
    HAND_LANDMARKS,
    HAND_OUTLINES,
    HANDS,
    OUTLINE_SIZE,
    PARTS,
    SCALE,
    State,
    Tracks,
    join,
)

BLOCK_ROWS = 2000  # an hour of landmarks would take a gigabyte as strings
POSITION_COLUMNS = [f"{part}_{axis}" for part in PARTS for axis in "xy"]
PICTURE_COLUMNS = ["picture_width", "picture_height", "pixel_aspect"]
_BODY_POINTS = {"nose": 0} | {
    f"{side}_{joint}": index + (side == "right")
    for joint, index in (("shoulder", 11), ("elbow", 13), ("wrist", 15), ("hip", 23))
    for side in HANDS
}
_CHANNEL_SHAPES = {
    SCALE: (),
    FACE_BOX: (4,),
    BODY_LANDMARKS: (33, 4),
    HAND_LANDMARKS: (2, 21, 3),
    HAND_OUTLINES: (2, OUTLINE_SIZE),
}
_CHANNEL_COLUMNS: dict[str, dict[str, tuple[int, ...]]] = {
    SCALE: {"scale": ()},
    FACE_BOX: {f"face_{name}": (index,) for index, name in enumerate(("x", "y", "width", "height"))},
    BODY_LANDMARKS: {
        f"{name}_{axis}": (point, index)
        for name, point in _BODY_POINTS.items()
        for index, axis in enumerate(("x", "y", "z", "visibility"))
    },
    HAND_LANDMARKS: {
        f"{hand}_{point}_{axis}": (side, point, index)
        for side, hand in enumerate(HANDS)
        for point in range(21)
        for index, axis in enumerate("xyz")
    },
    HAND_OUTLINES: {
        f"{hand}_outline_{index}": (side, index) for side, hand in enumerate(HANDS) for index in range(OUTLINE_SIZE)
    },
}
_KNOWN_COLUMNS = {"frame", *POSITION_COLUMNS, *PICTURE_COLUMNS}.union(
    (f"{part}_{name}" for part in PARTS for name in ("confidence", "state")), *_CHANNEL_COLUMNS.values()
)


def write_tracks_csv(tracks: Tracks, path: Path) -> None:
    with atomic_path(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        for start in range(tracks.first_frame, max(tracks.stop_frame, tracks.first_frame + 1), BLOCK_ROWS):
            columns = dict(_columns(tracks.cut(start, start + BLOCK_ROWS)))
            if start == tracks.first_frame:
                writer.writerow(columns)
            writer.writerows(zip(*columns.values(), strict=True))


def _columns(tracks: Tracks) -> Iterator[tuple[str, list[Any]]]:
    yield "frame", list(range(tracks.first_frame, tracks.stop_frame))
    yield "time_ms", tracks.time_ms.tolist()
    for name, values in zip(POSITION_COLUMNS, tracks.position.reshape(-1, 6).T, strict=True):
        yield name, _exact_texts(values)
    for index, part in enumerate(PARTS):
        yield f"{part}_confidence", _exact_texts(tracks.confidence[:, index])
    for index, part in enumerate(PARTS):
        yield f"{part}_state", [State(state).name.lower() for state in tracks.state[:, index]]
    for name, value in zip(PICTURE_COLUMNS, (*tracks.size, tracks.pixel_aspect), strict=True):
        yield name, [value] * len(tracks)
    for channel, columns in _CHANNEL_COLUMNS.items():
        if channel in tracks.channels:
            for name, place in columns.items():
                yield name, _exact_texts(_frames_last(tracks.channels[channel])[place])


def _frames_last(values: NDArray[Any]) -> NDArray[Any]:
    """A view in which a column's place picks out all its frames."""
    return np.moveaxis(values, 0, -1)


def _exact_texts(values: NDArray[Any]) -> list[str]:
    """The shortest texts that read back as the same single-precision numbers."""
    texts: list[str] = np.where(np.isfinite(values), values.astype(np.float32).astype(str), "").tolist()
    return texts


def read_tracks_csv(path: Path, encoding: str | None = None, warn: Callable[[str], None] | None = None) -> Tracks:
    """Tracks from a table that has at least a time and the positions of the head and both hands."""
    path = Path(path)
    tables = find_tables(
        read_text(path, encoding), path, lambda keys: "right_x" in keys or "head_x" in keys, BLOCK_ROWS
    )
    if tables is None:
        header = ",".join(["frame", "time_ms", *POSITION_COLUMNS])
        raise file_error(path, tr("it is not a tracks file, whose header starts {header}", header=header))
    blocks, lines, unread = [], [], set[int]()
    for table in tables:
        blocks.append(_read_block(table))
        lines += [line for line, _ in table.rows]
        unread.update(_unread_columns(table))
    tracks = join(blocks)
    if len(backwards := np.flatnonzero(np.diff(tracks.time_ms) <= 0)):
        raise file_error(path, tr("the time does not increase from the row before"), lines[backwards[0] + 1])
    if warn and unread:
        warn(
            located(path, tr("These columns were not read: {columns}.", columns=some(map(table.name, sorted(unread)))))
        )
    return tracks


def _time_key(table: TextTable) -> str:
    return next((key for key in table.keys if split_unit(key)[0] in ("time", "temps", "timestamp", "t")), "time_ms")


def _unread_columns(table: TextTable) -> list[int]:
    """Those that hold something. Of namesakes, the last is read."""
    known = {_time_key(table), *_KNOWN_COLUMNS}
    others = (index for index, key in enumerate(table.keys) if key not in known or key in table.keys[index + 1 :])
    return [index for index in others if any(map(str.strip, table.cells(index)))]


def _read_block(table: TextTable) -> Tracks:
    column, time_key = {key: index for index, key in enumerate(table.keys)}, _time_key(table)
    for name in (time_key, *POSITION_COLUMNS):
        if name not in column:
            raise file_error(table.path, tr("the column {column} is missing", column=name))
        if table.keys.count(name) > 1:
            raise file_error(table.path, tr("the column {column} appears twice", column=name))
    if not table.rows:
        raise file_error(table.path, tr("there are no rows under the header"))
    table.learn_decimal_mark(column[name] for name in (*POSITION_COLUMNS, time_key))

    def numbers(name: str) -> NDArray[np.float64]:
        values = np.array(table.numbers(column[name]))
        return np.where(np.abs(values) < 1e9, values, np.nan)

    def first(name: str, default: float) -> float:
        return float(value) if name in column and (value := numbers(name)[0]) > 0 else default

    unit = split_unit(time_key)[1] or table.guess_time_unit([column[time_key]])
    position = np.stack([numbers(name) for name in POSITION_COLUMNS], axis=1).reshape(-1, 3, 2)
    position[np.isnan(position).any(axis=2)] = np.nan
    tracks = Tracks.from_positions(
        np.array(table.times(column[time_key], unit)),
        position,
        first_frame=int(first("frame", 0)),
        size=(int(first("picture_width", 0)), int(first("picture_height", 0))),
        pixel_aspect=first("pixel_aspect", 1.0),
    )
    for index, part in enumerate(PARTS):
        if f"{part}_confidence" in column:
            tracks.confidence[:, index] = np.nan_to_num(numbers(f"{part}_confidence")).clip(0, 1)
        if f"{part}_state" in column:
            tracks.state[:, index] = _states(table, column[f"{part}_state"], tracks.state[:, index])
    for channel, places in _CHANNEL_COLUMNS.items():
        if present := places.keys() & column.keys():
            values = tracks.channels[channel] = np.full((len(tracks), *_CHANNEL_SHAPES[channel]), np.nan, np.float32)
            for name in present:
                _frames_last(values)[places[name]] = numbers(name)
    return tracks


def _states(table: TextTable, column: int, defaults: NDArray[np.uint8]) -> list[int]:
    states = []
    for (line, cells), default in zip(table.rows, defaults, strict=True):
        name = cells[column].strip().upper()
        if name and name not in State.__members__:
            cause = tr("“{value}” is not a state: seen, hidden, out or lost", value=cells[column][:40])
            raise file_error(table.path, cause, line)
        states.append(int(State[name] if name else default))
    return states

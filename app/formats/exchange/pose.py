"""The binary `.pose` format of the pose-format library: named points on every frame. Reads 0.1 and 0.2, writes 0.2."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.formats.io.atomic import atomic_write, os_cause
from resources.messages import UserError, tr

_RATES = (0.01, 10_000.0)


@dataclass(frozen=True)
class Component:
    name: str
    points: tuple[str, ...]
    limbs: tuple[tuple[int, int], ...] = ()
    colour: tuple[int, int, int] = (255, 0, 0)


@dataclass(frozen=True)
class PoseFile:
    size: tuple[int, int]
    rate: float  # frames a second
    components: tuple[Component, ...]
    coordinates: NDArray[np.float32]  # (frames, people, points, 2 or more)
    confidence: NDArray[np.float32]  # (frames, people, points); 0 for a missing point

    def points_of(self, name: str) -> tuple[Component, slice] | None:
        """A component, and its place among all the points."""
        start = 0
        for component in self.components:
            if component.name == name:
                return component, slice(start, start + len(component.points))
            start += len(component.points)
        return None


class _ByteReader:
    """Raises `struct.error` past the end."""

    def __init__(self, content: bytes) -> None:
        self.content, self.offset = content, 0

    def take(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from("<" + layout, self.content, self.offset)
        self.offset += struct.calcsize("<" + layout)
        return values

    def text(self) -> str:
        return str(self.take(f"{self.take('H')[0]}s")[0].decode())


def read_pose(path: Path) -> PoseFile:
    try:
        return _parse(_ByteReader(path.read_bytes()), path)
    except OSError as error:
        raise UserError(
            tr("{file}: this pose file cannot be read: {cause}", file=path, cause=os_cause(error))
        ) from error
    except (struct.error, ValueError) as error:
        raise UserError(tr("{file}: this is not a pose file, or it is truncated or damaged", file=path)) from error


def _parse(cursor: _ByteReader, path: Path) -> PoseFile:
    version, width, height, _depth, count = cursor.take("f4H")
    version = round(version, 3)
    if not 0 <= version < 10:
        raise ValueError("no version")
    headers = [_component(cursor) for _ in range(count)]
    axes = max(axes for _, axes in headers)
    if version not in (0.1, 0.2):
        text = tr("{file}: version {version} of the pose format is not supported, only 0.1 and 0.2")
        raise UserError(text.format(file=path, version=version))
    components = tuple(component for component, _ in headers)
    rate, frames, people = cursor.take("3H" if version == 0.1 else "fIH")
    points = sum(len(component.points) for component in components)
    if not (people and points and axes >= 2 and _RATES[0] < rate < _RATES[1]):
        raise ValueError("impossible header")
    if version == 0.1:  # its count of frames wraps at 16 bits
        frames, declared = (len(cursor.content) - cursor.offset) // (4 * people * points * (axes + 1)), frames
        if frames % 2**16 != declared and declared != 2**16 - 1:
            raise ValueError("truncated")
    cells = frames * people * points
    if len(cursor.content) - cursor.offset != 4 * cells * (axes + 1):
        raise ValueError("wrong length")
    values = np.frombuffer(cursor.content, "<f4", offset=cursor.offset)
    coordinates = values[: cells * axes].reshape(frames, people, points, axes)
    confidence = values[cells * axes :].reshape(frames, people, points)
    return PoseFile((width, height), float(rate), components, coordinates, confidence)


def _component(cursor: _ByteReader) -> tuple[Component, int]:
    """A component and its number of axes."""
    name, point_format = cursor.text(), cursor.text()
    point_count, limb_count, colour_count = cursor.take("3H")
    points = tuple(cursor.text() for _ in range(point_count))
    limbs = tuple(cursor.take("2H") for _ in range(limb_count))
    colours = [cursor.take("3H") for _ in range(colour_count)]
    return Component(name, points, limbs, *colours[:1]), len(point_format) - 1


def write_pose(pose: PoseFile, path: Path) -> None:
    def text(value: str) -> bytes:
        return struct.pack("<H", len(encoded := value.encode())) + encoded

    frames, people, _, axes = pose.coordinates.shape
    parts = [struct.pack("<f4H", 0.2, *pose.size, 0, len(pose.components))]
    for component in pose.components:
        parts += [text(component.name), text("XYZ"[:axes] + "C")]
        parts += [struct.pack("<3H", len(component.points), len(component.limbs), 1), *map(text, component.points)]
        parts += [struct.pack("<2H", *limb) for limb in component.limbs] + [struct.pack("<3H", *component.colour)]
    parts.append(struct.pack("<fIH", pose.rate, frames, people))
    parts += [values.astype("<f4").tobytes() for values in (pose.coordinates, pose.confidence)]
    atomic_write(path, b"".join(parts))

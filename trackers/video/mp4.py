"""The packets of an MP4 or QuickTime file from its own tables, so that gigabytes of pictures need not be read."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

Box = tuple[bytes, int, int]
"""A box's type, and where its content starts and ends in the file."""


def boxes(file: BinaryIO, start: int, end: int) -> Iterator[Box]:
    """The boxes that begin between two offsets."""
    while start + 8 <= end:
        file.seek(start)
        header = file.read(16)
        length, header_length = int.from_bytes(header[:4]), 8
        if length == 1:
            length, header_length = int.from_bytes(header[8:]), 16
        if length < header_length:
            return
        yield header[4:8], start + header_length, start + length
        start += length


def sample_times(path: Path, track: int, count: int) -> tuple[NDArray[np.int64], NDArray[np.int64]] | None:
    """Each sample's duration, and its delay from decoding to display; None unless the track has `count` samples."""
    with path.open("rb") as file:
        span = (0, path.stat().st_size)
        for name, rank in ((b"moov", 0), (b"trak", track), (b"mdia", 0), (b"minf", 0), (b"stbl", 0)):
            found = [box[1:] for box in boxes(file, *span) if box[0] == name]
            if rank >= len(found):
                return None
            span = found[rank]
        tables = {b"ctts": np.zeros(count, np.int64)}
        for name, start, end in list(boxes(file, *span)):
            if name in (b"stts", b"ctts"):
                file.seek(start + 8)
                content = file.read(max(end - start - 8, 0))
                runs, values = np.frombuffer(content, ">i4", len(content) // 8 * 2).reshape(-1, 2).astype(np.int64).T
                if runs.sum() != count or (runs < 0).any():
                    return None
                tables[name] = np.repeat(values, runs)
    return (tables[b"stts"], tables[b"ctts"]) if b"stts" in tables else None

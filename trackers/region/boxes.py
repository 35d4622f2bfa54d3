"""The expert's regions, as a signer's options keep them, and the channels that hold what was measured."""

from __future__ import annotations

import json
import zlib
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

from resources.messages import UserError, tr
from trackers.hands.settings import Box

MOVEMENT = "region_movement"  # the kind of its events
SMALLEST_SIDE = 6  # pixels
UNSURE_BELOW = 0.2
"""Of `Column.SURE`. Older files hold there the effective share of the particles, which has this threshold."""


class Column(IntEnum):
    """Of a followed region's rows, one a frame. The place is NaN while the target is lost."""

    X = 0  # of the centre, in pixels
    Y = 1
    WIDTH = 2
    HEIGHT = 3
    SURE = 4  # 1 where the box can be trusted, else 0
    MATCH = 5  # how much it looks like the drawn box, which has 1; 0 while lost


@dataclass(frozen=True)
class Region:
    name: str
    boxes: dict[int, Box]  # by frame

    @property
    def channel(self) -> str:
        """It is named after the boxes, so that a measure of older ones is never shown, and renaming loses nothing."""
        return f"region.{zlib.crc32(json.dumps(self.rows()).encode()):08x}"

    def with_box(self, frame: int, box: Box) -> Region:
        if min(box[2:]) < SMALLEST_SIDE:
            raise UserError(tr("This box is too small to follow."))
        return replace(self, boxes=self.boxes | {frame: box})

    def rows(self) -> list[list[int]]:
        return [[frame, *box] for frame, box in sorted(self.boxes.items())]


def read_regions(names: Any, boxes: Any) -> list[Region]:
    """Names are stored apart from boxes, since only the boxes decide what is measured."""
    regions = []
    try:
        for name, rows in zip(names, boxes, strict=True):
            region = Region(str(name), {})
            for frame, x, y, width, height in rows:
                region = region.with_box(int(frame), (int(x), int(y), int(width), int(height)))
            regions.append(region)
    except (TypeError, ValueError, OverflowError) as error:
        raise UserError(tr("The stored regions cannot be read. Draw them again.")) from error
    return [region for region in regions if region.boxes]

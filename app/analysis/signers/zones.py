"""Whom a click on the picture is about."""

import math
from collections.abc import Mapping, Sequence

from app.analysis.signers.signer import Signer
from trackers.tracks import HEAD, Tracks


def signer_at(
    signers: Sequence[Signer], current: Signer, tracks: Mapping[str, Tracks], frame: int, x: float, y: float
) -> Signer:
    """Among the signers of one video: the one whose region holds the place, else whose head is nearest."""
    heads = {each.key: _head_of(each, tracks.get(each.key), frame) for each in signers}
    if current in signers and heads[current.key] is None:
        return current  # a new signer, whom the click is to place

    def distance(signer: Signer) -> tuple[bool, float]:
        left, top, width, height = signer.tracking.region or (x, y, 0, 0)
        head = heads[signer.key]
        is_inside = left <= x <= left + width and top <= y <= top + height
        return not is_inside, math.dist(head, (x, y)) if head else math.inf

    return min(signers, key=distance)


def _head_of(signer: Signer, tracks: Tracks | None, frame: int) -> tuple[float, float] | None:
    if tracks is not None and frame < len(tracks) and math.isfinite(sum(head := tracks.position[frame, HEAD].tolist())):
        return head[0], head[1]
    if clicks := [point for point in signer.tracking.points if point.part == "head"]:
        nearest = min(clicks, key=lambda point: abs(point.frame - frame))
        return nearest.x, nearest.y
    if region := signer.tracking.region:
        return region[0] + region[2] / 2, region[1] + region[3] / 3
    return None

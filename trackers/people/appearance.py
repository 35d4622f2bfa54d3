"""The colours of somebody's hair, face and clothes. They tell apart the people of one video, and identify nobody."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.body import Body
from trackers.observation.histograms import COARSE_BIN_COUNT, coarse_bins, coarse_histogram
from trackers.observation.networks.crop import RgbImage

Appearance = NDArray[np.float32]
"""(zones, bins) a histogram for each zone; zeros for one that is covered or outside the picture."""

# Half the width, top and bottom, in shoulder widths from the head or from the middle of the shoulders.
_HEAD_ZONES = ((0.17, -0.33, -0.15), (0.13, -0.1, 0.2), (0.33, -0.15, 0.3))  # hair, face, the face with what frames it
_BODY_ZONES = ((0.5, -0.1, 0.15), (0.4, 0.15, 1.0), (0.4, 1.2, 1.7))  # neckline, chest, lap
_SAMPLES_ACROSS = 16
_LEAST_SAMPLES = 80
_HAND_RADIUS = 0.28


def _grid(half_width: float, top: float, bottom: float) -> NDArray[np.float64]:
    axes = np.linspace(-half_width, half_width, _SAMPLES_ACROSS), np.linspace(top, bottom, _SAMPLES_ACROSS)
    return np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)


_GRIDS = np.array([_grid(*zone) for zone in (*_HEAD_ZONES, *_BODY_ZONES)])


def appearance_of(body: Body, picture: RgbImage, size: tuple[int, int]) -> Appearance:
    """`size` is the picture's in the body's square coordinates."""
    origins = np.array([body.head] * len(_HEAD_ZONES) + [body.shoulders.mean(axis=0)] * len(_BODY_ZONES))
    places = origins[:, None] + _GRIDS * body.unit
    is_shown = np.asarray(((places >= 0) & (places < size)).all(axis=2))
    for hand in (*body.hands, *body.wrists):
        is_shown &= np.linalg.norm(places - hand, axis=2) > _HAND_RADIUS * body.unit
    height, width = picture.shape[:2]
    pixels = np.clip(places / size * (width, height), 0, (width - 1, height - 1)).astype(int)
    bins = coarse_bins(picture[pixels[..., 1], pixels[..., 0]])
    appearance = np.zeros((len(bins), COARSE_BIN_COUNT), np.float32)
    for zone in np.flatnonzero(is_shown.sum(axis=1) >= _LEAST_SAMPLES).tolist():
        appearance[zone] = coarse_histogram(bins[zone, is_shown[zone]])
    return appearance


def usual_appearance(appearances: Sequence[Appearance]) -> Appearance:
    total = np.sum(appearances, axis=0)
    return np.asarray(total / np.maximum(total.sum(axis=1, keepdims=True), 1e-6), np.float32)


def unlikeness(first: Appearance, second: Appearance) -> float:
    """From 0 to 1: the mean Hellinger distance over the zones that both show. With none, nothing tells them apart."""
    shared = first.any(axis=1) & second.any(axis=1)
    overlap = np.sqrt(first[shared] * second[shared]).sum(axis=1)
    return float(np.sqrt(np.maximum(1 - overlap, 0)).mean()) if shared.any() else 0.0

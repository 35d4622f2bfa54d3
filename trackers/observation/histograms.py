"""Coarse colour histograms, which a few dozen pixels are enough to fill."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import convolve1d

from trackers.observation.skin import Bins, Map

_SHAPE = (8, 16, 16)  # luma, Cr, Cb
COARSE_BIN_COUNT = 8 * 16 * 16
# Most of what is filmed lies near grey, so chroma is cut finely there and the vivid colours share the outer bins.
_CHROMA_BIN = np.clip(8 + 8 * np.tanh((np.arange(256) - 124.5) / 52), 0, 15).astype(np.uint16)
_TABLE = np.stack([(np.arange(256) >> 5) << 8, _CHROMA_BIN << 4, _CHROMA_BIN], axis=1).astype(np.uint16)[None]


def coarse_bins(picture: NDArray[Any]) -> Bins:
    """(height, width) bins of an RGB picture."""
    luma, red, blue = cv2.split(cv2.LUT(cv2.cvtColor(picture, cv2.COLOR_RGB2YCrCb), _TABLE))
    return np.asarray(luma + red + blue, np.uint16)


def coarse_histogram(bins: Bins) -> Map:
    """One histogram for each row of (..., samples). Some mass spills into the next bins, since light changes."""
    rows = bins.reshape(-1, bins.shape[-1])
    numbered = rows + COARSE_BIN_COUNT * np.arange(len(rows))[:, None]
    cubes = (
        np.bincount(numbered.ravel(), minlength=len(rows) * COARSE_BIN_COUNT).reshape(-1, *_SHAPE).astype(np.float32)
    )
    for axis, spill in enumerate((0.2, 0.08, 0.08), start=1):
        cubes = convolve1d(cubes, [spill, 1, spill], axis, mode="constant")
    histograms = cubes.reshape(*bins.shape[:-1], COARSE_BIN_COUNT)
    return np.asarray(histograms / histograms.sum(axis=-1, keepdims=True), np.float32)


def share_of(histogram: Map, rival: Map) -> Map:
    """For each bin, how much likelier its colour is under `histogram`, from 0 to 1. An unseen colour gets 0."""
    return np.asarray(histogram / (histogram + rival + 0.5 / COARSE_BIN_COUNT), np.float32)

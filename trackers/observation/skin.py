"""Four models of skin colour. Each becomes a table of P(skin | colour), so all cost the same to apply."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import SkinModelName

Bins = NDArray[np.uint16]
"""Colours as numbers of histogram bins."""
Map = NDArray[np.float32]

# Luma, Cr and Cb. Chroma is cut finely, since it is what tells skin from a beige wall.
_STEPS = (16, 4, 4)
_SHAPE = (16, 64, 64)
BIN_COUNT = 16 * 64 * 64
SKIN_PRIOR = 0.15
_MIXTURE_COMPONENTS = 4


def colour_bins(picture: NDArray[Any]) -> Bins:
    """(height, width) bins of an RGB picture."""
    luma, red, blue = (plane.astype(np.uint16) for plane in cv2.split(cv2.cvtColor(picture, cv2.COLOR_RGB2YCrCb)))
    return (luma >> 4 << 12 | red >> 2 << 6 | blue >> 2).astype(np.uint16, copy=False)


def colour_density(bins: Bins, weights: NDArray[Any] | None = None) -> Map:
    """A smoothed histogram that sums to 1, or to 0 without samples."""
    counts = np.bincount(bins.ravel(), None if weights is None else weights.ravel(), BIN_COUNT)
    cube = counts.reshape(_SHAPE).astype(np.float32)
    for axis, spill in enumerate((0.4, 0.25, 0.25)):
        layers = np.moveaxis(cube, axis, 0)
        spilt = spill * layers
        layers[1:] += spilt[:-1]
        layers[:-1] += spilt[1:]
    return cube.ravel() / max(float(cube.sum()), 1e-9)


@dataclass(frozen=True)
class SkinModel:
    table: Map  # P(skin) for each bin

    @classmethod
    def learn(cls, name: SkinModelName, skin: Map, other: Map) -> SkinModel:
        """Bayes' rule between the colour densities of skin and of everything else. The rule learns nothing."""
        if name == "rule" or not skin.any():
            return cls(explicit_rule())
        if name != "histogram":
            skin = _fit_gaussians(skin, 1 if name == "gaussian" else _MIXTURE_COMPONENTS)
        joint = SKIN_PRIOR * skin
        # The last term makes a colour that was never seen count as not skin.
        return cls((joint / (joint + (1 - SKIN_PRIOR) * other + 1 / BIN_COUNT)).astype(np.float32))

    def of_bins(self, bins: Bins) -> Map:
        return self.table.take(bins)

    def probability(self, picture: NDArray[Any]) -> Map:
        """(height, width) P(skin) of an RGB picture."""
        return self.of_bins(colour_bins(picture))


@cache
def _bin_centres() -> NDArray[Any]:
    return (np.indices(_SHAPE).reshape(3, -1).T + 0.5) * _STEPS - 0.5


def could_be_skin(density: Map) -> bool:
    """False for colours that no light gives to skin: mostly vivid ones, or clear greens and blues."""
    chroma = density.reshape(_SHAPE).sum(axis=0)
    return bool(chroma[116 // 4 : 184 // 4, 84 // 4 : 144 // 4].sum() > 0.7)


@cache
def explicit_rule() -> Map:
    """The table of Kovac's rule for skin in daylight."""
    rgb = cv2.cvtColor(np.rint(_bin_centres()).astype(np.uint8)[None], cv2.COLOR_YCrCb2RGB)[0].astype(int)
    red, green, blue = rgb.T
    bright_enough = (red > 95) & (green > 40) & (blue > 20)
    return (bright_enough & (np.ptp(rgb, axis=1) > 15) & (red - green > 15) & (red > blue)).astype(np.float32)


def _fit_gaussians(density: Map, components: int) -> Map:
    """The mixture that expectation-maximisation fits to a histogram, as a density over the bins."""
    used = np.flatnonzero(density)
    colours, mass = _bin_centres()[used], density[used]
    # Bins run from dark to light, so each component starts as one band of brightness.
    band = np.minimum((np.cumsum(mass) - mass / 2) * components, components - 1).astype(int)
    shares = np.eye(components)[band].T * mass
    for _ in range(1 if components == 1 else 12):
        gaussians = [_weighted_gaussian(colours, share) for share in shares if share.sum() > 1e-6]
        likelihoods = np.array([_gaussian_density(colours, *gaussian) for gaussian in gaussians]) + 1e-300
        shares = likelihoods / likelihoods.sum(axis=0) * mass
    fitted = np.sum([_gaussian_density(_bin_centres(), *gaussian) for gaussian in gaussians], axis=0)
    return (fitted / fitted.sum()).astype(np.float32)


def _weighted_gaussian(colours: NDArray[Any], weights: NDArray[Any]) -> tuple[float, NDArray[Any], NDArray[Any]]:
    mean = weights @ colours / weights.sum()
    covariance = ((colours - mean).T * weights) @ (colours - mean) / weights.sum()
    return float(weights.sum()), mean, covariance + np.diag(np.square(_STEPS) / 12)


def _gaussian_density(colours: NDArray[Any], mass: float, mean: NDArray[Any], covariance: NDArray[Any]) -> NDArray[Any]:
    centred = colours - mean
    distances = (centred @ np.linalg.inv(covariance) * centred).sum(axis=1)
    return mass * np.exp(-distances / 2) / np.sqrt(np.linalg.det(covariance))

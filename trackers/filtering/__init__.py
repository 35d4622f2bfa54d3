"""The one particle-filter engine, on which every tracker runs."""

from trackers.filtering.engine import AdaptiveCount, Annealing, ParticleFilter, ParticleModel
from trackers.filtering.kernels import Floats, normalise, stratified_indices

__all__ = ["AdaptiveCount", "Annealing", "Floats", "ParticleFilter", "ParticleModel", "normalise", "stratified_indices"]

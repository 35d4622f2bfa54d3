"""SIGNLOOM_TEST_SEED=N gives every tracker other random numbers, as another processor's rounding would in effect.

The scenes that tests draw stay the same. Processes that a test starts are not reached.
"""

import os
import sys

import numpy as np

_default_rng = np.random.default_rng


def vary_seeds(variant):
    def default_rng(seed=None):
        caller = sys._getframe(1)
        module = caller.f_globals["__name__"]
        is_tracker = module.startswith("trackers.") and not module.startswith("trackers.synthetic")
        is_constant = caller.f_code.co_name == "<module>"
        if variant and is_tracker and not is_constant and isinstance(seed, int | np.integer | list | tuple):
            seed = np.random.SeedSequence(seed, spawn_key=(variant,))
        return _default_rng(seed)

    np.random.default_rng = default_rng


if variant := int(os.environ.get("SIGNLOOM_TEST_SEED") or 0):
    vary_seeds(variant)

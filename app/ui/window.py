"""Assembles the window from its features."""

from importlib import import_module

from app.ui.workbench import Workbench

FEATURES = (
    "files",
    "player",
    "timeline",
    "editing",
    "review",
    "tiers",
    "tracking",
    "signs",
    "space",
    "filmstrip",
    "signals",
    "face",
    "body",
    "exchange",
    "corpus",
    "lexicon",
    "spatial_proposals",
    "conventions",
    "shell",
)
"""Packages of `app.ui`, each with a `feature.install`. The first dock of a place is the one in front."""


def create_window() -> Workbench:
    window = Workbench()
    for name in FEATURES:
        window.features[name] = import_module(f"app.ui.{name}.feature").install(window)
    window.commands.refresh()
    return window

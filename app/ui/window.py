"""Assembles the window from its features."""

from importlib import import_module
from pathlib import Path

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
    "face",
    "body",
    "exchange",
    "corpus",
    "shell",
)
"""Packages of `app.ui`, each with a `feature.install`. The first dock of a place is the one in front."""


def create_window() -> Workbench:
    window = Workbench()
    for name in FEATURES:
        if not (Path(__file__).parent / name / "feature.py").exists():
            continue
        try:
            window.features[name] = import_module(f"app.ui.{name}.feature").install(window)
        except Exception:
            import traceback

            traceback.print_exc()
    window.commands.refresh()
    return window

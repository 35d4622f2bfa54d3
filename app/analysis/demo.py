"""The demonstration: a video of the synthetic signer, drawn once and kept in the user's cache."""

from collections.abc import Generator
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from app.analysis.run.progress import Progress
from app.version import version


@cache
def demo_folder() -> Path:
    return user_cache_path("signloom", appauthor=False) / "demo" / version()


def demo_path() -> Path:
    return demo_folder() / "synthetic-signer.mp4"


def demo_video() -> Generator[Progress, None, Path]:
    path = demo_path()
    if not path.exists():
        yield Progress(0.0)
        from trackers.synthetic import SyntheticSigner, demo_script

        path.parent.mkdir(parents=True, exist_ok=True)
        SyntheticSigner(demo_script()).write_video(path)
    return path

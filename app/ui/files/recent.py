"""The files that were opened last."""

from pathlib import Path

from app.ui import preferences

MOST = 10


def recent_files() -> list[Path]:
    """Newest first, without those that have gone."""
    return [path for path in map(Path, preferences.texts("recent")) if path.exists()]


def add_recent(path: Path) -> None:
    others = [name for name in preferences.texts("recent") if Path(name).with_suffix("") != path.with_suffix("")]
    preferences.remember("recent", [str(path), *others][:MOST])

"""What the expert chose about a video file: which of its tracks to show, and how to turn it."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    _SystemPath = Path
else:
    _SystemPath = type(Path())  # before Python 3.12, Path itself cannot be subclassed

TURNS = (0, 90, 180, 270)


@dataclass(frozen=True)
class Presentation:
    turn: int = 0  # degrees clockwise, after the file's own display matrix
    track: int = 0  # among the file's video tracks


class _PresentedPath(_SystemPath):
    """A path that carries the choice to every reader, through code and processes that know nothing of it.

    `Path(video)` is the bare file, and so is any path derived from this one.
    """

    presentation = Presentation()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and super().__eq__(other) and self.presentation == presentation_of(other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __reduce__(self) -> tuple[Any, ...]:
        return presented, (Path(self), self.presentation)


def presented(file: Path, presentation: Presentation) -> Path:
    """The file's path, which readers then show that way."""
    if presentation == Presentation():
        return Path(file)
    path = _PresentedPath(file)
    path.presentation = presentation
    return path


def presentation_of(video: Path) -> Presentation:
    return video.presentation if isinstance(video, _PresentedPath) else Presentation()

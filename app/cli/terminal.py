"""Tables and progress on the terminal."""

import shutil
import sys
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import TypeVar

from app.analysis.corpus.digest import Digest
from app.analysis.corpus.index import Index
from app.analysis.run.progress import Progress
from app.cli.options import warn
from app.formats.io.text import file_error
from resources.messages import tr

Result = TypeVar("Result")


def print_table(rows: Sequence[Sequence[str]], text_columns: int) -> None:
    """The first columns are aligned left, the others right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            c.ljust(w) if i < text_columns else c.rjust(w) for i, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        print("  ".join(cells).rstrip())


def show_status(text: str = "") -> None:
    """A line that the next one replaces, on a terminal only. Without a text it is cleared."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)


def with_status(title: str, steps: Generator[Progress, None, Result]) -> Result:
    try:
        while True:
            progress = next(steps)
            show_status(f"{title} {progress.fraction:.0%} {progress.text}")
    except StopIteration as stop:
        result: Result = stop.value
        return result
    finally:
        show_status()


def indexed(places: Sequence[Path]) -> tuple[list[Digest], int]:
    """The documents' digests, and an exit status that says whether all could be read."""
    digests = with_status(tr("Indexing"), Index(places).refresh())
    if not digests:
        raise file_error(places[0], tr("there is no .eaf document in it"))
    for digest in digests:
        if digest.error:
            warn(digest.error)
    return digests, int(any(digest.error for digest in digests))

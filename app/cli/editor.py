"""`signloom [FILE...]`: the editor."""

import argparse
from pathlib import Path

from resources.messages import UserError, tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help=tr("a video or an .eaf; further videos are other cameras")
    )


def run(arguments: argparse.Namespace) -> int:
    for path in arguments.files:
        if not path.exists():
            raise UserError(tr("{file}: there is no such file or command (signloom --help).", file=path))
    from app.ui.application import run_editor

    return run_editor(arguments.files)

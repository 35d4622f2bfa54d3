"""`signloom table`: all the annotations of documents and folders, as one CSV."""

import argparse
import sys
from pathlib import Path

from app.analysis.corpus.annotation_table import exported, write_annotation_table
from app.analysis.corpus.files import common_folder, documents_in
from app.cli.options import warn
from app.cli.terminal import with_status
from app.formats.exchange.listing import PROPOSED
from app.formats.io.text import file_error
from resources.messages import language, tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("places", nargs="+", type=Path, metavar="INPUT", help=tr("documents or folders"))
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help=tr("the CSV table to write"))
    parser.add_argument("--include", choices=[PROPOSED], help=tr("list the proposals left to review too"))
    parser.add_argument("--spreadsheet", action="store_true", help=tr("the form that Excel opens with a double click"))


def run(arguments: argparse.Namespace) -> int:
    places, target = arguments.places, arguments.out
    if target.suffix.lower() != ".csv":
        raise file_error(target, tr("the table's name ends in .csv"))
    if not (paths := documents_in(places)):
        raise file_error(places[0], tr("there is no .eaf document in it"))
    include, form = [arguments.include] if arguments.include else [], language() if arguments.spreadsheet else None
    count, problems = with_status(
        tr("Export"), write_annotation_table(paths, common_folder(places), target, include, form)
    )
    for problem in problems:
        warn(problem)
    print(exported(count, target), file=sys.stderr)
    return int(bool(problems))

"""`signloom undo`: takes back a change of many documents, made here or in the window."""

import argparse
import sys

from app.analysis.corpus.changes.editing import CorpusUndo
from app.analysis.corpus.changes.records import recorded_changes
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.changes.wording import record_line
from app.cli import changes
from app.formats.io.text import file_error
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    changes.add_arguments(parser)
    parser.add_argument("--list", action="store_true", help=tr("list the changes that can be undone, latest first"))
    parser.add_argument(
        "--change", type=int, default=1, metavar="N", help=tr("its number in that list; by default, the latest")
    )


def run(arguments: argparse.Namespace) -> int:
    records = recorded_changes(arguments.place)
    if arguments.list:
        for number, record in enumerate(records, 1):
            print(number, record_line(record), sep="\t")
        return 0
    if not 1 <= arguments.change <= len(records):
        raise file_error(arguments.place, tr("this computer has no such change of it to undo"))
    record = records[arguments.change - 1]
    print(record_line(record), file=sys.stderr)
    return changes.run(ChangePlan(CorpusUndo(record), record.documents), arguments)

"""`signloom replace`: text in the values of many documents."""

import argparse

from app.analysis.corpus.changes.replacing import Replacement
from app.analysis.corpus.search import Filter
from app.cli import changes
from app.cli.terminal import with_status
from app.formats.exchange.listing import PROPOSED
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    changes.add_arguments(parser)
    parser.add_argument("text", metavar="TEXT", help=tr("what to find"))
    parser.add_argument("replacement", metavar="REPLACEMENT", help=tr("what to put in its place"))
    match = parser.add_mutually_exclusive_group()
    match.add_argument("--whole", action="store_true", help=tr("TEXT is the whole value"))
    match.add_argument(
        "--regex", action="store_true", help=tr("TEXT is a regular expression; $1 stands for its first group")
    )
    parser.add_argument("--tier", default="", metavar="NAME", help=tr("* stands for any letters"))
    parser.add_argument("--participant", default="", metavar="NAME", help=tr("* stands for any letters"))
    parser.add_argument("--match-case", action="store_true", help=tr("case and accents matter"))
    parser.add_argument("--include", choices=[PROPOSED], help=tr("search the proposals left to review too"))
    parser.add_argument("--vocabularies", action="store_true", help=tr("respell the vocabularies' entries too"))


def run(arguments: argparse.Namespace) -> int:
    wanted = Filter(
        arguments.text,
        "exact" if arguments.whole else "pattern" if arguments.regex else "contains",
        arguments.tier,
        arguments.participant,
    )
    replacement = Replacement(
        wanted, arguments.replacement, arguments.match_case, bool(arguments.include), arguments.vocabularies
    )
    return changes.run(with_status(tr("Indexing"), replacement.plan(arguments.place)), arguments)

"""`signloom agree`: two annotators, or proposals against the validated tier."""

import argparse
import json
from pathlib import Path

from app.analysis.corpus.agreement import Comparison, Criteria, measure_agreement
from app.analysis.corpus.comparing import compare_annotators, compare_proposals
from app.analysis.corpus.wording import agreement_figures, agreement_lines, disagreement_table
from app.cli.options import parse_seed as parse_whole_number
from app.cli.options import warn
from app.cli.terminal import print_table
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.formats.project.keeping import replacing
from resources.messages import UserError, tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", type=Path, metavar="A", help=tr("a file of annotations, or a folder of documents"))
    parser.add_argument("second", type=Path, nargs="?", metavar="B", help=tr("the other annotator's; by default, A"))
    parser.add_argument("--tier", action="append", default=[], help=tr("a tier of A; repeatable"))
    parser.add_argument(
        "--against", action="append", default=[], metavar="TIER", help=tr("its counterpart, if named differently")
    )
    parser.add_argument("--proposals", action="store_true", help=tr("compare A's proposals with its annotations"))
    parser.add_argument(
        "--min-overlap",
        type=_parse_share,
        default=Criteria.min_overlap,
        metavar="SHARE",
        help=tr("the share of the longer annotation that links two (0.6)"),
    )
    parser.add_argument(
        "--tolerance",
        type=parse_whole_number,
        default=Criteria.tolerance_ms,
        metavar="MS",
        help=tr("boundaries further apart are a disagreement (100)"),
    )
    parser.add_argument("--json", action="store_true", help=tr("print the figures as JSON"))
    parser.add_argument("--csv", type=Path, metavar="FILE", help=tr("write the disagreements as CSV"))
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help=tr("draw the boundary differences"))


def _parse_share(text: str) -> float:
    try:
        if 0 < (share := float(text.replace(",", "."))) <= 1:
            return share
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(tr("“{text}” is not a share above 0 and up to 1", text=text))


def _comparisons(arguments: argparse.Namespace) -> list[Comparison]:
    tiers, against = arguments.tier, arguments.against
    if against and len(against) != len(tiers):
        raise UserError(tr("Give one --against for each --tier."))
    if arguments.proposals:
        if arguments.second:
            raise UserError(tr("--proposals takes one document or folder."))
        return compare_proposals(arguments.first, tiers, against, warn)
    if not arguments.second and not against:
        raise UserError(tr("Give a second file, or --tier and --against, or --proposals."))
    return compare_annotators(arguments.first, arguments.second or arguments.first, tiers, against, warn)


def run(arguments: argparse.Namespace) -> int:
    agreement = measure_agreement(_comparisons(arguments), Criteria(arguments.min_overlap, arguments.tolerance))
    if arguments.plot:
        from app.analysis.corpus.agreement_plot import write_plot

        write_plot(agreement, arguments.plot)
    if arguments.csv:
        with replacing(arguments.csv) as kept:
            atomic_write(arguments.csv, render_csv(disagreement_table(agreement.disagreements)))
        for note in kept:
            warn(note)
    if arguments.json:
        print(json.dumps(agreement_figures(agreement), indent=1))
    else:
        print_table([*agreement_lines(agreement), (tr("Disagreements"), str(len(agreement.disagreements)))], 2)
    return 0

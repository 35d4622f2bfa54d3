"""`signloom stats`: tiers and detectors, over documents and folders."""

import argparse
import json
from pathlib import Path

from app.analysis.corpus import statistics
from app.analysis.corpus.counts import count_table, count_values
from app.analysis.corpus.search import Query, search
from app.analysis.corpus.wording import detector_cells, tier_cells
from app.cli.referents import add_pause_option, print_referents
from app.cli.terminal import indexed, print_table
from app.formats.exchange.table_writing import render_table
from resources.messages import tr

_OF_THE_SPACE = ("referents", "mentions", "loci")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("places", nargs="+", type=Path, metavar="INPUT", help=tr("documents or folders"))
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help=tr("print the figures as JSON"))
    form.add_argument(
        "--csv", choices=("tiers", "detectors", "values", *_OF_THE_SPACE), help=tr("print one of the tables as CSV")
    )
    add_pause_option(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.csv in _OF_THE_SPACE:
        return print_referents(arguments.places, arguments.csv, arguments.continued)
    digests, status = indexed(arguments.places)
    tiers, detectors = statistics.tier_statistics(digests), statistics.detector_statistics(digests)
    tables = {"tiers": statistics.tier_table(tiers), "detectors": statistics.detector_table(detectors)}
    if arguments.json:
        records = {name: [dict(zip(keys, row, strict=True)) for row in rows] for name, (keys, *rows) in tables.items()}
        print(json.dumps(records, indent=1, ensure_ascii=False))
    elif arguments.csv == "values":
        print(render_table(count_table(count_values(search(digests, Query()), by_tier=True))), end="")
    elif arguments.csv:
        print(render_table(tables[arguments.csv]), end="")
    else:
        print_table([list(map(tr, statistics.TIER_COLUMNS.values())), *map(tier_cells, tiers)], 1)
        if detectors:
            print()
            print_table([list(map(tr, statistics.DETECTOR_COLUMNS.values())), *map(detector_cells, detectors)], 2)
    return status

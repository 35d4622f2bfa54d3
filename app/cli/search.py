"""`signloom search`: annotations across a corpus."""

import argparse
import sys
from itertools import chain, islice
from pathlib import Path

from app.analysis.corpus.counts import COUNT_COLUMNS, count_table, count_values
from app.analysis.corpus.files import common_folder, short_name
from app.analysis.corpus.relations import RELATIONS
from app.analysis.corpus.search import CSV_HEADER, Filter, Hit, Hits, Match, Query, search
from app.cli.options import parse_seed as parse_whole_number
from app.cli.options import warn
from app.cli.terminal import indexed, print_table, with_status
from app.formats.exchange.listing import PROPOSED
from app.formats.exchange.table_writing import render_csv
from app.formats.exchange.text_numbers import format_clock
from app.formats.io.atomic import atomic_write
from app.formats.project.keeping import replacing
from resources.messages import UserError, tr, tr_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("place", type=Path, metavar="FOLDER", help=tr("a folder, or one document"))
    parser.add_argument("text", nargs="?", metavar="TEXT", help=tr("the same as --contains"))
    _add_filter(parser.add_argument_group(tr("what to find")), "")
    related = parser.add_argument_group(tr("relation to another annotation"))
    related.add_argument("--relation", choices=RELATIONS, help=tr("by default, during"))
    _add_filter(related, "other-")
    related.add_argument(
        "--gap", type=parse_whole_number, default=500, metavar="MS", help=tr("the longest gap for before and after")
    )
    related.add_argument("--same-participant", action="store_true", help=tr("both belong to one participant"))
    parser.add_argument("--match-case", action="store_true", help=tr("case and accents matter"))
    parser.add_argument("--include", choices=[PROPOSED], help=tr("search the proposals left to review too"))
    parser.add_argument("--limit", type=parse_whole_number, metavar="N", help=tr("give only the first hits"))
    parser.add_argument("--count", action="store_true", help=tr("print only the number of hits"))
    parser.add_argument(
        "--by-value", action="store_true", help=tr("give each value with its count, in place of the hits")
    )
    parser.add_argument("--clips", type=Path, metavar="DIR", help=tr("also cut a video clip for each hit"))
    parser.add_argument(
        "--margin",
        type=parse_whole_number,
        default=0,
        metavar="MS",
        help=tr("what a clip shows before and after its hit"),
    )
    parser.add_argument("--csv", "--out", type=Path, metavar="FILE", help=tr("write the hits as CSV; - prints it"))


def _add_filter(group: argparse._ArgumentGroup, prefix: str) -> None:
    texts = group.add_mutually_exclusive_group()
    texts.add_argument(f"--{prefix}contains", metavar="TEXT", help=tr("the value holds this text"))
    texts.add_argument(f"--{prefix}value", metavar="TEXT", help=tr("the value is this text"))
    texts.add_argument(f"--{prefix}pattern", metavar="REGEX", help=tr("the value holds this regular expression"))
    group.add_argument(f"--{prefix}tier", default="", metavar="NAME", help=tr("* stands for any letters"))
    group.add_argument(f"--{prefix}participant", default="", metavar="NAME", help=tr("* stands for any letters"))
    group.add_argument(f"--{prefix}kind", default="", metavar="KIND", help=tr("such as pointing or brows_raised"))


def _filter(given: dict[str, str], prefix: str) -> Filter:
    options: dict[Match, str] = {"exact": "value", "pattern": "pattern", "contains": "contains"}
    match: Match = next((match for match, option in options.items() if given[prefix + option]), "contains")
    names = (given[prefix + name] for name in ("tier", "participant", "kind"))
    return Filter(given[prefix + options[match]] or "", match, *names)


def run(arguments: argparse.Namespace) -> int:
    if arguments.text and (arguments.contains or arguments.value or arguments.pattern):
        raise UserError(tr("Give only one of TEXT, --contains, --value and --pattern."))
    arguments.contains = arguments.contains or arguments.text
    other = _filter(vars(arguments), "other_")
    query = Query(
        _filter(vars(arguments), ""),
        arguments.relation or (None if other == Filter() else "during"),
        other,
        arguments.gap,
        arguments.same_participant,
        arguments.match_case,
        bool(arguments.include),
    )
    digests, status = indexed([arguments.place])
    hits, folder = search(digests, query), common_folder([arguments.place])
    counts = count_values(hits)[: arguments.limit] if arguments.by_value else None
    if arguments.csv:
        rows = chain([CSV_HEADER], (hit.csv_row(folder) for hit in islice(hits, arguments.limit)))
        table = render_csv(rows if counts is None else count_table(counts))
        if str(arguments.csv) == "-":
            sys.stdout.buffer.write(table)
        else:
            with replacing(arguments.csv) as kept:
                atomic_write(arguments.csv, table)
            for note in kept:
                warn(note)
    elif counts is not None and not arguments.count:
        print_table([list(map(tr, COUNT_COLUMNS.values())), *(row.cells() for row in counts)], 2)
    elif not arguments.count:
        for hit in islice(hits, arguments.limit):
            print(_line(hit, folder))
    if arguments.count:
        print(len(hits))
    else:
        print(tr_count("{count} hit", "{count} hits", len(hits)), file=sys.stderr)
    return max(status, _cut_clips(hits, folder, arguments)) if arguments.clips else status


def _cut_clips(hits: Hits, folder: Path | None, arguments: argparse.Namespace) -> int:
    from app.analysis.corpus.hit_clips import write_hit_clips

    work = write_hit_clips(hits, folder, arguments.clips, arguments.margin, arguments.limit)
    cutting = with_status(tr("Cutting the clips"), work)
    for problem in cutting.problems:
        warn(problem)
    print(cutting.summary, file=sys.stderr)
    return int(bool(cutting.problems))


def _line(hit: Hit, folder: Path | None) -> str:
    entry = hit.entry
    mark = f" ({tr('proposal')})" if entry.status == PROPOSED else ""
    cells = [short_name(hit.digest.path, folder), entry.tier, format_clock(entry.start), format_clock(entry.end)]
    cells.append(" ".join([*hit.before, f"[{entry.value}]{mark}", *hit.after]))
    if hit.other:
        cells.append(f"{hit.other.tier}: {hit.other.value}")
    return "\t".join(" ".join(cell.split()) for cell in cells)

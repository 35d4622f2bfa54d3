"""`signloom export`: converts by extension."""

import argparse
from pathlib import Path

from app.cli.options import warn
from app.cli.reading_options import add_reading_options, reading_options
from app.cli.referents import add_pause_option, export_referents
from app.formats.exchange.convert import WriteOptions, convert, is_eaf
from app.formats.exchange.listing import PROPOSED, REJECTED
from app.formats.exchange.text_numbers import parse_clock, parse_number
from app.formats.io.text import file_error
from app.formats.project.keeping import replacing
from resources.messages import UserError, tr

CLIP_SUFFIXES = (".mp4", ".mov", ".webm")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help=".eaf .TextGrid .csv .txt .tsv .srt .vtt .xlsx .ods")
    parser.add_argument(
        "target",
        type=Path,
        metavar="OUT",
        help=tr("any of these but a workbook; .mp4, .mov or .webm for a clip; .json for the signing space"),
    )
    parser.add_argument(
        "--include",
        action="append",
        default=[],
        choices=(PROPOSED, REJECTED),
        help=tr("add the proposals left to review, or the rejected ones"),
    )
    parser.add_argument("--tier", action="append", metavar="NAME", help=tr("only this tier; repeatable"))
    add_reading_options(parser)
    writing = parser.add_argument_group(tr("output"))
    writing.add_argument("--short", action="store_true", help=tr("TextGrid: the short form"))
    writing.add_argument("--utf16", action="store_true", help=tr("TextGrid: in UTF-16"))
    writing.add_argument("--spreadsheet", action="store_true", help=tr("CSV, tab-delimited text: the form for Excel"))
    writing.add_argument("--space", action="store_true", help=tr("CSV: the signing space, not the annotations"))
    writing.add_argument("--referents", action="store_true", help=tr(".eaf: with a tier for each referent"))
    add_pause_option(writing)
    writing.add_argument("--curves", action="store_true", help=tr(".eaf: with the curves, for ELAN to show"))
    writing.add_argument(
        "--at", type=_parse_time, metavar="TIME", help=tr("clip: the annotation of --tier at this time, in seconds")
    )


def _parse_time(text: str) -> int:
    if (time_ms := parse_clock(text)) is not None:
        return time_ms
    if (seconds := parse_number(text)) is not None:
        return round(seconds * 1000)
    raise argparse.ArgumentTypeError(tr("“{value}” is not a time such as 00:01:02.500", value=text))


def run(arguments: argparse.Namespace) -> int:
    with replacing(arguments.target) as kept:
        status = _export(arguments)
    for note in [*kept, *_stale_proposals(arguments)]:
        warn(note)
    return status


def _stale_proposals(arguments: argparse.Namespace) -> list[str]:
    if not (arguments.include and is_eaf(arguments.source)):
        return []
    from app.analysis.tracks.provenance import stale_video_warnings
    from app.formats.project.project import Project

    with Project.open(arguments.source, read_only=True) as project:
        return stale_video_warnings(project)


def _export(arguments: argparse.Namespace) -> int:
    source, target = arguments.source, arguments.target
    if target.suffix.lower() in CLIP_SUFFIXES:
        _export_clip(arguments)
        return 0
    if arguments.referents:
        export_referents(source, target, arguments.continued)
        return 0
    if arguments.space or target.suffix.lower() == ".json":
        _export_space(source, target)
        return 0
    reading = reading_options(arguments)
    writing = WriteOptions(arguments.include, arguments.tier, arguments.short, arguments.utf16, arguments.spreadsheet)
    if not arguments.curves:
        notes = convert(source, target, reading, writing)
    elif is_eaf(source) and is_eaf(target):
        from app.analysis.export.curves import export_with_curves

        notes = export_with_curves(source, target, writing)
    else:
        raise UserError(tr("--curves goes from an .eaf to an .eaf."))
    for note in notes:
        warn(note)
    return 0


def _export_space(source: Path, target: Path) -> None:
    from app.analysis.space.export import export_space
    from app.analysis.space.store import reading_of
    from app.formats.project.project import Project

    with Project.open(source, read_only=True) as project:
        export_space(project.document, target)
        for problem in reading_of(project.document).problems:
            warn(f"{source.name}: {problem.text}")


def _export_clip(arguments: argparse.Namespace) -> None:
    from app.analysis.export.clips import write_clip
    from app.analysis.run.plan import plan_for
    from app.analysis.signers.roster import signers_of
    from app.formats.exchange.convert import check_tiers
    from app.formats.project.project import Project

    if arguments.at is None or len(arguments.tier or ()) != 1 or not is_eaf(arguments.source):
        raise file_error(arguments.target, tr("a clip is cut from an .eaf, with one --tier and --at"))
    with Project.open(arguments.source, read_only=True) as project:
        document = project.document
        check_tiers(arguments.tier, [tier.name for tier in document.tiers], arguments.source)
        tier = document.tier(arguments.tier[0])
        if (annotation := tier.at(arguments.at)) is None:
            raise file_error(arguments.source, tr("“{tier}” has no annotation at that time", tier=tier.name))
        signers = signers_of(document)
        plan = plan_for(project, next((signer for signer in signers if signer.name == tier.participant), signers[0]))
    assert plan.video is not None
    for _ in write_clip(
        plan.video, annotation.start + plan.origin_ms, annotation.end + plan.origin_ms, arguments.target
    ):
        pass

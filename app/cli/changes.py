"""What `replace`, `update` and `undo` share: the preview that they print, and `--apply`."""

import argparse
import sys
from pathlib import Path

from app.analysis.corpus.changes import running
from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.corpus.changes.records import interrupted_changes
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.changes.wording import shown_value, summary
from app.analysis.corpus.files import common_folder, short_name
from app.cli.options import warn
from app.cli.terminal import with_status
from app.formats.exchange.text_numbers import format_clock
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("place", type=Path, metavar="FOLDER", help=tr("a folder, or one document"))
    parser.add_argument(
        "--apply", action="store_true", help=tr("change the documents; without it, only show what would change")
    )


def run(plan: ChangePlan, arguments: argparse.Namespace) -> int:
    """The status is 1 if a document could not be changed, or could not be as things stand."""
    change, folder = plan.change, common_folder([arguments.place])
    for record in interrupted_changes():
        warn(record.interruption)
    previews = with_status(tr("Preview"), running.preview(change, plan.paths))
    if arguments.apply and any(each.is_pending for each in previews):
        with_status(change.title, running.carry_out(change, previews))
    for each in previews:
        name = short_name(each.path, folder)
        for place, before, after, start, _ in () if arguments.apply and not each.is_done else each.differences:
            print(
                name,
                place,
                "" if start is None else format_clock(start),
                shown_value(before),
                shown_value(after),
                sep="\t",
            )
        for remark in filter(None, [each.obstacle, *each.remarks]):
            warn(remark if each.path.name in remark else tr("{file}: {cause}", file=name, cause=remark))
    hint = ""
    if not arguments.apply and any(each.is_pending for each in previews):
        hint = tr("Nothing was changed: add --apply.")
    elif isinstance(change, CorpusEdit) and any(each.is_done for each in previews):
        hint = tr("signloom undo takes it back.")
    print(f"{summary(previews)} {hint}".strip(), file=sys.stderr)
    return int(any(each.obstacle for each in previews))

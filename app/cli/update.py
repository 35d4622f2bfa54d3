"""`signloom update`: gives documents the tiers, types and vocabulary entries that their template has gained."""

import argparse
from pathlib import Path

from app.analysis.corpus.changes.template_update import corpus_template, plan_update
from app.cli import changes
from app.cli.terminal import with_status
from resources.messages import UserError, tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    changes.add_arguments(parser)
    parser.add_argument(
        "--template", type=Path, metavar="FILE", help=tr("an .etf or .eaf; by default, the corpus's own")
    )


def run(arguments: argparse.Namespace) -> int:
    place: Path = arguments.place
    template = arguments.template or corpus_template(place if place.is_dir() else place.parent)
    if template is None:
        raise UserError(tr("{file}: no template is known for it. Name one with --template.", file=place))
    return changes.run(with_status(tr("Preview"), plan_update(template, place)), arguments)

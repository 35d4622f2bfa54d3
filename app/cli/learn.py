"""`signloom learn`: annotated documents to a sign model."""

import argparse
from pathlib import Path

from app.analysis.signs.files import read_model, write_model
from app.analysis.signs.learning import AnnotatedTracks, learn_from
from app.cli.annotated import annotated_signers
from app.cli.options import parse_seed, warn
from app.cli.terminal import print_table, show_status, with_status
from app.errors import explain
from app.formats.conventions.reading import conventions_for
from app.formats.io.text import file_error
from resources import system
from resources.messages import UserError, tr
from trackers.segmentation.models.files import FORMAT
from trackers.segmentation.settings import SignSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("documents", nargs="+", type=Path, metavar="DOC.eaf")
    parser.add_argument(
        "--tier", required=True, action="append", metavar="T", help=tr("the tier of signs; give it twice for two hands")
    )
    parser.add_argument("--model", required=True, type=Path, metavar="M", help=tr("the model file to write"))
    parser.add_argument(
        "--against",
        type=Path,
        metavar="M",
        help=tr("the model to compare with; by default the corpus's, or the built-in one"),
    )
    parser.add_argument(
        "--pointing",
        action="append",
        default=[],
        metavar="GLOSSES",
        help=tr("the glosses that are pointings, between commas, beside those of the corpus's conventions"),
    )
    parser.add_argument("--seed", type=parse_seed, default=0, metavar="N", help=tr("the seed of the learning"))


def run(arguments: argparse.Namespace) -> int:
    corpus_model = conventions_for(arguments.documents[0]).sign_model
    against = arguments.against or (corpus_model if corpus_model and corpus_model.exists() else None)
    current = read_model(against) if against else None
    _check_target(arguments.model)
    documents = list(dict.fromkeys(map(system.real_path, arguments.documents)))
    annotated: list[AnnotatedTracks] = []
    pointing_glosses = [gloss.strip() for given in arguments.pointing for gloss in given.split(",") if gloss.strip()]
    read = 0
    for number, path in enumerate(documents, 1):
        show_status(f"{number}/{len(documents)} {path.name}")
        try:
            annotated += [each.annotated for each in annotated_signers(path, arguments.tier, pointing_glosses)]
            read += 1
        except (UserError, OSError) as error:
            show_status()
            text = explain(error)
            warn(text if path.name in text else f"{path}: {text}")
    if not annotated:
        return 1
    try:
        report = with_status("", learn_from(annotated, current, SignSettings(), arguments.seed))
    except UserError as error:
        raise file_error(documents[0], str(error)) if len(documents) == 1 else error from None
    arguments.model.parent.mkdir(parents=True, exist_ok=True)
    for note in write_model(report.model, arguments.model):
        warn(note)
    if pointing_glosses and not report.pointings.count:
        warn(tr("No sign has one of the glosses given as pointings."))
    print(report.summary())
    print_table(report.table(), 1)
    return int(read < len(documents))


def _check_target(path: Path) -> None:
    """Refuses to overwrite another kind of file, as `--model *.eaf` would if the model's name were forgotten."""
    if path.is_dir():
        raise file_error(path, tr("it is a folder; give the name of a model file"))
    if path.is_file() and path.stat().st_size:
        with path.open("rb") as file:
            if FORMAT.encode() in file.read(200):
                return  # even if it is cut short
        try:
            # A text editor may have changed its encoding or the order of its keys.
            read_model(path)
        except UserError:
            raise file_error(path, tr("it exists and is not a sign model, so it is not overwritten")) from None

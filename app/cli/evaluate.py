"""`signloom evaluate`: what reviewing would have cost on documents that are finished."""

import argparse
from pathlib import Path

from app.analysis.evaluation.costs import cost_table
from app.analysis.evaluation.replay import Finished, Replay, Replayed
from app.analysis.signs.files import read_model
from app.analysis.signs.learning import has_learnt_from
from app.cli.annotated import annotated_signers
from app.cli.options import for_each_input, output_file, warn
from app.cli.terminal import print_table, with_status
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error
from resources import system
from resources.messages import tr, tr_count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("documents", nargs="+", type=Path, metavar="DOC.eaf")
    parser.add_argument(
        "--tier", required=True, action="append", metavar="T", help=tr("the tier of signs; give it twice for two hands")
    )
    parser.add_argument(
        "--model", type=Path, metavar="M", help=tr("the model to start from; by default the built-in one")
    )
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help=tr("the folder for the results"))
    parser.add_argument("--no-learning", action="store_true", help=tr("keep to the first model throughout"))


def run(arguments: argparse.Namespace) -> int:
    model = read_model(arguments.model) if arguments.model else None
    replay = Replay(model, learns=not arguments.no_learning)
    results: list[Replayed] = []

    def process(path: Path) -> None:
        if system.same_file(arguments.out / f"{path.stem}.csv", path.with_suffix(".csv")):
            raise file_error(path, tr("its result would overwrite the table beside it; use another --out"))
        finished = _finished(path, arguments.tier)
        if has_learnt_from(model, [finished.tracks]):
            warn(tr("{file}: the model has learnt from this recording, which flatters it.", file=path))
        replayed = with_status(path.name, replay.review(finished))
        if left_out := len(replayed.unreachable):
            text = tr_count(
                "{count} sign is left out: it lies beyond the tracks, or no frames fit it.",
                "{count} signs are left out: they lie beyond the tracks, or no frames fit them.",
                left_out,
            )
            warn(f"{path}: {text}")
        atomic_write(output_file(arguments.out, path, ".keys"), "".join(f"{key}\n" for key in replayed.keys))
        atomic_write(output_file(arguments.out, path, ".csv"), render_csv([("start_ms", "end_ms"), *replayed.signs]))
        results.append(replayed)

    status = for_each_input(arguments.documents, process)
    if any(each.signs for each in results):
        print_table(cost_table(results, replay.models_adopted), 1)
    return status


def _finished(path: Path, tiers: list[str]) -> Finished:
    (signer, origin_ms, annotated), *others = annotated_signers(path, tiers)
    if others:
        raise file_error(path, tr("these tiers are of several signers; evaluate one at a time"))
    signs = [(start - origin_ms, end - origin_ms) for start, end in annotated.marks.signs]
    if not signs:
        raise file_error(path, tr("it has no annotation on “{tier}”", tier=tiers[0]))
    return Finished(str(path), signer.name or signer.key, annotated.tracks, origin_ms, signer.dominant, signs)

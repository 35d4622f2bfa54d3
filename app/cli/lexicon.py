"""`signloom lexicon`: builds a lexicon, looks signs up in it, and exports it."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from app.analysis.corpus.files import documents_in, is_document
from app.analysis.lexicon.exporting import export_lexicon
from app.cli.options import for_each_input, output_file, warn
from app.cli.terminal import with_status
from app.formats.io.text import file_error
from app.formats.lexicon.folder import LexiconFolder
from resources.messages import tr


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser("add", help=tr("make or extend a lexicon"))
    find = commands.add_parser("find", help=tr("write the five likeliest glosses of each sign as CSV"))
    export = commands.add_parser("export", help=tr("write the entries as .ecv or CSV"))
    for each in (add, find, export):
        each.add_argument("lexicon", type=Path, metavar="LEXICON", help=tr("its folder, such as team.signlex"))
    inputs = (
        (add, tr("a video of one sign named by its gloss, a glossed document, a folder of either, an .ecv or a table")),
        (find, tr("a video of one sign, a document, or a folder of either")),
    )
    for each, text in inputs:
        each.add_argument("inputs", nargs="+", type=Path, metavar="INPUT", help=text)
        each.add_argument(
            "--tier",
            action="append",
            default=[],
            metavar="T",
            help=tr("the tier of signs; give it twice for two hands"),
        )
    add.add_argument(
        "--only", action="store_true", help=tr("drop the other tiers that these documents were added with")
    )
    add.add_argument("--encoding", metavar="NAME", help=tr("that of a table, such as cp1252"))
    find.add_argument("--out", required=True, type=Path, metavar="DIR", help=tr("the folder for the results"))
    export.add_argument("out", type=Path, metavar="OUT", help=tr("an .ecv or .csv file"))


def run(arguments: argparse.Namespace) -> int:
    folder = LexiconFolder.open(arguments.lexicon, create=arguments.command == "add")
    status = {"add": _add, "find": _find, "export": _export}[arguments.command](folder, arguments)
    _tell(folder.problems)
    return status or int(bool(folder.problems))


def _add(folder: LexiconFolder, arguments: argparse.Namespace) -> int:
    from app.analysis.lexicon.adding import Additions, size_text

    additions = Additions(folder, arguments.tier, arguments.encoding, keeps_tiers=not arguments.only)
    try:
        with_status(tr("Adding"), additions.add(arguments.inputs))
    finally:
        _tell([*additions.notes, *additions.failures])
    _catch_up(folder)
    print(f"{folder.path.name}: {size_text(folder.lexicon)}")
    return int(bool(additions.failures))


def _find(folder: LexiconFolder, arguments: argparse.Namespace) -> int:
    from app.analysis.lexicon.adding import outdated_sources
    from app.analysis.lexicon.comparing import Ranker
    from app.analysis.lexicon.finding import (
        SignQuery,
        profiles_of,
        queries_in_document,
        queries_in_video,
        write_answers,
    )

    if outdated_sources(folder.lexicon):
        _catch_up(folder)
    if not (ranker := Ranker(folder.lexicon)).has_examples:
        _tell(folder.problems)
        raise file_error(folder.path, tr("it has no example to compare signs with; add videos or glossed documents"))
    inputs = list(dict.fromkeys(path for place in arguments.inputs for path in _inputs_in(place)))
    queries: dict[Path, list[SignQuery]] = {}

    def describe(path: Path) -> None:
        if path.is_dir():
            raise file_error(path, tr("there is neither a video nor an .eaf document in it"))
        if is_document(path):
            _check_is_no_tracks_file(path.with_suffix(".csv"), arguments.out)
            work = queries_in_document(ranker.lexicon, path, arguments.tier)
        else:
            work = queries_in_video(ranker.lexicon, path)
        queries[path] = with_status(f"{inputs.index(path) + 1}/{len(inputs)}", work)

    def answer(path: Path) -> None:
        with_status("", write_answers(ranker, queries[path], profiles, output_file(arguments.out, path, ".csv")))

    # All are described first, since one sign seldom shows which is a signer's dominant hand.
    status = for_each_input(inputs, describe)
    profiles = profiles_of([query for each in queries.values() for query in each])
    return for_each_input(list(queries), answer) or status


def _export(folder: LexiconFolder, arguments: argparse.Namespace) -> int:
    export_lexicon(folder.lexicon, arguments.out)
    return 0


def _catch_up(folder: LexiconFolder) -> None:
    from app.analysis.lexicon.adding import Additions

    additions = Additions(folder)
    with_status(tr("Updating the lexicon"), additions.catch_up())
    _tell(additions.failures)


def _inputs_in(place: Path) -> list[Path]:
    from app.analysis.lexicon.motions import sign_videos_in

    return (documents_in([place]) or sign_videos_in(place).videos or [place]) if place.is_dir() else [place]


def _check_is_no_tracks_file(file: Path, out: Path) -> None:
    """NAME.csv beside a document may be its only motion."""
    if not (file.is_file() and out.is_dir() and out.samefile(file.parent)):
        return
    with file.open("rb") as content:
        if b"gloss_1" not in content.readline():
            raise file_error(file, tr("the result would overwrite it; use another --out"))


def _tell(texts: Iterable[str]) -> None:
    for text in texts:
        warn(text)

"""What `signloom stats` and `signloom export` say of the referents of the signing space."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from app.cli.options import warn
from app.formats.exchange.convert import is_eaf
from app.formats.exchange.table_writing import render_table
from app.formats.io.text import file_error
from resources.messages import UserError, tr
from signing_space.mentions import CONTINUED_MS


def add_pause_option(parser: argparse._ActionsContainer) -> None:
    text = tr("referents: the longest pause after which a mention is a continued one")
    parser.add_argument("--pause-ms", dest="continued", type=int, default=CONTINUED_MS, metavar="MS", help=text)


def print_referents(places: Sequence[Path], table: str, continued_ms: int) -> int:
    from app.analysis.corpus.files import common_folder, documents_in
    from app.analysis.space.referents import TABLES, discourses_of, read_spaces
    from app.cli.terminal import with_status

    if not (paths := documents_in(places)):
        raise file_error(places[0], tr("there is no .eaf document in it"))
    spaces = with_status(tr("Indexing"), read_spaces(paths))
    remarks = [space.remark for space in spaces if space.remark]
    for remark in remarks:
        warn(remark)
    print(render_table(TABLES[table](discourses_of(spaces, common_folder(places), continued_ms))), end="")
    return int(bool(remarks))


def export_referents(source: Path, target: Path, continued_ms: int) -> None:
    from app.analysis.space.referent_tiers import export_referent_tiers
    from app.analysis.space.referents import DocumentSpace
    from app.formats.project.project import Project

    if not (is_eaf(source) and is_eaf(target)):
        raise UserError(tr("--referents goes from an .eaf to an .eaf."))
    with Project.open(source, read_only=True) as project:
        export_referent_tiers(project.document, source, target, continued_ms)
        if remark := DocumentSpace.of(project.document, source).remark:
            warn(remark)

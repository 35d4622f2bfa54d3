"""A lexicon's entries as a file for other programs."""

from pathlib import Path

from app.formats.eaf.vocabulary_files import write_ecv
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import entries_csv
from app.formats.lexicon.vocabulary import vocabulary_of
from resources.messages import tr


def export_lexicon(lexicon: Lexicon, path: Path) -> None:
    if path.suffix.lower() not in (".ecv", ".csv"):
        raise file_error(path, tr("a lexicon is exported as .ecv or .csv"))
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix.lower() == ".ecv":
        write_ecv([vocabulary_of(lexicon)], path)
    else:
        atomic_write(path, entries_csv(lexicon))

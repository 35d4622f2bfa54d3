"""ELAN documents, EAF 2.2 to 3.0. What Signloom does not edit is written back as it was."""

from pathlib import Path

from app.document import Document
from app.formats.eaf.media import rebased_links
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import remainder_of, serialise_eaf
from app.formats.io.atomic import atomic_write
from app.formats.io.xml_input import read_bytes


def read_eaf(path: Path | str) -> Document:
    """The document, with what is odd about the file in its `warnings`."""
    return parse_eaf(read_bytes(Path(path)), Path(path))


def write_eaf(document: Document, path: Path | str) -> None:
    """Write atomically. An address is changed only if its file could no longer be found from the new place."""
    source = remainder_of(document).path
    links = rebased_links(document, source, Path(path), only_if_lost=True) if source else None
    atomic_write(path, serialise_eaf(document, links))

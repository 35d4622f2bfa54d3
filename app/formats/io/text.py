"""Decodes text files as people really save them. Every text format reads through here."""

import codecs
import re
import unicodedata
from pathlib import Path

from app.formats.io.atomic import os_cause
from app.formats.io.code_pages import western_code_page
from resources.messages import UserError, tr

MAX_BYTES = 1 << 30

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class AmbiguousInput(UserError):
    """The file can be read in several ways. `option` names the reader's option that settles the doubt."""

    def __init__(self, doubt: str, remedy: str, option: str) -> None:
        super().__init__(f"{doubt}. {remedy}")
        self.doubt, self.option = doubt, option


def file_error(path: Path, cause: str, line: int | None = None) -> UserError:
    return UserError(located(path, cause, line))


def located(path: Path, cause: str, line: int | None = None) -> str:
    cause = cause.replace("\n", " ")  # it may quote the file
    if line is None:
        return tr("{file}: {cause}", file=path, cause=cause)
    return tr("{file}, line {line}: {cause}", file=path, line=line, cause=cause)


def read_text(path: Path, encoding: str | None = None, notes: list[str] | None = None) -> str:
    """The file's text with Unix line ends. `encoding` serves only where no byte-order mark says otherwise.

    A code page that had to be guessed is named in `notes`.
    """
    return decode_text(read_file(path), path, encoding, notes)


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise file_error(path, tr("the file is over 1 GB, too large for a text file"))
        return path.read_bytes()
    except OSError as error:
        raise file_error(path, os_cause(error)) from error


def decode_text(raw: bytes, path: Path, encoding: str | None = None, notes: list[str] | None = None) -> str:
    text = _decode(raw, path, encoding, [] if notes is None else notes).replace("\ufeff", "")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x00\x1a")
    if not text.strip():
        raise file_error(path, tr("the file is empty"))
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise file_error(path, tr("it holds control characters, so it is damaged or not a text file"), line)
    return composed(text)


def composed(text: str) -> str:
    """macOS may store an accent apart from its letter, which would make two tiers or two glosses of one."""
    return unicodedata.normalize("NFC", text)


def _decode(raw: bytes, path: Path, encoding: str | None, notes: list[str]) -> str:
    known = next((name for mark, name in _MARKS if raw.startswith(mark)), encoding or _unmarked_utf16(raw))
    try:
        return raw.decode(known or "utf-8")
    except LookupError:
        raise file_error(path, tr("“{encoding}” is not a known encoding", encoding=known)) from None
    except UnicodeDecodeError as error:
        line = len(raw[: error.start + 1].splitlines())
        if known:
            raise file_error(path, tr("the text is not valid {encoding}", encoding=known), line) from None
    if b"\x00" in raw:
        raise file_error(path, tr("it holds control characters, so it is damaged or not a text file"))
    if (code_page := western_code_page(raw)) is None:
        doubt = located(path, tr("the encoding is unclear"), line)
        raise AmbiguousInput(doubt, tr("Save the file as UTF-8, or give export its --encoding."), "encoding")
    notes.append(tr("The file is not in UTF-8 and was read as {encoding}: check its accents.", encoding=code_page))
    return raw.decode(code_page, errors="replace")


def _unmarked_utf16(raw: bytes) -> str | None:
    head = raw[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) // 4 or min(even, odd) > len(head) // 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"

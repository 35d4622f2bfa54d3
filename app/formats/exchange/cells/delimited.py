"""Splits delimited text into rows of cells."""

import re
from collections.abc import Iterator
from pathlib import Path

from app.formats.io.text import file_error
from resources.messages import UserError, tr

Row = tuple[int, list[str]]
"""A row's line number and its cells."""

DELIMITERS = ("\t", ";", "|", ",")  # from the least likely to be part of a text
_QUOTED = r' *"((?:[^"]++|"")*+)" *'
_OPENING_IN_TABS = re.compile(rf'(?<![^\t\n])(?:{_QUOTED}(?![^\t\n])| *")')
_NEEDS_QUOTES = re.compile(r'["\t\n,;]|^\s|\s$|^$')


def split_rows(
    text: str, delimiter: str, path: Path, first_line: int = 1, strays: list[int] | None = None
) -> Iterator[Row]:
    """The rows that hold anything. Unlike `csv`, this trims bare cells and keeps quoted ones exactly.

    A quotation mark that is not closed is an error, unless `strays` is given to collect such lines.
    """
    separator = re.escape(delimiter)
    cell_pattern = re.compile(rf"{_QUOTED}(?={separator}|\n|\Z)|[^{separator}\n]*")
    has_quoting = delimiter != "\t" or tabs_have_quoting(text)
    start, line = 0, first_line
    while start < len(text):
        if (end := text.find("\n", start)) < 0:
            end = len(text)
        if not has_quoting or text.find('"', start, end) < 0:
            cells = [cell.strip() for cell in text[start:end].split(delimiter)]
        else:
            cells, end = [], start - 1
            while end < start or text[end : end + 1] == delimiter:
                match = cell_pattern.match(text, end + 1)
                assert match
                if match[1] is None and match[0].lstrip().startswith('"'):
                    if strays is None:
                        raise stray_quote(path, line)
                    strays.append(line)
                cells.append(match[0].strip() if match[1] is None else match[1].replace('""', '"'))
                end = match.end()
        if any(cells):
            yield line, cells
        line += text.count("\n", start, end) + 1
        start = end + 1


def stray_quote(path: Path, line: int) -> UserError:
    return file_error(path, tr("a quotation mark is not closed, or is followed by more text"), line)


def tabs_have_quoting(text: str) -> bool:
    """Whether quotation marks wrap cells, as a spreadsheet writes them. ELAN writes none, so its own are text."""
    if '"' not in text:
        return False
    plain = next((line for line in text.split("\n", 50)[:50] if "\t" in line and '"' not in line), "")
    count, is_needed = 0, False
    for match in _OPENING_IN_TABS.finditer(text):
        if match[1] is None or _joins_cells(text, match, plain.count("\t")):
            return False
        is_first = text[match.start() - 1 : match.start()] != "\t"
        if is_first and text[match.end() : match.end() + 1] != "\t":
            continue  # a title, which ELAN does quote
        count += 1
        is_needed = is_needed or is_first or bool(_NEEDS_QUOTES.search(match[1]))
    return is_needed or count > max(text.strip().count("\n"), 1)


def _joins_cells(text: str, match: re.Match[str], usual_tabs: int) -> bool:
    """Whether what lies between two marks is rather the end of one value, whole cells, and the start of another."""
    if "\t" not in match[1]:
        return False
    start, end = text.rfind("\n", 0, match.start()) + 1, text.find("\n", match.end())
    first, *others = text[start : end if end >= 0 else len(text)].split("\n")
    if not others:
        return first.count("\t") == usual_tabs
    tabs_before = text.count("\t", start, match.start())
    return "\n" in match[1] and others[-1].count("\t") >= max(tabs_before, 2) and not others[-1].startswith("\t")

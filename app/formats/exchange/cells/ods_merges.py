"""The cells of an .ods that are merged down a column, which the library reports only for Excel's files."""

from lxml import etree

from app.formats.io.xml_input import safe_parser

Merge = tuple[tuple[int, int], tuple[int, int]]
"""The row and column of its first cell and of its last, from 0."""
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def merges_in(content: bytes) -> dict[str, list[Merge]]:
    """By sheet, from the archive's content.xml."""
    if b"number-rows-spanned" not in content:
        return {}
    merges: dict[str, list[Merge]] = {}
    for sheet in etree.fromstring(content, safe_parser()).iter(f"{_TABLE}table"):
        found, top = merges.setdefault(sheet.get(f"{_TABLE}name", ""), []), 0
        for row in sheet.iter(f"{_TABLE}table-row"):
            left = 0
            for cell in row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
                if (height := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                    found.append(((top, left), (top + height - 1, left)))
                left += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            top += int(row.get(f"{_TABLE}number-rows-repeated", 1))
    return merges

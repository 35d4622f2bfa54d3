"""Brings each language's catalogue up to date with the source: python run.py translate"""

import ast
from collections.abc import Iterator
from pathlib import Path

import polib

from resources import FOLDER

PACKAGES = ("app", "trackers", "signing_space", "resources")
TEXT_ARGUMENTS = {"tr": 1, "tr_later": 1, "tr_count": 2}


def texts_in(path: Path) -> Iterator[tuple[str, str]]:
    """Each text with its plural, if any. Babel's extractor misses the calls inside f-strings on Python 3.11."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in TEXT_ARGUMENTS:
            arguments = node.args[: TEXT_ARGUMENTS[node.func.id]]
            if texts := [str(argument.value) for argument in arguments if isinstance(argument, ast.Constant)]:
                yield texts[0], "".join(texts[1:])


def source_texts() -> dict[str, polib.POEntry]:
    """Every text that the source asks to translate, with the files that use it. Line numbers would only churn."""
    entries: dict[str, polib.POEntry] = {}
    for path in sorted(file for package in PACKAGES for file in (FOLDER.parent / package).rglob("*.py")):
        place = (path.relative_to(FOLDER.parent).as_posix(), "")
        for singular, plural in sorted(texts_in(path)):
            entry = entries.setdefault(singular, polib.POEntry(msgid=singular, msgid_plural=plural))
            if plural:
                entry.msgstr_plural = {0: "", 1: ""}
            if place not in entry.occurrences:
                entry.occurrences.append(place)
            entry.flags = ["python-brace-format"] if "{" in singular else []
    return entries


def update(folder: Path) -> list[str]:
    """Rewrite the catalogue, and return the texts that still lack a translation."""
    path = folder / "signloom.po"
    earlier = polib.pofile(str(path))
    known = {entry.msgid: entry for entry in earlier}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = earlier.metadata
    for entry in source_texts().values():
        if (old := known.get(entry.msgid)) and old.msgid_plural == entry.msgid_plural:
            entry.msgstr, entry.msgstr_plural, entry.tcomment = old.msgstr, old.msgstr_plural, old.tcomment
            entry.flags += ["fuzzy"] if old.fuzzy else []
        catalogue.append(entry)
    catalogue.save(str(path), newline="\n")
    return [entry.msgid for entry in catalogue if not entry.translated()]


if __name__ == "__main__":
    for catalogue_path in sorted(Path(__file__).parent.glob("*/signloom.po")):
        for text in update(catalogue_path.parent):
            print(f"{catalogue_path.parent.name}: to translate: {text}")

"""Finds the texts that the source asks to translate. Run it on files to list those without French."""

import ast
import sys
from pathlib import Path

from resources.messages import catalogue

TEXT_ARGUMENTS = {"tr": 1, "tr_later": 1, "tr_count": 2}


def texts_in(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in TEXT_ARGUMENTS:
            for argument in node.args[: TEXT_ARGUMENTS[node.func.id]]:
                if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
                    yield argument.value


def texts_under(*places):
    files = [file for place in places for file in (sorted(place.rglob("*.py")) if place.is_dir() else [place])]
    return list(dict.fromkeys(text for file in files for text in texts_in(file)))


if __name__ == "__main__":
    for text in texts_under(*map(Path, sys.argv[1:])):
        if text not in catalogue("fr"):
            print(repr(text))

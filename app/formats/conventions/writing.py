"""Writes signloom-conventions.toml, laid out to be read and edited by hand."""

import json
import os
import re
from pathlib import Path
from typing import Any

from app.document.conventions import Conventions
from app.formats.conventions.reading import FILE_KEYS, LIST_KEYS, LSF, VERSION, VERSION_KEY, read_conventions
from app.formats.eaf.etf import LSF_TEMPLATE
from app.formats.io.atomic import atomic_write
from app.formats.io.text import read_text
from app.formats.project.keeping import replacing
from resources.messages import UserError

_HEADING = "# Signloom follows these conventions for every recording in this folder and below it."


def write_conventions(conventions: Conventions, path: Path) -> list[str]:
    """A file that was written by hand may hold comments, so it is kept. Returns notes that say where."""
    with replacing(path, always=not _is_as_written(path)) as notes:
        atomic_write(path, _render(conventions, path.parent))
    return notes


def _is_as_written(path: Path) -> bool:
    try:
        return read_text(path) == _render(read_conventions(path), path.parent)
    except UserError:
        return False


def _render(conventions: Conventions, folder: Path) -> str:
    settings = {VERSION_KEY: VERSION, "language": conventions.language}
    settings |= {key: _address(file, folder) for key in FILE_KEYS if (file := getattr(conventions, key))}
    settings |= {key: getattr(conventions, key) for key in LIST_KEYS}
    blocks = [_block(_HEADING, _given(**settings))]
    for video in conventions.videos:
        blocks.append(_block("[[video]]", _given(name=video.video, participant=video.participant, part=video.part)))
    for rule in conventions.proposals:
        fields = _given(kind=rule.kind, hand=rule.hand, participant=rule.participant) | {"tier": rule.tier}
        fields |= {} if rule.value is None else {"value": rule.value}
        blocks.append(_block("[[proposal]]", fields | _given(values=rule.values)))
    return "\n".join(blocks)


def _given(**fields: Any) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value}


def _block(title: str, fields: dict[str, Any]) -> str:
    return "".join(f"{line}\n" for line in [title, *(_pair(key, value) for key, value in fields.items())])


def _pair(key: str, value: Any) -> str:
    """JSON's texts, numbers and lists are TOML's too."""
    key = key if re.fullmatch("[a-z_]+", key) else json.dumps(key, ensure_ascii=False)
    if isinstance(value, dict):
        return f"{key} = {{ {', '.join(_pair(*each) for each in value.items())} }}"
    return f"{key} = {json.dumps(value, ensure_ascii=False)}"


def _address(file: Path, folder: Path) -> str:
    """Relative, so that the corpus can move."""
    if file == LSF_TEMPLATE:
        return LSF
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()

"""Finds and reads signloom-conventions.toml."""

import difflib
import os
import re
import tomllib
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from app.document.conventions import HAND_NAMES, PARTICIPANT, PICTURE_PARTS, Conventions, ProposalRule, VideoRule
from app.document.records import storable
from app.formats.eaf.etf import LSF_TEMPLATE
from app.formats.io.text import file_error, read_text
from resources.messages import LANGUAGES, UserError, tr

FILE_NAME = "signloom-conventions.toml"
VERSION_KEY, VERSION = "signloom_conventions", 1
LSF = "LSF"  # as a template: Signloom's own, wherever it is installed
FILE_KEYS = ("template", "sign_model", "lexicon")
LIST_KEYS = ("unwanted", "left_handed", "pointing_glosses")


def find_conventions(place: Path) -> Path | None:
    """The nearest file in or above a folder, or the folder of a document or a video."""
    place = Path(os.path.abspath(place))
    return next((file for folder in (place, *place.parents) if os.path.isfile(file := folder / FILE_NAME)), None)


def conventions_for(place: Path) -> Conventions:
    """Empty ones when the corpus has no file. Raises UserError for a bad one."""
    file = find_conventions(place)
    return read_conventions(file) if file else Conventions()


def read_conventions(path: Path) -> Conventions:
    text = read_text(path).replace("\u00a0", " ")  # as French keyboards and word processors type it around "="
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise _syntax_error(path, text, error) from None
    try:
        return _conventions(table, path)
    except UserError as error:
        raise file_error(path, str(error)) from None


def check_conventions(conventions: Conventions) -> None:
    """Raises UserError for rules that contradict each other or cannot be followed."""
    seen = set()
    for rule in conventions.proposals:
        _check_pattern(rule.tier)
        if (key := (rule.kind, rule.hand, rule.participant)) in seen:
            raise UserError(tr("there are two rules for “{kind}”", kind=" ".join(filter(None, key))))
        seen.add(key)
    for video in conventions.videos:
        _check_pattern(pattern := str(video.video))
        if (PARTICIPANT in pattern) == bool(video.participant):
            text = tr("the video “{video}” needs either {placeholder} in its name or a participant")
            raise UserError(text.format(video=pattern, placeholder=PARTICIPANT))


def _syntax_error(path: Path, text: str, error: Exception) -> UserError:
    lines = text.rstrip("\n").split("\n")
    number = int(found.group(1)) if (found := re.search(r"line (\d+)", str(error))) else len(lines)
    line = lines[min(number, len(lines)) - 1].strip()
    if "\\" in line:
        cause = tr("write / instead of \\ in “{line}”", line=line[:80])
    elif re.search("overwrite|twice|redefine", str(error)):
        cause = tr("“{line}” repeats a setting", line=line[:80])
    else:
        cause = tr('“{line}” cannot be read: a setting is written name = "text", in straight quotes', line=line[:80])
    return file_error(path, cause, number)


def _conventions(table: dict[str, Any], path: Path) -> Conventions:
    version = table.get(VERSION_KEY)
    if type(version) is not int or version < 1:
        raise UserError(tr("it must start with the line {line}", line=f"{VERSION_KEY} = {VERSION}"))
    if version > VERSION:
        raise UserError(tr("it comes from a newer Signloom"))
    _check_keys(table, (VERSION_KEY, "language", *FILE_KEYS, *LIST_KEYS, "proposal", "video"))
    settings: dict[str, Any] = {key: _file(table, key, path) for key in FILE_KEYS}
    settings |= {key: _texts(table, key) for key in LIST_KEYS}
    conventions = Conventions(
        language=_choice(table, "language", LANGUAGES),
        proposals=tuple(map(_proposal_rule, _blocks(table, "proposal"))),
        videos=tuple(map(_video_rule, _blocks(table, "video"))),
        path=path,
        **settings,
    )
    check_conventions(conventions)
    return conventions


def _proposal_rule(block: dict[str, Any]) -> ProposalRule:
    _check_keys(block, ("kind", "hand", "participant", "tier", "value", "values"))
    for key in ("kind", "tier"):
        _require(block, key, "proposal")
    values = block.get("values", {})
    if not isinstance(values, dict):
        raise _wrong_form("values", '{ blink = "…" }')
    return ProposalRule(
        _text(block, "kind"),
        _text(block, "tier"),
        _choice(block, "hand", HAND_NAMES),
        _text(block, "participant"),
        _text(block, "value") if "value" in block else None,
        {variant: _text(values, variant) for variant in values},
    )


def _video_rule(block: dict[str, Any]) -> VideoRule:
    _check_keys(block, ("name", "participant", "part"))
    _require(block, "name", "video")
    name, participant = (_text_or_rank(block, key) for key in ("name", "participant"))
    return VideoRule(name, participant, _choice(block, "part", PICTURE_PARTS))


def _blocks(table: dict[str, Any], key: str) -> Iterator[dict[str, Any]]:
    blocks = table.get(key, [])
    if not isinstance(blocks, list) or not all(isinstance(block, dict) for block in blocks):
        raise UserError(tr("each rule must start with the line {line}", line=f"[[{key}]]"))
    yield from blocks


def _check_keys(table: dict[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key in known:
            continue
        if key in (*FILE_KEYS, *LIST_KEYS, "language"):
            raise UserError(tr("“{name}” must come before the first rule", name=key))
        names = ", ".join(difflib.get_close_matches(key.lower(), known, 1) or known)
        raise UserError(tr("there is no setting “{name}”; try {names}", name=key, names=names))


def _require(block: dict[str, Any], key: str, title: str) -> None:
    if key not in block or (key != "tier" and block[key] == ""):
        raise UserError(tr("a {rule} rule lacks its “{name}”", rule=f"[[{title}]]", name=key))


def _check_pattern(pattern: str) -> None:
    if re.search("[{}]", pattern.replace(PARTICIPANT, "", 1)):
        text = tr("in “{pattern}”, braces can only be those of one {placeholder}")
        raise UserError(text.format(pattern=pattern, placeholder=PARTICIPANT))


def _text(table: dict[str, Any], key: str) -> str:
    if not isinstance(text := table.get(key, ""), str):
        raise _wrong_form(key, '"…"')
    return storable(text).strip()


def _text_or_rank(table: dict[str, Any], key: str) -> str | int:
    return rank if type(rank := table.get(key)) is int and rank > 0 else _text(table, key)


def _texts(table: dict[str, Any], key: str) -> tuple[str, ...]:
    texts = table.get(key, [])
    texts = [texts] if isinstance(texts, str) else texts
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        raise _wrong_form(key, '["…", "…"]')
    return tuple(text.strip() for text in texts if text.strip())


def _choice(table: dict[str, Any], key: str, choices: Collection[str]) -> str:
    if (text := _text(table, key).lower()) not in ("", *choices):
        names = ", ".join(choices)
        raise UserError(tr("“{name}” cannot be “{value}”; try {names}", name=key, value=text, names=names))
    return text


def _file(table: dict[str, Any], key: str, path: Path) -> Path | None:
    name = _text(table, key).replace("\\", "/")
    if key == "template" and name.upper() == LSF:
        return LSF_TEMPLATE
    return Path(os.path.abspath(path.parent / name)) if name else None


def _wrong_form(key: str, form: str) -> UserError:
    return UserError(tr("“{name}” must be written {form}", name=key, form=f"{key} = {form}"))

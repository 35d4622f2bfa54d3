"""Keeps a signing space in a document.

Its tiers rule: see `tiers`. An edit goes one way: `edit_space` writes it to the document, and whoever shows the space
asks `transcription_of`. The .signloom has a copy, with what the tiers have no place for: ids, and the proposals that
operations came from.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from app.analysis.space.tiers.reading import SpaceReading, read_space
from app.analysis.space.tiers.writing import write_space
from app.document import Document
from app.document.store import Table
from resources.messages import tr
from signing_space.editing import Editor, Moment
from signing_space.operations import Space, SpaceRefused
from signing_space.transcription import Transcription

SPACE = "signing_space"
RULES = "signing_space_rules"
Result = TypeVar("Result")
_parse: Callable[[str], dict[str, Any] | None] = lru_cache(maxsize=1)(json.loads)
_last_read: WeakKeyDictionary[Document, tuple[object, SpaceReading]] = WeakKeyDictionary()
_last_built: WeakKeyDictionary[Document, Transcription] = WeakKeyDictionary()


def space_from(stored: dict[str, Any] | None) -> Space:
    return Space.from_json(stored) if stored else Space()


def reading_of(document: Document) -> SpaceReading:
    """The document's space as it stands, with what is wrong on its tiers. Not to be changed."""
    stamp, earlier = _last_read.get(document, (None, None))
    if earlier is None or stamp != (document.store.writes, document.conventions):
        earlier = read_space(document, _parse(document.store.tables[Table.DATA].get(SPACE, "null")) or {}, earlier)
        _last_read[document] = (document.store.writes, document.conventions), earlier
    return earlier


def transcription_of(document: Document) -> Transcription:
    """Only what changed since the last call is worked out again."""
    earlier, space = _last_built.get(document), load_space(document)
    if earlier is None or space != earlier.space:
        _last_built[document] = Transcription(space, earlier)
    return _last_built[document]


def load_space(document: Document) -> Space:
    return reading_of(document).space


def space_data(document: Document) -> dict[str, Any]:
    """For an analysis, in place of the .signloom's copy, which may be missing or older than the tiers."""
    try:
        space = load_space(document)
    except SpaceRefused:
        return {}
    return {SPACE: space.to_json()} if space != Space() else {}


def edit_space(document: Document, moment: Moment, label: str, change: Callable[[Editor], Result]) -> Result:
    """One undo step. Raises UserError, and changes nothing, if it is refused."""
    before = transcription_of(document)
    editor = Editor(before, moment)
    result = change(editor)
    if editor.space != before.space:
        store_space(document, editor.space, label)
    return result


def store_space(document: Document, space: Space, label: str, whole: bool = False) -> None:
    """Replace the whole space, as one undo step."""
    before = reading_of(document)
    with document.edit(label):
        document.set_data(SPACE, write_space(document, before, space, whole))


def rewrite_tiers(document: Document) -> None:
    """Put on the tiers what only the .signloom has, and the earlier values in place of those that cannot be read."""
    if (space := load_space(document)).operations:
        store_space(document, space, tr("Write the space on its tiers"), whole=True)


def stored_tiers(document: Document) -> tuple[dict[str, list[str]], set[str]]:
    """Each signer's tiers, and those that stored operations name: deleting one would bring back those deleted on it."""
    stored = document.get_data(SPACE, {})
    return stored.get("tiers", {}), set(stored.get("shown_on", {}).values())

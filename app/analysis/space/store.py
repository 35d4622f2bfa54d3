"""Keeps a signing space in a document, and shows its operations on ordinary tiers.

The operations of one sign share one annotation. That annotation rules their times: dragging it, here or in ELAN,
retimes them, and deleting it removes them. An edit goes one way: `edit_space` writes it to the document, and
whoever shows the space asks `transcription_of`.
"""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.signers.roster import signers_of
from app.document import Document
from app.document.edits.annotations import add_annotation, delete_annotations, set_value
from app.document.edits.tiers import add_tier
from app.document.store import Table
from resources.messages import tr_in, tr_later
from signing_space.editing import Editor, Moment
from signing_space.operations import Operation, Space
from signing_space.transcription import Transcription
from signing_space.wording import Wording

SPACE = "signing_space"
RULES = "signing_space_rules"
Result = TypeVar("Result")
_parse: Callable[[str], dict[str, Any] | None] = lru_cache(maxsize=1)(json.loads)
_last_read: WeakKeyDictionary[Document, Transcription] = WeakKeyDictionary()


def space_from(stored: dict[str, Any] | None, earlier: Space | None = None) -> Space:
    return Space.from_json(stored, earlier) if stored else Space()


def transcription_of(document: Document) -> Transcription:
    """The document's space as it stands. Only what changed since the last call is worked out again."""
    earlier = _last_read.get(document)
    space = _read(document, earlier.space if earlier else None)
    if earlier is None or space != earlier.space:
        _last_read[document] = Transcription(space, earlier)
    return _last_read[document]


def load_space(document: Document) -> Space:
    return transcription_of(document).space


def edit_space(document: Document, moment: Moment, label: str, change: Callable[[Editor], Result]) -> Result:
    """One undo step. Raises UserError, and changes nothing, if it is refused."""
    before = transcription_of(document)
    editor = Editor(before, moment)
    result = change(editor)
    if editor.space != before.space:
        _write(document, before.space, editor.space, label)
    return result


def store_space(document: Document, space: Space, label: str) -> None:
    """Replace the whole space, as one undo step."""
    _write(document, load_space(document), space, label)


def _stored(document: Document) -> dict[str, Any] | None:
    """As `get_data`, but not to be changed: an edit looks at it three times, and parsing is slow."""
    return _parse(document.store.tables[Table.DATA].get(SPACE, "null"))


def _read(document: Document, earlier: Space | None) -> Space:
    stored = _stored(document)
    space = space_from(stored, earlier).seating(signer.key for signer in signers_of(document))
    shown = {op.annotation for op in space.operations if op.annotation and document.has_annotation(op.annotation)}
    # Deleting a whole tier keeps its operations. A tier whose annotations remain was only renamed.
    tier_of = (stored or {}).get("shown_on", {})
    standing = {tier_of.get(annotation) for annotation in shown} | {tier.name for tier in document.tiers}
    operations = []
    for operation in space.operations:
        if operation.annotation is None:
            operations.append(operation)
        elif operation.annotation not in shown and tier_of.get(operation.annotation) not in standing:
            operations.append(replace(operation, annotation=None))
        elif operation.annotation in shown:
            annotation = document.annotation(operation.annotation)
            moved = (annotation.start, annotation.end) != (operation.start_ms, operation.end_ms)
            operations.append(
                replace(operation, start_ms=annotation.start, end_ms=annotation.end) if moved else operation
            )
    return replace(space, operations=tuple(operations))


def _write(document: Document, before: Space, space: Space, label: str) -> None:
    """An annotation's text is rewritten only if what it stands for changed."""
    wording, earlier_wording = Wording(space), Wording(before)
    reworded = wording.differences(earlier_wording)
    shown = {sign: operations for sign, operations in _signs(before).items() if operations[0].annotation}
    signs = _signs(space)
    lanes = _lanes(document, _stored(document))
    with document.edit(label):
        kept = {shown[sign][0].annotation for sign in signs if sign in shown}
        gone = {op.annotation for op in before.operations if op.annotation} - kept
        delete_annotations(document, sorted(gone))
        linked, shown_on = [], {}
        for (signer, start, end), operations in signs.items():
            earlier = shown.get((signer, start, end))
            if earlier and (annotation := earlier[0].annotation):
                is_as_before = earlier == operations and all(reworded.isdisjoint(op.entities) for op in operations)
                if not is_as_before and (text := wording.operations(operations)) != earlier_wording.operations(earlier):
                    set_value(document, annotation, text)
            else:
                tier = _free_lane(document, lanes, signer, start, end)
                annotation = add_annotation(document, tier, start, end, wording.operations(operations)).id
            shown_on[annotation] = document.annotation(annotation).tier
            linked += [replace(op, annotation=annotation) for op in operations if op.annotation != annotation]
        document.set_data(SPACE, space.changing(*linked).to_json() | {"tiers": lanes, "shown_on": shown_on})


def stored_tiers(document: Document) -> tuple[dict[str, list[str]], set[str]]:
    """Each signer's tiers, and those that stored operations name: deleting one would bring back those deleted on it."""
    stored = document.get_data(SPACE, {})
    return stored.get("tiers", {}), set(stored.get("shown_on", {}).values())


def _signs(space: Space) -> dict[tuple[str, int, int], list[Operation]]:
    signs = defaultdict(list)
    for operation in space.in_time_order():
        signs[operation.signer, operation.start_ms, operation.end_ms].append(operation)
    return signs


def _lanes(document: Document, stored: dict[str, Any] | None) -> dict[str, list[str]]:
    """Each signer's tiers, even if they were renamed. Signs that overlap need more than one."""
    lanes: dict[str, list[str]] = {}
    for signer, names in (stored or {}).get("tiers", {}).items():
        lanes[signer] = [name for name in names if document.has_tier(name)]
    for operation in (stored or {}).get("operations", ()):
        if "annotation" in operation and document.has_annotation(operation["annotation"]):
            names = lanes.setdefault(operation["signer"], [])
            if (name := document.annotation(operation["annotation"]).tier) not in names:
                names.append(name)
    return lanes


def _free_lane(document: Document, lanes: dict[str, list[str]], signer_key: str, start: int, end: int) -> str:
    names = lanes.setdefault(signer_key, [])
    for name in names:
        if document.tier(name).parent is None and not document.tier(name).between(start, end):
            return name
    signers = signers_of(document)
    participant = next((signer.name for signer in signers if signer.key == signer_key), "")
    name = stem = tr_in(conventions_in_force(document).language, tr_later("Signing space")) + (
        "" if signer_key == signers[0].key else f" ({participant or signer_key})"
    )
    number = 1
    while document.has_tier(name):
        number += 1
        name = f"{stem} {number}"
    add_tier(document, name, participant=participant)
    names.append(name)
    return name

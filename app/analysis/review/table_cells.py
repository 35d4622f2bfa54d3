"""The cells of the table view: what a tier has for one row, as a text that can be typed over."""

from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from app.document import Annotation, Constraint, Document, EditRefused
from app.document.edits.annotations import (
    add_annotation,
    add_child,
    add_symbolic,
    delete_annotation,
    set_value,
    with_value,
)
from app.document.edits.hierarchy import even_cuts, new_annotation_id
from resources.messages import tr, tr_count

SEPARATOR = "|"  # between the values of a cell that holds several annotations


class CellItem(NamedTuple):
    """An annotation of a cell, or the place of one that is still missing."""

    annotation: Annotation | None
    ancestor: Annotation  # the nearest that there is


def lineage(document: Document, row_tier: str, tier: str) -> list[str] | None:
    """The tiers from just under `row_tier` down to `tier`. None if it does not depend on it."""
    names: list[str] = []
    while tier != row_tier:
        names.insert(0, tier)
        if not document.has_tier(tier := document.tier(tier).parent or ""):
            return None
    return names


def slots_of(document: Document, row: Annotation, tier: str) -> list[CellItem]:
    """At least one. A tier that does not depend on the row's gives what mostly lies within the row, or covers it."""
    if (names := lineage(document, row.tier, tier)) is None:
        near = document.tier(tier).between(row.start, row.end)
        return [CellItem(each, row) for each in near if _has_middle_in(each, row) or _has_middle_in(row, each)] or [
            CellItem(None, row)
        ]
    slots = [CellItem(row, row)]
    for name in names:
        slots = [below for slot in slots for below in _below(document, slot, name)]
    return slots


def _has_middle_in(one: Annotation, other: Annotation) -> bool:
    return 2 * other.start <= one.start + one.end < 2 * other.end


def _below(document: Document, slot: CellItem, tier: str) -> list[CellItem]:
    if slot.annotation is None:
        return [slot]
    return [CellItem(child, slot.annotation) for child in document.children(slot.annotation.id, tier) or [None]]  # type: ignore[list-item]


def values_of(slots: list[CellItem]) -> list[str]:
    return [slot.annotation.value if slot.annotation else "" for slot in slots]


def cell_text(slots: list[CellItem]) -> str:
    return f" {SEPARATOR} ".join(values_of(slots))


def has_parts(document: Document, row: Annotation, tier: str) -> bool:
    """Whether the separator divides what is typed there, or is a character like any other."""
    slots = slots_of(document, row, tier)
    is_divisible = document.tier(tier).constraint not in (None, Constraint.SYMBOLIC_ASSOCIATION)
    is_dependent = bool(lineage(document, row.tier, tier))
    return len(slots) > 1 or (is_divisible and is_dependent and SEPARATOR not in cell_text(slots))


def set_cell(document: Document, row: Annotation, tier: str, text: str, cve_ref: str | None = None) -> None:
    """One step. What is missing is made, down from the row; an emptied annotation stays."""
    slots = slots_of(document, row, tier)
    values = [part.strip() for part in text.split(SEPARATOR)] if has_parts(document, row, tier) else [text]
    with document.edit(tr("Change value")):
        if len(values) != len(slots):
            _divide_anew(document, row, tier, slots, values)
            return
        for slot, value in zip(slots, values, strict=True):
            if annotation := slot.annotation or (_make(document, row, slot.ancestor, tier) if value else None):
                set_value(document, annotation.id, value, cve_ref if len(slots) == 1 else None)


def _make(document: Document, row: Annotation, ancestor: Annotation, tier: str) -> Annotation:
    if (names := lineage(document, ancestor.tier, tier)) is None:
        return add_annotation(document, tier, row.start, row.end)
    for name in names:
        ancestor = add_child(document, ancestor.id, name)
    return ancestor


def _divide_anew(document: Document, row: Annotation, tier: str, slots: list[CellItem], values: list[str]) -> None:
    target, old = document.tier(tier), [slot.annotation for slot in slots if slot.annotation]
    has_one_parent = bool(lineage(document, row.tier, tier)) and len({slot.ancestor.id for slot in slots}) == 1
    if values == [""]:
        for annotation in old:
            set_value(document, annotation.id, "")
    elif has_one_parent and target.constraint is Constraint.SYMBOLIC_SUBDIVISION:
        _rewrite_parts(document, _make(document, row, slots[0].ancestor, target.parent or ""), tier, old, values)
    elif has_one_parent and not old:
        parent = _make(document, row, slots[0].ancestor, target.parent or "")
        for (start, end), value in zip(pairwise(even_cuts(parent.start, parent.end, len(values))), values, strict=True):
            add_annotation(document, tier, start, end, value)
    else:
        raise EditRefused(
            tr_count(
                "This cell holds {count} annotation, with its own times: split it in the partition.",
                "This cell holds {count} annotations: give as many values, with | between them.",
                len(slots),
            )
        )


def _rewrite_parts(document: Document, parent: Annotation, tier: str, old: list[Annotation], values: list[str]) -> None:
    """The parts that keep their text keep what depends on them."""
    matcher = SequenceMatcher(None, [each.value for each in old], values, autojunk=False)
    for _, old_start, old_stop, start, stop in matcher.get_opcodes():
        kept = min(old_stop - old_start, stop - start)
        for annotation, value in zip(old[old_start:old_stop], values[start:stop], strict=False):
            set_value(document, annotation.id, value)
        for annotation in old[old_start + kept : old_stop]:
            delete_annotation(document, annotation.id)
        for position in range(start + kept, stop):
            new = with_value(document, Annotation(new_annotation_id(document), tier, 0, 0), values[position])
            add_symbolic(document, new, parent, position)

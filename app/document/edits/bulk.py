"""Edits of many annotations at once: shifting, copying and pasting, finding and replacing."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.document.document import Document
from app.document.edits.annotations import add_annotation, add_child, set_times, set_value, time_owner
from app.document.intervals import in_time_order
from app.document.patterns import SearchPattern
from app.document.records import SYMBOLIC, Annotation, Constraint
from resources.messages import tr


class Copied(NamedTuple):
    """An annotation on the clipboard, free of any document."""

    tier: str
    start: int
    end: int
    value: str
    cve_ref: str | None = None
    children: tuple["Copied", ...] = ()


def shift_annotations(document: Document, annotation_ids: Iterable[str], offset: int) -> None:
    """Move annotations with their children, all or none. A symbolic one moves the parent that times it."""
    roots = _roots(document, (time_owner(document, annotation_id).id for annotation_id in annotation_ids))
    with document.edit(tr("Shift annotations")):
        for root in reversed(roots) if offset > 0 else roots:
            set_times(document, root.id, root.start + offset, root.end + offset)


def shift_all(document: Document, offset: int, tiers: Iterable[str] | None = None, start: int | None = None) -> None:
    """Shift whole tiers, by default every independent one, or only what begins at or after `start`."""
    chosen = [document.tier(name) for name in tiers] if tiers else [tier for tier in document.tiers if not tier.parent]
    annotations = (annotation for tier in chosen for annotation in tier.annotations)
    shift_annotations(document, [item.id for item in annotations if start is None or item.start >= start], offset)


def copy_annotations(document: Document, annotation_ids: Iterable[str]) -> tuple[Copied, ...]:
    def copied(item: Annotation) -> Copied:
        children = tuple(copied(child) for child in document.children(item.id))
        return Copied(item.tier, item.start, item.end, item.value, item.cve_ref, children)

    return tuple(copied(root) for root in _roots(document, annotation_ids))


def paste_annotations(
    document: Document, clipboard: Sequence[Copied], time: int | None = None, tier: str | None = None
) -> list[Annotation]:
    """Paste, all or none, starting at `time` or at the times copied.

    `tier` receives annotations that all came from one tier. Children go to the dependent tiers of their
    names, and are left out where there is none.
    """
    if not clipboard:
        return []
    offset = 0 if time is None else time - min(item.start for item in clipboard)
    if len({item.tier for item in clipboard}) > 1:
        tier = None
    pasted = []
    with document.edit(tr("Paste annotations")):
        for item in clipboard:
            start, end = item.start + offset, item.end + offset
            target = tier or item.tier
            # In another vocabulary the id may be that of another entry, whose text ELAN would put in.
            is_at_home = document.has_tier(item.tier) and document.vocabulary_of(item.tier) is document.vocabulary_of(
                target
            )
            pasted.append(
                add_annotation(document, target, start, end, item.value, item.cve_ref if is_at_home else None).id
            )
            paste_children(document, item, document.store.annotations[pasted[-1]])
    return [document.store.annotations[each] for each in pasted if each in document.store.annotations]


def find_annotations(
    document: Document, text: str, tiers: Iterable[str] | None = None, *, regex: bool = True, match_case: bool = False
) -> list[Annotation]:
    """The annotations whose value holds a match, by start."""
    pattern = SearchPattern(text, regex=regex, match_case=match_case)
    chosen = document.tiers if tiers is None else [document.tier(name) for name in tiers]
    found = (item for tier in chosen for item in tier.annotations if pattern.is_in(item.value))
    return sorted(found, key=in_time_order)


def replace_values(
    document: Document,
    text: str,
    replacement: str,
    tiers: Iterable[str] | None = None,
    *,
    regex: bool = True,
    match_case: bool = False,
    only: Iterable[str] | None = None,
) -> int:
    """Replace every match, in the annotations `only` if given. Returns how many annotations changed."""
    pattern = SearchPattern(text, regex=regex, match_case=match_case)
    if only is None:
        found = find_annotations(document, text, tiers, regex=regex, match_case=match_case)
    else:
        found = [document.annotation(annotation_id) for annotation_id in only]
    changed = 0
    with document.edit(tr("Replace values")):
        for annotation in found:
            if (new := pattern.replaced(annotation.value, replacement)) != annotation.value:
                set_value(document, annotation.id, new)
                changed += 1
    return changed


def _roots(document: Document, annotation_ids: Iterable[str]) -> list[Annotation]:
    """Those of the annotations that do not depend on another of them, by start."""
    chosen = set(annotation_ids)

    def is_root(annotation: Annotation) -> bool:
        parent = document.store.annotations.get(annotation.parent or "")
        return parent is None or (parent.id not in chosen and is_root(parent))

    return sorted(filter(is_root, map(document.annotation, chosen)), key=in_time_order)


def paste_children(document: Document, item: Copied, parent: Annotation) -> None:
    offset = parent.start - item.start
    pasted = []
    for child in item.children:
        if not document.has_tier(child.tier) or document.store.tiers[child.tier].parent != parent.tier:
            continue
        constraint = document.store.tiers[child.tier].constraint
        if constraint in SYMBOLIC:
            new = add_child(document, parent.id, child.tier, child.value, child.cve_ref)
        else:
            start, end = child.start + offset, child.end + offset
            if constraint is Constraint.INCLUDED_IN:
                end = min(end, parent.end)
            new = add_annotation(document, child.tier, start, end, child.value, child.cve_ref)
        pasted.append((child, new.id))
    for child, new_id in pasted:
        if new_id in document.store.annotations:
            paste_children(document, child, document.store.annotations[new_id])

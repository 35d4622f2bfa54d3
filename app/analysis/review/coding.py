"""Giving a vocabulary's entry to what is selected, as its key does."""

from app.analysis.review import items
from app.analysis.review.cursor import Cursor
from app.document import Annotation, EditRefused, Term
from app.document.edits.annotations import add_annotation, add_child
from app.document.entry_styles import styled_entries
from resources.messages import tr


def term_for_key(cursor: Cursor, key: str) -> Term | None:
    """In the vocabulary of the active tier."""
    tier = cursor.active_tier
    entries = styled_entries(cursor.document, tier) if tier and cursor.document.has_tier(tier) else []
    return next((terms[0] for terms, style in entries if style.key == key), None)


def give_term(cursor: Cursor, term: Term) -> None:
    """On the active tier, to the first that there is of: its selected items, the children of selected parents, the
    selected stretch, the item at the playhead. An annotation is made where there is none. A proposal stays pending.
    """
    document, tier = cursor.document, cursor.document.tier(cursor.require_active_tier())
    selected = cursor.selected_items()
    targets = [item for item in selected if item.tier == tier.name]
    parents = [item for item in selected if item.tier == tier.parent and isinstance(item, Annotation)]
    made = None
    with document.edit(tr("Change value")):
        if not targets and parents:
            for parent in parents:
                targets += document.children(parent.id, tier.name) or [add_child(document, parent.id, tier.name)]
        elif not targets and cursor.range:
            start, end = cursor.range
            there = items.items_between(document, tier.name, start, end)
            targets = [item for item in there if (item.start, item.end) == (start, end) or tier.is_symbolic]
            targets = targets or [made := add_annotation(document, tier.name, start, end)]
        elif not targets:
            targets = items.items_between(document, tier.name, cursor.playhead, cursor.playhead + 1)[:1]
        if not targets:
            raise EditRefused(tr("Select an annotation, or a stretch of time, to give it “{value}”.", value=term.value))
        for item in targets:
            items.set_value(document, item, term.value, term.id)
    if made:
        cursor.select_item(document.annotation(made.id))

"""How a document is shown, as separate settings, so that those changed in ELAN and here can be told apart."""

from collections.abc import Mapping
from typing import Any

from app.document.document import Document, to_json
from app.document.entry_styles import ENTRY_STYLES, EntryStyle, entry_styles
from app.document.store import Table
from app.document.tier_order import listed_tiers

Setting = tuple[str, ...]
"""("order",), ("hidden", tier), ("colour", tier), or ("entry", vocabulary, id, field of EntryStyle)."""

Layout = dict[Setting, Any]
"""Only what is set: a tier that is shown, or has no colour of its own, is not in it."""

ORDER: Setting = ("order",)


def layout_of(document: Document) -> Layout:
    layout: Layout = {ORDER: [tier.name for tier in listed_tiers(document) if tier.spec.position is not None]}
    for tier in document.tiers:
        layout |= {("hidden", tier.name): tier.hidden, ("colour", tier.name): tier.colour}
    for name in document.store.vocabularies:
        for entry_id, style in entry_styles(document, name).items():
            layout |= {("entry", name, entry_id, field): value for field, value in style._asdict().items()}
    return {setting: value for setting, value in layout.items() if value}


def changes(old: Mapping[Setting, Any], new: Mapping[Setting, Any]) -> Layout:
    """The new value of each setting that differs; None for one that was removed."""
    return {setting: new.get(setting) for setting in {**old, **new} if old.get(setting) != new.get(setting)}


def load_layout(document: Document, layout: Layout) -> None:
    """For a document that is being opened: this is no edit."""
    positions = {name: position for position, name in enumerate(layout.get(ORDER) or ())}
    specs = {
        tier.name: tier.spec._replace(
            position=positions.get(tier.name),
            hidden=bool(layout.get(("hidden", tier.name))),
            colour=layout.get(("colour", tier.name)),
        )
        for tier in document.tiers
    }
    styles: dict[str, dict[str, dict[str, Any]]] = {}
    for setting, value in layout.items():
        if setting[0] == "entry" and value:
            _, vocabulary, entry_id, field = setting
            styles.setdefault(vocabulary, {}).setdefault(entry_id, EntryStyle()._asdict())[field] = value
    document.store.load(Table.TIER, specs.items())
    document.store.load(Table.DATA, [(ENTRY_STYLES, to_json(styles) if styles else None)])

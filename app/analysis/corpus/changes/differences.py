"""What an edit changed in a document: as writes, which can be taken back, and in words, for a preview."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from app.document import Document, Vocabulary
from app.document.store import Table, Write
from resources.messages import tr

Snapshot = dict[Table, dict[str, Any]]
ITEM_TABLES = (Table.ANNOTATION, Table.PROPOSAL)


class Difference(NamedTuple):
    """One line of a preview. None stands for what is not there."""

    place: str  # a tier, or what kind of thing changes
    before: str | None
    after: str | None
    start: int | None = None
    item: tuple[Table, str] | None = None  # the annotation or proposal, when only its value changes


def snapshot(document: Document) -> Snapshot:
    return {table: dict(rows) for table, rows in document.store.tables.items()}


def writes_since(before: Snapshot, document: Document) -> list[Write]:
    return [
        Write(table, key, old, new)
        for table, rows in document.store.tables.items()
        for key in before[table] | rows
        if (old := before[table].get(key)) is not (new := rows.get(key)) and old != new
    ]


def changes_value_only(write: Write) -> bool:
    table, _, old, new = write
    if table not in ITEM_TABLES or old is None or new is None:
        return False
    return (old.tier, old.start, old.end) == (new.tier, new.start, new.end)


def described(writes: list[Write]) -> list[Difference]:
    """The structure first, then annotations and proposals by time."""
    differences = [difference for write in writes for difference in _lines(write)]
    return sorted(differences, key=lambda each: -1 if each.start is None else each.start)


def _lines(write: Write) -> Iterator[Difference]:
    table, key, old, new = write
    if table in ITEM_TABLES:
        either, is_value = new or old, changes_value_only(write)
        place = either.tier if table is Table.ANNOTATION else f"{either.tier} ({tr('proposal')})"
        if not is_value or old.value != new.value:
            yield Difference(
                place, old and old.value, new and new.value, either.start, (table, key) if is_value else None
            )
    elif table is Table.VOCABULARY and old and new:
        yield from _entry_lines(old, new)
    elif table is Table.VOCABULARY:
        yield Difference(tr("Vocabulary"), old and key, new and key)
    elif table in (Table.TIER, Table.TYPE):
        before, after = (each and _outline(table, each) for each in (old, new))
        if before != after:
            yield Difference(tr("Tier") if table is Table.TIER else tr("Tier type"), before, after)


def _outline(table: Table, record: Any) -> str | None:
    if table is Table.TIER and record.provisional:
        return None
    if table is Table.TIER:
        return f"{record.parent} › {record.name}" if record.parent else record.name
    return f"{record.name} ({record.vocabulary})" if record.vocabulary else record.name


def _entry_lines(old: Vocabulary, new: Vocabulary) -> Iterator[Difference]:
    place = tr("Entry of “{vocabulary}”", vocabulary=new.name)
    before, after = ({(term.id, term.language): term for term in each.identified.terms} for each in (old, new))
    for key in before | after:
        was, now = before.get(key), after.get(key)
        if was and now and was.value == now.value:
            if was.description != now.description:
                yield Difference(place, f"{was.value} ({was.description})", f"{now.value} ({now.description})")
        else:
            yield Difference(place, was.value if was else None, now.value if now else None)
    if old.url != new.url:
        yield Difference(tr("Vocabulary"), old.url or old.name, new.url or new.name)

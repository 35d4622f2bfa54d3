"""Atomic edits, undo and redo, and notices of change."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from app.document.records import Change
from app.document.store import Store, Table, Write

Reconcile = Callable[[Change, set[str]], None]
"""Settles an undo or redo, given the proposals that it restored, with what was changed outside the history."""


@dataclass(eq=False)
class _UndoStep:
    label: str
    writes: list[Write]


class History:
    """Every write to the store goes through here, so that it can be journalled, announced and taken back."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.revision = 0  # rises with every change, undo included
        self.journal: Callable[[str, Sequence[Write]], None] | None = None  # told before the subscribers
        self._subscribers: list[Callable[[Change], None]] = []
        self._done: list[_UndoStep] = []
        self._undone: list[_UndoStep] = []
        self._saved_step: _UndoStep | None = None
        self._changed_outside_history = False
        self._writes: list[Write] | None = None  # of the edit under way
        self._change = Change()

    def subscribe(self, callback: Callable[[Change], None]) -> Callable[[], None]:
        """Call back after each change. Returns the function that unsubscribes."""
        self._subscribers.append(callback)
        return lambda: self.unsubscribe(callback)

    def unsubscribe(self, callback: Callable[[Change], None]) -> None:
        if callback in self._subscribers:
            self._subscribers.remove(callback)

    @property
    def modified(self) -> bool:
        return self._changed_outside_history or self._saved_step is not (self._done[-1] if self._done else None)

    def mark_saved(self) -> None:
        self._saved_step = self._done[-1] if self._done else None
        self._changed_outside_history = False

    @property
    def can_undo(self) -> bool:
        return bool(self._done)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def undo_label(self) -> str:
        return self._done[-1].label if self._done else ""

    @property
    def redo_label(self) -> str:
        return self._undone[-1].label if self._undone else ""

    def clear(self) -> None:
        self._changed_outside_history = self.modified
        self._done, self._undone, self._saved_step = [], [], None

    @contextmanager
    def edit(self, label: str, *, undoable: bool = True) -> Iterator[None]:
        with self._transaction(Change(label, "edit" if undoable else "automatic")):
            yield

    def undo(self, reconcile: Reconcile) -> bool:
        if not self._done or self._writes is not None:
            return False
        self._undone.append(step := self._done.pop())
        self._travel(Change(step.label, "undo"), [write.inverse() for write in reversed(step.writes)], reconcile)
        return True

    def redo(self, reconcile: Reconcile) -> bool:
        if not self._undone or self._writes is not None:
            return False
        self._done.append(step := self._undone.pop())
        self._travel(Change(step.label, "redo"), step.writes, reconcile)
        return True

    def replay(self, writes: Iterable[Write]) -> None:
        """Apply writes read from a journal, outside the history."""
        with self._transaction(Change("", "recovery")):
            for write in writes:
                self._replay_write(write)

    def _travel(self, change: Change, writes: list[Write], reconcile: Reconcile) -> None:
        with self._transaction(change):
            absent = {
                key for table, key, _, _ in writes if table is Table.PROPOSAL and key not in self._store.proposals
            }
            for write in writes:
                self._replay_write(write)
            reconcile(change, absent & self._store.proposals.keys())

    def _replay_write(self, write: Write) -> None:
        if write.table is Table.RENAME:
            self.write(write)
        else:
            self.put(write.table, write.key, write.new)

    def put(self, table: Table, key: str, value: Any) -> None:
        old = self._store.tables[table].get(key)
        if old != value:
            self.write(Write(table, key, old, value))

    def write(self, write: Write) -> None:
        assert self._writes is not None, "writes belong inside an edit"
        self._store.apply(write, self._change)
        self._writes.append(write)

    @contextmanager
    def _transaction(self, change: Change) -> Iterator[None]:
        outermost = self._writes is None
        if self._writes is None:
            self._writes, self._change = [], change
        writes, mark = self._writes, len(self._writes)
        try:
            yield
        except BaseException:
            while len(writes) > mark:
                self._store.apply(writes.pop().inverse(), Change())
            raise
        finally:
            if outermost:
                self._writes = None
        if outermost and (writes or change.cause in ("undo", "redo")):
            self._commit(change, writes)

    def _commit(self, change: Change, writes: list[Write]) -> None:
        if change.cause == "edit":
            self._done.append(_UndoStep(change.label, writes))
            self._undone.clear()
        elif change.cause in ("automatic", "recovery"):
            self._changed_outside_history = True
        self.revision += 1
        if self.journal and change.cause != "recovery":
            self.journal(change.label if change.cause != "automatic" else "", writes)
        for callback in list(self._subscribers):
            callback(change)

"""The document: everything that a person edits. Only one thread may use it."""

import json
from collections.abc import Iterable
from typing import Any

from app.document.records import EditRefused, Media
from app.document.review import Review
from app.document.state import Table, Write
from resources.messages import tr

_FILL_ORDER = [Table.TIER, *(table for table in Table if table is not Table.TIER)]


def to_json(value: Any) -> str:
    """Compact JSON, in which numpy's numbers and arrays become plain ones."""
    return json.dumps(value, separators=(",", ":"), default=_plain)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be stored as JSON")


class Document(Review):
    """Its methods come from one class a job: annotations, cutting, bulk, structure, proposals and review."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []  # what was odd in the file that it was read from
        self.file_remainder: Any = None  # what the file holds and Signloom does not edit, for its writer

    def become(self, other: "Document") -> None:
        """Take another document's content, as one change that clears the history. Subscribers stay."""
        filled = [Write(table, key, None, value) for table in _FILL_ORDER for key, value in other.tables[table].items()]
        emptied = [
            Write(table, key, None, None)
            for table in reversed(_FILL_ORDER)
            for key in self.tables[table].keys() - other.tables[table].keys()
        ]
        self.file_remainder = other.file_remainder
        self.last_annotation_number = max(self.last_annotation_number, other.last_annotation_number)
        self.clear_history()
        self.replay(filled + emptied)

    @property
    def annotation_count(self) -> int:
        return len(self._annotations)

    @property
    def end(self) -> int:
        """When the last annotation or proposal ends."""
        ends = [tier.index.end for tier in self.tiers] + [index.end for index in self._proposal_index.values()]
        return max(ends, default=0)

    @property
    def media(self) -> tuple[Media, ...]:
        return self.tables[Table.LINKS].get("media", ())

    def set_media(self, media: Iterable[Media]) -> None:
        with self.edit(tr("Change media")):
            self._put(Table.LINKS, "media", tuple(media) or None)

    def add_media(self, medium: Media) -> None:
        if any(other.url == medium.url for other in self.media):
            raise EditRefused(tr("This file is already linked to the document."))
        self.set_media([*self.media, medium])

    def remove_media(self, index: int) -> None:
        self.set_media(medium for position, medium in enumerate(self.media) if position != index)

    def replace_media(self, index: int, medium: Media) -> None:
        self.set_media(medium if position == index else old for position, old in enumerate(self.media))

    def set_time_origin(self, index: int, origin: float) -> None:
        if round(origin) != self.media[index].origin:
            with self.edit(tr("Change media offset")):
                self.replace_media(index, self.media[index]._replace(time_origin=round(origin) or None))

    @property
    def linked_files(self) -> tuple[Media, ...]:
        """Secondary files, such as curves. ASSOCIATED_WITH is among their `attributes`."""
        return self.tables[Table.LINKS].get("files", ())

    def set_linked_files(self, files: Iterable[Media]) -> None:
        with self.edit(tr("Change linked files")):
            self._put(Table.LINKS, "files", tuple(files) or None)

    def link_file(self, file: Media) -> None:
        """Link a file, in place of an earlier link to the same address."""

        def is_same(other: Media) -> bool:
            return other.url == file.url or (file.relative_url is not None and other.relative_url == file.relative_url)

        files = [file if is_same(other) else other for other in self.linked_files]
        self.set_linked_files(dict.fromkeys([*files, file]))

    def get_data(self, key: str, default: Any = None) -> Any:
        """A fresh copy of a value kept in the .signloom."""
        text = self.tables[Table.DATA].get(key)
        return default if text is None else json.loads(text)

    def set_data(self, key: str, value: Any, label: str | None = None, *, undoable: bool = True) -> None:
        """Keep a JSON value in the .signloom; None removes it."""
        with self.edit(label or tr("Change settings"), undoable=undoable):
            self._put(Table.DATA, key, None if value is None else to_json(value))

    def data_keys(self, prefix: str = "") -> list[str]:
        return sorted(key for key in self.tables[Table.DATA] if key.startswith(prefix))

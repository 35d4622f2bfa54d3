"""What an .eaf holds beside the document's own tables, kept from reading to writing."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from app.document.layout import Layout
from app.document.records import Attributes, Edge
from app.document.store import Table
from app.formats.io.xml_input import Element

LINK_ELEMENTS = {
    "media": ("MEDIA_DESCRIPTOR", "MEDIA_URL", "RELATIVE_MEDIA_URL"),
    "files": ("LINKED_FILE_DESCRIPTOR", "LINK_URL", "RELATIVE_LINK_URL"),
}
"""For each kind of link: its tag, and the attributes of its address and relative address."""

DECLARATION_IDS = {
    "LANGUAGE": "LANG_ID",
    "LOCALE": "LANGUAGE_CODE",
    "LEXICON_REF": "LEX_REF_ID",
    "EXTERNAL_REF": "EXT_REF_ID",
}
"""For each kind of declaration: its tag, and the attribute of its id."""

LAST_ID_PROPERTY = "lastUsedAnnotationId"


class Slot(NamedTuple):
    id: str
    attributes: Attributes  # exactly as they were read


@dataclass
class Remainder:
    skeleton: Element  # the file without its tiers and time slots
    path: Path | None = None
    slots: list[Slot] = field(default_factory=list)  # in the file's order
    edges: dict[str, Edge] = field(default_factory=dict)  # by slot id, as the annotations saw them when read
    slot_times: dict[str, int] = field(default_factory=dict)  # of the aligned slots
    positions: dict[str, int] = field(default_factory=dict)  # of the annotations in the file, by id
    as_read: dict[Table, dict[str, Any]] = field(default_factory=dict)  # types, vocabularies and links
    tier_ids: dict[str, str] = field(default_factory=dict)  # what the file calls tiers that needed a unique name
    entry_values: dict[str, str] = field(default_factory=dict)  # of the annotations with an EXT_REF, by id
    agreed_layout: Layout | None = None  # what the .pfsx said when it was last read or written; None: it never was
    has_cve_refs: bool = False
    last_annotation_number: int = 0

    @property
    def version(self) -> str:
        return self.skeleton.get("FORMAT") or self.skeleton.get("VERSION") or "3.0"

    @property
    def is_multilingual(self) -> bool:
        """Whether the file is EAF 2.8 or later, which brought languages and the ids of vocabulary entries."""
        return self.version >= "2.8"

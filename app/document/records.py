"""The immutable values that a document is made of. An edit replaces a value; it never changes one in place."""

import re
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from resources.messages import UserError

Attributes = tuple[tuple[str, str], ...]
"""XML attributes that Signloom does not interpret, kept to be written back."""

MAX_TIME = 2**32 - 1  # the largest time that the EAF schema allows

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    """The text without the control characters that no XML file can hold."""
    return _NOT_XML.sub("", text)


class EditRefused(UserError):
    """The edit would break a rule of the document, which is left as it was."""


class Constraint(StrEnum):
    TIME_SUBDIVISION = "Time_Subdivision"
    INCLUDED_IN = "Included_In"
    SYMBOLIC_SUBDIVISION = "Symbolic_Subdivision"
    SYMBOLIC_ASSOCIATION = "Symbolic_Association"


SYMBOLIC = (Constraint.SYMBOLIC_SUBDIVISION, Constraint.SYMBOLIC_ASSOCIATION)


class Edge(NamedTuple):
    """One end of an annotation. Ends with the same slot and time are one time slot in the file."""

    time: int
    slot: str | None
    aligned: bool = True


class Annotation(NamedTuple):
    id: str
    tier: str
    start: int  # always set: interpolated when unaligned, taken from the parent when symbolic
    end: int  # excluded
    value: str = ""
    parent: str | None = None  # the id of the annotation that this one depends on
    cve_ref: str | None = None
    previous: str | None = None  # in a symbolic subdivision
    start_slot: str | None = None  # None when symbolic
    end_slot: str | None = None
    start_aligned: bool = True
    end_aligned: bool = True
    attributes: Attributes = ()
    foreign_xml: str | None = None  # its content, when that is anything but one plain value

    @property
    def start_edge(self) -> Edge:
        return Edge(self.start, self.start_slot, self.start_aligned)

    @property
    def end_edge(self) -> Edge:
        return Edge(self.end, self.end_slot, self.end_aligned)

    def with_edges(self, start: Edge, end: Edge) -> "Annotation":
        return self._replace(
            start=start.time,
            start_slot=start.slot,
            start_aligned=start.aligned,
            end=end.time,
            end_slot=end.slot,
            end_aligned=end.aligned,
        )


class TierSpec(NamedTuple):
    name: str
    linguistic_type: str
    rank: float = 0.0  # the .eaf lists tiers by rising rank
    parent: str | None = None
    participant: str | None = None
    annotator: str | None = None
    language: str | None = None
    colour: str | None = None  # colour and hidden are kept in the .signloom and the .pfsx
    hidden: bool = False
    attributes: Attributes = ()
    foreign_xml: str = ""  # comments and unknown elements
    found_constraint: Constraint | None = None  # what its annotations follow, in a file whose type says otherwise
    position: int | None = None  # on screen, where ELAN's .pfsx orders the tiers otherwise than the .eaf
    provisional: bool = False  # made for proposals, and kept in the .signloom alone until a person uses it


class LinguisticType(NamedTuple):
    name: str
    constraint: Constraint | None = None
    vocabulary: str | None = None
    attributes: Attributes = ()


class Declaration(NamedTuple):
    """What tiers, types and vocabularies name by an id: a language, a locale, a lexicon, an external reference."""

    tag: str  # in the .eaf
    attributes: Attributes = ()  # without the id


class Media(NamedTuple):
    """A media descriptor. The medium's own time is the document's time plus `origin`."""

    url: str
    relative_url: str | None = None
    mime_type: str = "unknown"
    time_origin: int | None = None
    attributes: Attributes = ()

    @property
    def origin(self) -> int:
        return self.time_origin or 0


class Status(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REJECTED = "rejected"


@dataclass(frozen=True)
class Origin:
    detector: str = ""
    version: str = ""
    settings: dict[str, Any] = field(default_factory=dict)  # JSON
    seed: int | None = None


@dataclass(frozen=True, kw_only=True, slots=True)
class Proposal:
    id: str = ""  # given by the document
    source: str = ""  # a stable key of the detector's output, such as "1/signs/sign/right"
    tier: str
    start: int
    end: int
    value: str = ""
    kind: str = "sign"
    confidence: float = 1.0
    status: Status = Status.PENDING
    origin: Origin = field(default_factory=Origin)
    details: dict[str, Any] = field(default_factory=dict)  # JSON
    annotation_id: str | None = None  # once accepted; the annotation may have been deleted since
    edited: bool = False  # by a person
    original_start: int = 0  # as the detector proposed them; set by the document
    original_end: int = 0
    original_value: str = ""

    @property
    def is_untouched(self) -> bool:
        return self.status is Status.PENDING and not self.edited


@dataclass
class Change:
    """What one edit, undo, redo or delivery of proposals changed."""

    label: str = ""
    cause: str = "edit"  # or "undo", "redo", "automatic" (outside the history), "recovery"
    tiers: set[str] = field(default_factory=set)  # whose annotations or proposals changed
    annotations: set[str] = field(default_factory=set)  # ids added, changed or removed
    proposals: set[str] = field(default_factory=set)
    keys: set[str] = field(default_factory=set)  # of get_data
    structure: bool = False  # tiers, their order or attributes, types or vocabularies
    media: bool = False  # media or linked files
    renamed: dict[str, str] = field(default_factory=dict)  # new tier name by old

"""Saying what is odd in a document that was opened all the same."""

import re
from collections.abc import Iterator
from itertools import pairwise

from app.document import Constraint, Document, Tier
from app.document.edits.hierarchy import is_chain
from app.formats.io.xml_input import Element
from resources.messages import tr, tr_later

_DATE_AND_TIME = re.compile(r"-?\d{4,}-\d\d-\d\dT\d\d:\d\d:\d\d")
_XML_ID = re.compile(r"[^\W\d][\w.\-]*")

NEGATIVE = tr_later("Annotations with a negative time: {count}, first on “{tier}”.")
BACKWARDS = tr_later("Annotations that do not end after they start: {count}, first on “{tier}”.")
OVERLAPPING = tr_later("Annotations that overlap another on their tier: {count}, first on “{tier}”.")
OUTSIDE = tr_later("Annotations that are not within a parent: {count}, first on “{tier}”.")
GAPS = tr_later("Time subdivisions that do not fill their parent: {count}, first on “{tier}”.")
BAD_IDS = tr_later("Annotations whose id is not a valid XML name: {count}, first on “{tier}”.")
REPEATED_IDS = tr_later("Annotations whose id is missing or already used: {count}, first on “{tier}”.")
WRONG_KIND = tr_later("Annotations of another kind than their tier’s type declares: {count}, first on “{tier}”.")
NO_SLOT = tr_later("Annotations that refer to a missing time slot: {count}, first on “{tier}”.")
NESTED = tr_later("ANNOTATION elements nested in another: {count}, first on “{tier}”.")
FOREIGN = tr_later("Annotations that hold something other than one value: {count}, first on “{tier}”.")
OFF_PARENT = tr_later(
    "Annotations that refer to one outside their parent tier: {count}, first on “{tier}”. ELAN drops them."
)
MISSPELT = tr_later(
    "Annotations spelt otherwise than their vocabulary entry: {count}, first on “{tier}”. ELAN may respell them."
)


class Oddities:
    """Counts of each kind, so that a file with a thousand overlaps gets one line."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[int, str]] = {}

    def note(self, kind: str, tier: str, count: int = 1) -> None:
        if count:
            earlier, first_tier = self._found.get(kind, (0, tier))
            self._found[kind] = (earlier + count, first_tier)

    def inspect(self, document: Document) -> None:
        for tier in document.tiers:
            timed = [item for item in tier.annotations if item.start_slot is not None]
            self.note(NEGATIVE, tier.name, sum(item.start < 0 for item in timed))
            aligned = [item for item in timed if item.start_aligned and item.end_aligned]
            self.note(BACKWARDS, tier.name, sum(item.end <= item.start for item in aligned))
            self.note(OVERLAPPING, tier.name, sum(second.start < first.end for first, second in pairwise(timed)))
            self.note(BAD_IDS, tier.name, sum(not _XML_ID.fullmatch(item.id) for item in tier.annotations))
            self._inspect_references(document, tier)
            if tier.parent is not None:
                self._inspect_dependent(document, tier)

    def _inspect_references(self, document: Document, tier: Tier) -> None:
        parents = (document.annotation(item.parent) for item in tier.annotations if item.parent)
        self.note(OFF_PARENT, tier.name, sum(parent.tier != tier.parent for parent in parents))
        vocabulary = document.vocabulary_of(tier.name)
        for item in tier.annotations if vocabulary and not vocabulary.url else ():
            if vocabulary and item.cve_ref in vocabulary.entries:
                term = vocabulary.find(item.value, prefer_id=item.cve_ref)
                is_blank = not item.value and not all(each.value for each in vocabulary.entries[item.cve_ref])
                self.note(MISSPELT, tier.name, not is_blank and (term is None or term.id != item.cve_ref))

    def _inspect_dependent(self, document: Document, tier: Tier) -> None:
        for item in tier.annotations:
            parent = document.annotation(item.parent) if item.parent else None
            if parent is None or item.start < parent.start or item.end > parent.end:
                self.note(OUTSIDE, tier.name)
        if tier.constraint is Constraint.TIME_SUBDIVISION:
            parents = map(document.annotation, {item.parent for item in tier.annotations if item.parent})
            self.note(
                GAPS, tier.name, sum(not is_chain(each, document.children(each.id, tier.name)) for each in parents)
            )

    def messages(self) -> list[str]:
        return [tr(kind, count=count, tier=tier) for kind, (count, tier) in self._found.items()]


def header_oddities(root: Element) -> Iterator[str]:
    if not _DATE_AND_TIME.match(date := root.get("DATE", "")):
        yield tr("The document’s date, “{date}”, is not a date with a time.", date=date)
    version = root.get("FORMAT") or root.get("VERSION") or "?"
    if not re.fullmatch(r"2\.[0-8]|3\.0", version):
        yield tr("EAF version {version} is unknown; what Signloom does not understand is kept.", version=version)
    header = root.find("HEADER")
    units = "milliseconds" if header is None else header.get("TIME_UNITS", "milliseconds")
    if units != "milliseconds":
        yield tr("The file gives its times in “{units}”; they are read as milliseconds.", units=units)

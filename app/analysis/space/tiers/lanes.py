"""The space's families of tiers. Signs that overlap, and each signer, need a family of their own: a lane.

A lane is a tier of signs, its subdivision into operations, and a tier under that for each field of an operation.
They are recognised by their types, so that they can be renamed.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from app.analysis.space.tiers.words import OPERATIONS, TYPES
from app.document import Constraint, Document, Vocabulary
from app.document.edits.tiers import add_tier, set_linguistic_type
from app.document.edits.vocabularies import set_vocabulary
from resources.messages import tr_in, tr_later


class Field(StrEnum):
    """Each is the name of a tier type in the .eaf, and of its vocabulary if it has one."""

    OPERATION = "signloom-space-operation"
    REFERENT = "signloom-space-referent"
    TYPE = "signloom-space-type"
    LOCUS = "signloom-space-locus"
    TARGET = "signloom-space-target"
    FUNCTION = "signloom-space-function"


DETAILS = tuple(each for each in Field if each is not Field.OPERATION)
_ALWAYS = (Field.OPERATION, Field.REFERENT, Field.TYPE, Field.LOCUS)
_TITLES = {
    Field.OPERATION: tr_later("operation"),
    Field.REFERENT: tr_later("referent"),
    Field.TYPE: tr_later("type"),
    Field.LOCUS: tr_later("locus"),
    Field.TARGET: tr_later("linked to"),
    Field.FUNCTION: tr_later("function"),
}
_FIELDS = {each.value: each for each in Field}


@dataclass
class Lane:
    signs: str
    tiers: dict[Field, str] = field(default_factory=dict)


def find_lanes(document: Document) -> dict[str, Lane]:
    """By their tiers of signs."""
    typed = [
        (_FIELDS[tier.spec.linguistic_type], tier) for tier in document.tiers if tier.spec.linguistic_type in _FIELDS
    ]
    lanes: dict[str, Lane] = {}
    for kind, tier in typed:
        if kind is Field.OPERATION and tier.parent and document.has_tier(tier.parent) and tier.parent not in lanes:
            below = {each: child.name for each, child in reversed(typed) if child.parent == tier.name}
            lanes[tier.parent] = Lane(tier.parent, below | {kind: tier.name})
    return lanes


def complete_lane(document: Document, lane: Lane, language: str, *more: Field) -> None:
    """Add the usual tiers that it lacks, and these."""
    for kind in (*_ALWAYS, *more):
        if kind not in lane.tiers:
            _declare(document, kind, language)
            name = free_tier_name(document, f"{lane.signs} – {tr_in(language, _TITLES[kind])}")
            parent = lane.signs if kind is Field.OPERATION else lane.tiers[Field.OPERATION]
            lane.tiers[kind] = add_tier(document, name, parent, linguistic_type=kind.value).name


def free_tier_name(document: Document, stem: str) -> str:
    name = stem = " ".join(stem.split())
    number = 1
    while document.has_tier(name):
        number += 1
        name = f"{stem} {number}"
    return name


def _declare(document: Document, kind: Field, language: str) -> None:
    if kind.value in document.store.types:
        return
    terms = {Field.OPERATION: OPERATIONS.terms(language), Field.TYPE: TYPES.terms(language)}.get(kind)
    if terms and document.vocabulary(kind.value) is None:
        set_vocabulary(document, Vocabulary(kind.value, terms))
    constraint = Constraint.SYMBOLIC_SUBDIVISION if kind is Field.OPERATION else Constraint.SYMBOLIC_ASSOCIATION
    set_linguistic_type(document, kind.value, constraint, kind.value if terms else None)

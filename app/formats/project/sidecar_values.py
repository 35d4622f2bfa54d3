"""A document's values as plain JSON, the form in which the .signloom keeps them. Fields go by name."""

from dataclasses import fields
from typing import Any

from app.document import Annotation, Constraint, LinguisticType, Media, Origin, Proposal, Status, Term, Vocabulary
from app.document.records import Declaration, TierSpec
from app.document.store import Table

MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError, RecursionError)
"""What decoding raises when the JSON is not what was written."""

_PROPOSAL_FIELDS = tuple(field.name for field in fields(Proposal))
_PROPOSAL_TEXTS = ("id", "source", "tier", "value", "kind", "original_value")
_PROPOSAL_TIMES = ("start", "end", "original_start", "original_end")
_RECORDS: dict[Table, Any] = {
    Table.ANNOTATION: Annotation,
    Table.TIER: TierSpec,
    Table.TYPE: LinguisticType,
    Table.DECLARATION: Declaration,
}


def encode(table: Table, value: Any) -> Any:
    if value is None:
        return None
    if table in _RECORDS:
        return _record_fields(value)
    if table is Table.LINKS:
        return [_record_fields(link) for link in value]
    if table is Table.VOCABULARY:
        terms = [_record_fields(term) for term in value.terms]
        return {"name": value.name, "terms": terms, "url": value.url, "descriptions": value.descriptions}
    if table is Table.PROPOSAL:
        return {name: getattr(value, name) for name in _PROPOSAL_FIELDS} | {"origin": vars(value.origin)}
    return value


def decode(table: Table, plain: Any) -> Any:
    if plain is None:
        return None
    if table in _RECORDS:
        return _record(_RECORDS[table], plain)
    if table is Table.LINKS:
        return tuple(_record(Media, link) for link in plain)
    if table is Table.VOCABULARY:
        return _vocabulary(plain)
    if table is Table.PROPOSAL:
        return _proposal(plain)
    if not isinstance(plain, str):
        raise TypeError(f"{table} values are texts")
    return plain


def _record_fields(record: Any) -> dict[str, Any]:
    defaults = record._field_defaults
    pairs = zip(record._fields, record, strict=True)
    return {name: value for name, value in pairs if name not in defaults or value != defaults[name]}


def _record(kind: Any, plain: dict[str, Any]) -> Any:
    constraints = {name: Constraint(plain[name]) for name in ("constraint", "found_constraint") if name in plain}
    attributes = tuple((key, value) for key, value in plain.get("attributes", ()))
    return kind(**plain | constraints | {"attributes": attributes})


def _vocabulary(plain: dict[str, Any]) -> Vocabulary:
    terms = tuple(_record(Term, term) for term in plain["terms"])
    descriptions = tuple((language, text) for language, text in plain.get("descriptions", ()))
    if plain.get("description"):  # older journals have one, in the main language
        descriptions = ((terms[0].language if terms else None, plain["description"]),)
    return Vocabulary(plain["name"], terms, plain["url"], descriptions)


def _proposal(plain: dict[str, Any]) -> Proposal:
    plain = {**plain, "status": Status(plain["status"]), "origin": Origin(**plain["origin"])}
    proposal = Proposal(**plain)
    is_sound = (
        all(isinstance(getattr(proposal, name), str) for name in _PROPOSAL_TEXTS)
        and all(isinstance(getattr(proposal, name), int) for name in _PROPOSAL_TIMES)
        and isinstance(proposal.confidence, int | float)
        and isinstance(proposal.details, dict)
    )
    if not is_sound:
        raise TypeError("a field of the proposal has the wrong type")
    return proposal

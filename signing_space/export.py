"""A transcription as plain values: the JSON and CSV that docs/signing-space.md describes."""

from typing import Any

from signing_space.entities import Entity
from signing_space.geometry import HIGH, LOW, cell_name
from signing_space.operations import Operation
from signing_space.state import SpaceState
from signing_space.transcription import Transcription

FORMAT_NAME = "signloom-signing-space"
CSV_COLUMNS = (
    *("start_ms", "end_ms", "entity", "label", "type", "functions", "signer", "locus", "x", "y", "z"),
    *("active", "faded", "protagonists", "links", "role_of", "depth_seen"),
)


def transcription_json(transcription: Transcription) -> dict[str, Any]:
    space = transcription.space
    operations = [_operation(operation, transcription) for operation in space.in_time_order()]
    intervals = [
        {
            "start_ms": interval.start_ms,
            "end_ms": interval.end_ms,
            "operations": [operation.id for operation in interval.operations],
            "roles": interval.state.roles,
            "loci": _loci(interval.state),
            "entities": [_entity(entity, interval.state) for entity in interval.state.entities.values()],
        }
        for interval in transcription.intervals
    ]
    bounds = {"low": list(LOW), "high": list(HIGH)}
    return {
        "format": FORMAT_NAME,
        **space.to_json(),
        "bounds": bounds,
        "operations": operations,
        "intervals": intervals,
    }


def transcription_rows(transcription: Transcription) -> list[list[Any]]:
    """One row for each entity in each interval, in the order of `CSV_COLUMNS`."""
    rows = []
    for interval in transcription.intervals:
        state = interval.state
        for entity in state.entities.values():
            locus = state.locus_of(entity)
            rows.append(
                [
                    interval.start_ms,
                    "" if interval.end_ms is None else interval.end_ms,
                    entity.id,
                    entity.label,
                    entity.type.value,
                    " ".join(entity.functions),
                    entity.signer,
                    cell_name(locus.cell) if locus else "",
                    *([round(value, 3) for value in entity.point] if entity.point else ("", "", "")),
                    int(entity.id in state.active),
                    int(entity.id in state.faded),
                    " ".join(entity.protagonists),
                    " ".join(f"{link.function}:{link.target}" for link in entity.links),
                    " ".join(signer for signer, person in state.roles.items() if person == entity.id),
                    int(entity.depth_seen) if locus else "",
                ]
            )
    return rows


def _operation(operation: Operation, transcription: Transcription) -> dict[str, Any]:
    plain = operation.to_json()
    for name in ("annotation", "row", "proposal"):
        plain.pop(name, None)
    if breakage := transcription.broken.get(operation.id):
        plain["broken"] = breakage.reason
    return plain


def _loci(state: SpaceState) -> list[dict[str, Any]]:
    return [
        {
            "signer": locus.signer,
            "locus": cell_name(locus.cell),
            "active": state.any_active(entities),
            "faded": state.all_faded(entities),
            "entities": [entity.id for entity in entities],
        }
        for locus, entities in state.loci().items()
    ]


def _entity(entity: Entity, state: SpaceState) -> dict[str, Any]:
    locus = state.locus_of(entity)
    return {
        "id": entity.id,
        "label": entity.label,
        "type": entity.type.value,
        "functions": [function.value for function in entity.functions],
        "signer": entity.signer,
        "locus": cell_name(locus.cell) if locus else None,
        "point": [round(value, 4) for value in entity.point] if entity.point else None,
        "depth_seen": entity.depth_seen,
        "active": entity.id in state.active,
        "faded": entity.id in state.faded,
        "protagonists": list(entity.protagonists),
        "links": [{"target": link.target, "function": link.function.value} for link in entity.links],
    }

"""Compares spaces by what they say, whatever their ids."""

from app.analysis.space.store import load_space
from signing_space.operations import Kind, Space


def meaning(source):
    """Of a space, or of a document's. A referent is known by its name and by where and when it was created."""
    space = source if isinstance(source, Space) else load_space(source)
    settings, plain = space.settings, [op.to_json() for op in space.operations]
    referents = {
        op["entity"]: (op["label"], op["start_ms"], op.get("point")) for op in plain if op["kind"] == Kind.CREATE
    }
    operations = [
        {name: value for name, value in op.items() if name not in ("id", "annotation", "row", "proposal")}
        | {name: referents.get(op[name]) for name in ("entity", "target") if name in op}
        for op in plain
    ]
    return (
        settings.grid,
        settings.fade_ms,
        settings.seating,
        settings.signers,
        sorted(repr(sorted(op.items())) for op in operations),
    )

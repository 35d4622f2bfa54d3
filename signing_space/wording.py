"""Operations in words, for tiers, lists and messages. The name comes first: a narrow annotation shows no more."""

from collections.abc import Iterable

from resources.messages import tr, tr_later
from signing_space.entities import Function, ReferentType
from signing_space.geometry import Locus
from signing_space.operations import Kind, Operation, Space

_SENTENCES = {
    Kind.CREATE: tr_later("{entity}: create ({type}) {locus}"),
    Kind.ACTIVATE: tr_later("{entity}: activate"),
    Kind.MOVE: tr_later("{entity}: move, now {locus}"),
    Kind.RETYPE: tr_later("{entity}: retype ({type})"),
    Kind.LINK: tr_later("{entity} → {target}: link ({function})"),
    Kind.UNLINK: tr_later("{entity} → {target}: unlink"),
    Kind.DEACTIVATE: tr_later("{entity}: deactivate"),
    Kind.SHIFT: tr_later("{entity}: role shift"),
    Kind.UNSHIFT: tr_later("end the role shift"),
}
RULE_LABELS = (
    tr_later("directional verb"),
    tr_later("action between two loci"),
    tr_later("action with an implicit destination"),
    tr_later("pointing at oneself"),
    tr_later("pointing"),
    tr_later("sign at a locus in use"),
    tr_later("sign away from neutral space"),
    tr_later("brief sign far from neutral space"),
    tr_later("role shift"),
)
"""The names of the built-in rules, which stay English in rule files and in proposals."""
KIND_LABELS = {
    "placement": tr_later("Placement"),
    "locus_reuse": tr_later("Locus used again"),
    "directed_action": tr_later("Directed action"),
    "implicit_destination": tr_later("Action to a new place"),
}
"""Of the kinds that share a tier, whose name therefore cannot stand for them."""


def rule_label(name: str) -> str:
    """A user's own rule keeps the name that they gave it."""
    return tr(name) if name in RULE_LABELS else name


class Wording:
    def __init__(self, space: Space) -> None:
        self._settings = space.settings
        self._operations = space.operations
        self._labels = {op.entity: op.label for op in space.operations if op.kind is Kind.CREATE}

    def label(self, entity: str | None) -> str:
        return self._labels.get(entity or "") or "?"

    def differences(self, other: "Wording") -> set[str]:
        """The entities whose operations the two may word differently; much quicker than wording them twice."""
        if self._settings != other._settings:
            return {op.entity for op in (*self._operations, *other._operations)}
        return {entity for entity, _label in self._labels.items() ^ other._labels.items()}

    def operation(self, op: Operation) -> str:
        referent = [(op.type or ReferentType.UNKNOWN).label, *(function.label for function in op.functions or ())]
        return tr(
            _SENTENCES[op.kind],
            entity=self.label(op.entity),
            target=self.label(op.target),
            type=", ".join(referent),
            function=op.function.label if op.function else "…",
            locus=self._locus(op),
        ).strip()

    def _locus(self, op: Operation) -> str:
        if op.point is None:
            return ""
        return self._settings.describe(
            Locus(op.frame or op.signer, self._settings.grid.cell_at(op.point)), op.depth_seen
        )

    def operations(self, operations: Iterable[Operation]) -> str:
        """An action created along with its protagonists is told in one phrase."""
        operations = list(operations)
        actions = {op.entity for op in operations if op.kind is Kind.CREATE and op.type is ReferentType.ACTION}
        ends = [
            op for op in operations if op.kind is Kind.LINK and op.function is Function.ACTANT and op.entity in actions
        ]
        phrases = []
        for op in operations:
            protagonists = " → ".join(self.label(end.target) for end in ends if end.entity == op.entity)
            if op not in ends:
                phrases.append(f"{self.operation(op)} {protagonists if op.kind is Kind.CREATE else ''}".strip())
        return "; ".join(phrases)

"""A live, read-only view of one tier. Edits go through the document."""

from collections.abc import Mapping, Sequence

from app.document.intervals import Intervals
from app.document.records import SYMBOLIC, Annotation, Constraint, LinguisticType, TierSpec


class Tier:
    def __init__(self, spec: TierSpec, types: Mapping[str, LinguisticType]) -> None:
        self.spec = spec
        self.index: Intervals[Annotation] = Intervals()
        self._types = types

    def __repr__(self) -> str:
        return f"Tier({self.name!r}, {len(self.annotations)} annotations)"

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def parent(self) -> str | None:
        return self.spec.parent

    @property
    def participant(self) -> str:
        return self.spec.participant or ""

    @property
    def annotator(self) -> str:
        return self.spec.annotator or ""

    @property
    def colour(self) -> str | None:
        return self.spec.colour

    @property
    def hidden(self) -> bool:
        return self.spec.hidden

    @property
    def linguistic_type(self) -> LinguisticType:
        return self._types.get(self.spec.linguistic_type) or LinguisticType(self.spec.linguistic_type)

    @property
    def constraint(self) -> Constraint | None:
        if self.parent is None:
            return None
        # Scripts write dependent tiers whose type has no constraint; inclusion is the loosest reading.
        return self.spec.found_constraint or self.linguistic_type.constraint or Constraint.INCLUDED_IN

    @property
    def is_symbolic(self) -> bool:
        """Whether its annotations take their times from their parents."""
        return self.constraint in SYMBOLIC

    @property
    def annotations(self) -> Sequence[Annotation]:
        """By start. This is the tier's own list: copy it before editing in a loop."""
        return self.index.items

    def between(self, start: float, end: float) -> list[Annotation]:
        return self.index.between(start, end)

    def at(self, time: int) -> Annotation | None:
        found = self.between(time, time + 1)
        return found[-1] if found else None

    def after(self, mark: Annotation | int) -> Annotation | None:
        return self.index.after(mark)

    def before(self, mark: Annotation | int) -> Annotation | None:
        return self.index.before(mark)

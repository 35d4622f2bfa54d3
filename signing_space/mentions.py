"""Each time a referent is referred to, and whether that introduces it, continues with it or returns to it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from resources.messages import tr, tr_later
from signing_space.entities import Entity, ReferentType
from signing_space.matching import CHEST, OPPOSITE
from signing_space.operations import Kind
from signing_space.transcription import Transcription

CONTINUED_MS = 2000
"""The longest pause after which a mention still continues the one before."""
_REFERRING = (Kind.CREATE, Kind.ACTIVATE, Kind.MOVE, Kind.LINK, Kind.SHIFT)


class Activation(StrEnum):
    FIRST = "first"
    CONTINUED = "continued"
    RETURN = "return"

    @property
    def label(self) -> str:
        return tr(_LABELS[self])


_LABELS = {
    Activation.FIRST: tr_later("first mention"),
    Activation.CONTINUED: tr_later("continued"),
    Activation.RETURN: tr_later("return"),
}


@dataclass(frozen=True)
class Mention:
    referent: Entity  # as it stands then
    signer: str  # who refers to it
    start_ms: int
    end_ms: int
    operation: Kind  # the first in that sign
    activation: Activation
    pause_ms: int | None  # since the mention before, by either partner

    @property
    def has_locus(self) -> bool:
        """The signer and the addressee are referents, but not placed ones."""
        return self.referent.point not in (None, CHEST, OPPOSITE)


def mentions_of(transcription: Transcription, continued_ms: int = CONTINUED_MS) -> list[Mention]:
    """One for each referent of each sign, by time. Actions are not referents here: their protagonists are."""
    mentions, seen = [], set()
    last_ms: dict[str, int] = {}
    deactivated: set[str] = set()
    for interval in transcription.intervals:
        for op in interval.operations:
            if op.kind is Kind.DEACTIVATE:
                deactivated.add(op.entity)
            for name in op.entities if op.kind in _REFERRING else ():
                entity = interval.state.entities[name]
                if entity.type.is_a(ReferentType.ACTION) or (sign := (name, op.signer, op.start_ms)) in seen:
                    continue
                pause_ms = max(op.start_ms - last_ms[name], 0) if name in last_ms else None
                if pause_ms is None:
                    activation = Activation.FIRST
                else:
                    is_continued = pause_ms <= continued_ms and name not in deactivated
                    activation = Activation.CONTINUED if is_continued else Activation.RETURN
                mentions.append(Mention(entity, op.signer, op.start_ms, op.end_ms, op.kind, activation, pause_ms))
                seen.add(sign)
                deactivated.discard(name)
                last_ms[name] = max(op.end_ms, last_ms.get(name, 0))
            if op.kind is Kind.UNSHIFT and op.entity in last_ms:  # a person is present while their role is played
                last_ms[op.entity] = max(op.start_ms, last_ms[op.entity])
    return mentions

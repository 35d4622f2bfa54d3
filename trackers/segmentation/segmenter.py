"""Signs and utterances from tracks."""

from __future__ import annotations

from trackers.events import Event
from trackers.segmentation.choice import candidates_of
from trackers.segmentation.evidence import Evidence
from trackers.segmentation.lattice import posterior
from trackers.segmentation.model import Model


class Segmentation:
    def __init__(self, evidence: Evidence, model: Model) -> None:
        self.motion = evidence.motion
        found = posterior(model.scores(evidence), model.lengths, model.successions)
        self.candidates = candidates_of(found.signs)

    def signs(self, price: float = 0.2) -> list[Event]:
        events = []
        for index in self.candidates.choose(price):
            start, stop = int(self.candidates.start[index]), int(self.candidates.stop[index])
            effort = (self.motion.speed * self.motion.raised)[start:stop].mean(axis=0)
            hands = [hand for hand, own in zip(self.motion.hands, effort, strict=True) if own >= 0.45 * effort.max()]
            confidence = round(float(self.candidates.confidence[index]), 3)
            for hand in hands:
                events.append(
                    Event(
                        "sign",
                        *self.motion.span_ms(start, stop),
                        confidence,
                        "",
                        hand,
                        {"two_handed": len(hands) == 2, "cues": {}},
                    )
                )
        return events

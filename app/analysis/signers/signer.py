"""A participant to track, with the expert's settings for them."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from resources.messages import tr
from trackers.hands.settings import Click, Hint, TrackSettings
from trackers.tracks import Hand


@dataclass(frozen=True)
class Signer:
    key: str = "1"  # never changes: it ties tracks and proposals to the signer
    name: str = ""
    video: int = 0  # among the document's videos
    dominant: Hand | None = None  # None: suggested from the motion
    tracking: TrackSettings = field(default_factory=TrackSettings)
    analyses: tuple[str, ...] | None = None  # None: the default ones
    options: dict[str, dict[str, Any]] = field(default_factory=dict)  # JSON, by analysis name

    @property
    def label(self) -> str:
        return self.name or tr("Signer {number}", number=self.key)

    def on_another_video(self, video: int) -> Signer:
        """Without the region and corrections, which were made on the former video's pictures."""
        return replace(self, video=video, tracking=replace(self.tracking, region=None, points=(), swaps=()))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Signer:
        tracking = dict(stored["tracking"])
        tracking["region"] = tuple(tracking["region"]) if tracking["region"] else None
        tracking["points"] = tuple(Click(**point) for point in tracking["points"])
        tracking["hints"] = tuple(Hint(**hint) for hint in tracking["hints"])
        tracking["swaps"] = tuple(tuple(swap) for swap in tracking["swaps"])
        analyses = None if stored["analyses"] is None else tuple(stored["analyses"])
        stored = {**stored, "tracking": TrackSettings(**tracking), "analyses": analyses}
        return cls(**stored)

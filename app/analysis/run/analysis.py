"""The form that every analysis takes, so that the window, the command line and batches run them alike."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.analysis.signers.signer import Signer
from trackers.events import Curve, Event
from trackers.progress import Progress
from trackers.tracks import Channels, Tracks

if TYPE_CHECKING:
    from trackers.hands.settings import TrackSettings
    from trackers.measuring import FrameMeasure


@dataclass(frozen=True)
class Inputs:
    """A snapshot for one analysis of one signer, safe to use off the GUI thread."""

    video: Path | None
    tracks: Tracks  # in the video's own time, with the channels of the analyses that ran before
    signer: Signer
    data: dict[str, Any] = field(default_factory=dict)  # the document's stored settings, by key
    other_videos: tuple[tuple[Path, int], ...] = ()  # each with the milliseconds to add to this video's time
    origin_ms: int = 0  # what to add to a document time to get the video's own
    language: str = ""  # of the values that are proposed, which must not follow the interface
    shared: dict[str, Any] = field(default_factory=dict, init=False)  # what `propose`, `caveats` and `curves` all need


@dataclass(frozen=True)
class Analysis:
    name: str  # as given to --with
    label: str  # marked with tr_later, as are the description and the tier names
    description: str
    version: str = "1"
    default: bool = True
    tiers: dict[str, str] = field(default_factory=dict)  # tier name by event kind, or by "kind/hand"
    # An analysis that reads pixels does it in one of three ways, from the cheapest to the dearest.
    while_tracking: Callable[[TrackSettings], FrameMeasure] | None = None  # on the hand tracker's own frames
    after_tracking: Callable[[Inputs], FrameMeasure] | None = None  # on frames decoded once for all of this kind
    measure: Callable[[Inputs, int], Iterator[Channels | Progress]] | None = None
    """Seeks in the videos. Yields consecutive rows from a frame to the end, or progress while it has none."""
    measure_options: tuple[str, ...] = ()  # the options whose change makes stored measures stale
    measure_data: tuple[str, ...] = ()  # likewise, keys of the document's data; when set, the other videos count too
    propose: Callable[[Inputs], list[Event]] | None = None
    caveats: Callable[[Inputs], list[str]] | None = None  # what it could not look for, said whenever it proposes
    curves: Callable[[Inputs], list[Curve]] | None = None
    cost: float = 0.0  # time of its measure relative to hand tracking, for the progress bar

    @property
    def reads_pixels(self) -> bool:
        return bool(self.while_tracking or self.after_tracking or self.measure)

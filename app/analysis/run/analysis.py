"""The form that every analysis takes, so that the window, the command line and batches run them alike."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from app.analysis.signers.signer import Signer
from trackers.events import Curve, Event
from trackers.tracks import Channels, Tracks


@dataclass(frozen=True)
class Inputs:
    """A snapshot for one analysis of one signer, safe to use off the GUI thread."""

    video: Path | None
    tracks: Tracks  # in the video's own time, with the channels of the analyses that ran before
    signer: Signer
    options: dict[str, Any]  # the signer's options for this analysis
    data: dict[str, Any] = field(default_factory=dict)  # the document's stored settings, by key
    other_videos: tuple[tuple[Path, int], ...] = ()  # each with the milliseconds to add to this video's time
    origin_ms: int = 0  # what to add to a document time to get the video's own


@dataclass(frozen=True)
class Analysis:
    name: str  # as given to --with
    label: str  # marked with tr_later, as are the description and the tier names
    description: str
    version: str = "1"
    default: bool = True
    tiers: dict[str, str] = field(default_factory=dict)  # tier name by event kind, or by "kind/hand"
    measure: Callable[[Inputs, int], Iterator[Channels | int]] | None = None
    """Reads pixels from a frame to the end of the tracks, and yields consecutive rows every few seconds of video.

    While it has no rows to give, it yields how many frames it has worked on.
    """
    measure_options: tuple[str, ...] = ()  # the options whose change makes stored measures stale
    measure_data: tuple[str, ...] = ()  # likewise, keys of the document's data; when set, the other videos count too
    propose: Callable[[Inputs], list[Event]] | None = None
    caveats: Callable[[Inputs], list[str]] | None = None  # what it could not look for, said whenever it proposes
    curves: Callable[[Inputs], list[Curve]] | None = None
    cost: float = 0.0  # time of `measure` relative to hand tracking, for the progress bar

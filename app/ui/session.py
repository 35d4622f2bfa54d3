"""What the panels share: the open project, the playhead, the selection and the tracks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from app.analysis.review.cursor import Cursor
from app.analysis.signers.roster import signers_of, store_signer
from app.analysis.signers.signer import Signer
from app.document import Change, Document
from app.formats.eaf.videos import video_links
from app.ui.playback import Playback, Span
from trackers.events import Curve
from trackers.tracks import Tracks

if TYPE_CHECKING:
    from app.formats.project.project import Project

ROOM_WITHOUT_VIDEO_MS = 10_000


@dataclass(frozen=True)
class Video:
    """An open video. Its own time is the document's time plus `origin_ms`."""

    index: int  # among the document's videos
    path: Path
    origin_ms: int
    times_ms: NDArray[np.int64]  # of each frame, in the video's own time
    duration_ms: int
    size: tuple[int, int]
    pixel_aspect: float
    has_audio: bool = False
    start_seconds: float = 0.0  # the container's time of the first frame
    track_count: int = 1

    def frame_at(self, document_ms: int) -> int:
        return max(int(np.searchsorted(self.times_ms, document_ms + self.origin_ms, side="right")) - 1, 0)

    def time_of(self, frame: int) -> int:
        """A frame's start in document time; past the last frame, the end of the video."""
        own = self.duration_ms if frame >= len(self.times_ms) else int(self.times_ms[max(frame, 0)])
        return own - self.origin_ms


class Session(QObject, Cursor):
    """Times are the document's, except inside Tracks, which keep their video's own."""

    project_changed = Signal()  # another project, or none: `document` is a new object
    document_changed = Signal(object)  # a Change, undo and redo included
    videos_changed = Signal()  # and with them the duration
    playhead_changed = Signal(int)
    range_changed = Signal()
    selection_changed = Signal()
    active_tier_changed = Signal()
    queue_changed = Signal()  # another scope or status is under review
    signer_changed = Signal()  # another signer is current, or a signer's settings changed
    tracks_changed = Signal()  # and with them `unsure`
    decoders_changed = Signal()  # and with them the likelihood of edges
    curves_changed = Signal()
    highlights_changed = Signal()
    suggestions_changed = Signal()  # asking `suggest_glosses` again would give a better answer
    reveal_requested = Signal(int, int)  # the timeline should bring this stretch into view
    review_requested = Signal()  # the review should take the focus and go to a pending proposal

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.playback = Playback(self)
        self.playback.moved.connect(self.playhead_changed)
        self.suggest_glosses: Callable[[str, int, int], list[str]] = lambda _tier, _start, _end: []
        self.project: Project | None = None

    def open(self, document: Document) -> None:
        super().open(document)
        self.videos: list[Video] = []
        self.signers: list[Signer] = signers_of(document)
        self.signer_key = self.signers[0].key
        self.tracks: dict[str, Tracks] = {}  # by signer key
        self.unsure: list[Span] = []  # where the current signer's tracking is unsure
        self.highlights: dict[str, list[Span]] = {}  # by who asked for them
        self._curves: dict[str, dict[str, list[Curve]]] = {}

    def set_project(self, project: Project | None) -> None:
        self.playback.pause()
        self.project = project
        self.open(project.document if project else Document())
        self._measure_duration()
        self.playback.seek(0)
        self.project_changed.emit()
        for signal in (self.videos_changed, self.signer_changed, self.tracks_changed, self.curves_changed):
            signal.emit()
        for signal in (self.range_changed, self.selection_changed, self.active_tier_changed, self.highlights_changed):
            signal.emit()

    def _follow(self, change: Change) -> None:
        self.reread_signers()
        if not self.videos and self._measure_duration():
            self.videos_changed.emit()
        super()._follow(change)

    def _announce(self, signal: str, *arguments: object) -> None:
        getattr(self, signal).emit(*arguments)

    # Time

    @property
    def playhead(self) -> int:
        return self.playback.time_ms

    @property
    def duration_ms(self) -> int:
        return self.playback.duration_ms

    def seek(self, time_ms: int) -> None:
        self.playback.seek(time_ms)

    def set_videos(self, videos: list[Video]) -> None:
        self.videos = videos
        first = videos[0] if videos else None
        self.frame_edges = np.append(first.times_ms, first.duration_ms) - first.origin_ms if first else None
        self._measure_duration()
        self.videos_changed.emit()

    def _measure_duration(self) -> bool:
        end = self.document.end
        if self.videos:
            duration = max(end, *(video.duration_ms - video.origin_ms for video in self.videos))
        else:
            duration = end + ROOM_WITHOUT_VIDEO_MS if self.project else 0
        changed, self.playback.duration_ms = duration != self.duration_ms, duration
        return changed

    def set_highlights(self, owner: str, spans: Sequence[Span]) -> None:
        self.highlights[owner] = list(spans)
        self.highlights_changed.emit()

    # Signers and their tracks

    @property
    def signer(self) -> Signer:
        return next((signer for signer in self.signers if signer.key == self.signer_key), self.signers[0])

    def reread_signers(self) -> None:
        if (signers := signers_of(self.document)) != self.signers:
            self.signers = signers
            self.set_signer(self.signer.key)

    def set_signer(self, key: str) -> None:
        self.signer_key = key
        self.signer_changed.emit()
        self.curves_changed.emit()

    def edit_signer(self, label: str, signer: Signer) -> None:
        """Store a signer's settings, as one undoable step."""
        with self.document.edit(label):
            store_signer(self.document, signer)

    def video_of(self, signer: Signer) -> Video | None:
        return next((video for video in self.videos if video.index == signer.video), None)

    def origin_of(self, signer: Signer) -> int:
        """What to add to a document time to get the time in the signer's tracks."""
        origins = [media.origin for _, media in video_links(self.document)]
        return origins[signer.video] if signer.video < len(origins) else 0

    def set_tracks(self, signer_key: str, tracks: Tracks | None) -> None:
        if tracks is None:
            self.tracks.pop(signer_key, None)
            self._curves.pop(signer_key, None)
            self.curves_changed.emit()
        else:
            self.tracks[signer_key] = tracks
        self.tracks_changed.emit()

    @property
    def curves(self) -> list[Curve]:
        """The current signer's."""
        return [curve for curves in self._curves.get(self.signer.key, {}).values() for curve in curves]

    def set_curves(self, signer_key: str, analysis: str, curves: list[Curve]) -> None:
        self._curves.setdefault(signer_key, {})[analysis] = curves
        self.curves_changed.emit()

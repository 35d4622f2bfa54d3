"""Decodes the signs that the review comes to next: their filmstrips, and their loops for the player."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from app.analysis.review.items import Item, Span, neighbour
from app.document import Proposal
from app.ui.filmstrip.subject import Subject
from app.ui.player.framings import SteadyBoxes
from app.ui.player.stills import Still, Stills
from app.ui.player.view import VideoView
from app.ui.workbench import Workbench

STILL_HEIGHT = 240
SIGNS_AHEAD = 4
ROOM_FOR_LOOPS = 0.8  # of the shared frames
LONGEST_PASSAGE_MS = 3000
SPARE_CELLS = 4  # beyond those on show, since an edge may be moved or proposed again


def _passage(subject: Subject, before: Subject) -> range:
    """From the end of the sign before. Deciding on that one proposes this again, with its edges anywhere in there."""
    is_close = 0 <= subject.item.end - before.item.end <= LONGEST_PASSAGE_MS
    stop = min(subject.frames.stop, len(subject.video.times_ms))
    return range(before.frames.stop, stop) if is_close and subject.shot == "signing" else range(0)


class Ahead(QObject):
    arrived = Signal(object)  # a Still

    def __init__(self, window: Workbench, loop_of: Callable[[Item], Span]) -> None:
        super().__init__(window)
        self._session, self._stage, self._loop_of = window.session, window.stage, loop_of
        self._boxes = SteadyBoxes(window.session, shape=1.0)
        self._stills: dict[VideoView, Stills] = {}
        self._last_start = 0
        self._is_going_back = False
        self._stage.closing_videos.connect(self._close)

    def still(self, subject: Subject, frame: int) -> Still:
        return Still(frame, self._boxes.box(subject.signer, subject.video, frame, subject.shot), STILL_HEIGHT)

    def image(self, subject: Subject, still: Still) -> QImage | None:
        view = self._stage.view_of(subject.video.index)
        return self._stills[view].image(still) if view in self._stills else None

    def prepare(self, subject: Subject, on_show: Iterable[int], reach: int) -> None:
        """`on_show` are the filmstrip's frames, and `reach` its cells on each side of an edge."""
        if subject.item.start != self._last_start:
            self._is_going_back, self._last_start = subject.item.start < self._last_start, subject.item.start
        coming, behind = (self._subjects(items) for items in self._neighbours(subject.item))
        if self._is_going_back:
            coming, behind = [*coming[:1], *behind], coming[1:]
        for view in self._stage.views:
            own, kept = ([each for each in some if each.video is view.video] for some in ([subject, *coming], behind))
            self._prepare_video(view, own, kept, on_show if subject.video is view.video else (), reach)

    def rest(self) -> None:
        for view, stills in self._stills.items():
            stills.want([])
            view.shared.keep(())

    def _prepare_video(
        self, view: VideoView, subjects: Sequence[Subject], kept: Sequence[Subject], on_show: Iterable[int], reach: int
    ) -> None:
        tasks: list[Still | int] = []
        firsts: list[int] = []
        loops: dict[int, None] = {}
        passages: dict[int, None] = {}
        margins: list[int] = []  # a loop needs them if its edge is moved
        for rank, subject in enumerate(subjects):
            loop, near = self._loop_frames(subject, view), self._near_edges(subject, reach, () if rank else on_show)
            passage = _passage(subject, subjects[rank - 1]) if rank else range(0)
            # Decoding further than there is room for would mean coming back, from the last key frame.
            if rank > 1 and len({*loops, *passages, *loop, *passage}) > ROOM_FOR_LOOPS * view.shared.capacity:
                break
            firsts += [*loop[:1], subject.video.frame_at(subject.item.start)]
            loops |= dict.fromkeys(loop)
            passages |= dict.fromkeys(passage)
            margins += sorted(near)
            for frame in sorted({*loop, *near, *passage}):
                tasks += [frame] if frame in loop else []
                tasks += [self.still(subject, frame)] if frame in near or frame in passage else []
        behind = (self._loop_frames(each, view) for each in kept)
        view.shared.keep(chain(firsts, loops, passages, margins, *behind), promised=loops)
        if tasks and view not in self._stills:
            self._stills[view] = Stills(view.video.path, view.shared)
            self._stills[view].arrived.connect(self.arrived)
        if view in self._stills:
            self._stills[view].want(tasks)

    def _loop_frames(self, subject: Subject, view: VideoView) -> range:
        start, end = self._loop_of(subject.item)
        return range(view.video.frame_at(start), view.video.frame_at(end - 1) + 1)[: view.shared.capacity]

    def _near_edges(self, subject: Subject, reach: int, on_show: Iterable[int]) -> set[int]:
        span = (reach + SPARE_CELLS) * subject.stride
        around = (range(edge - span, edge + span) for edge in (subject.edge(True), subject.edge(False)))
        return {frame for frame in chain(on_show, *around) if 0 <= frame < len(subject.video.times_ms)}

    def _neighbours(self, item: Item) -> tuple[Sequence[Item | None], Sequence[Item | None]]:
        """Those after and the one before: along the queue from a proposal, and along its tier from an annotation."""
        session, document = self._session, self._session.document
        if isinstance(item, Proposal):
            return session.rows_ahead(SIGNS_AHEAD), [session.queue.following(document, item, backwards=True)]
        return [neighbour(document, item.tier, item)], [neighbour(document, item.tier, item, backwards=True)]

    def _subjects(self, items: Iterable[Item | None]) -> list[Subject]:
        return [subject for item in items if (subject := Subject.of(self._session, item))]

    def _close(self) -> None:
        for stills in self._stills.values():
            stills.stop()
        self._stills.clear()

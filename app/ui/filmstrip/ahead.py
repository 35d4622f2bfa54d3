"""Decodes the signs that the review comes to next: their filmstrips, and their loops for the player."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice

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
SPARE_CELLS = 3  # beyond those on show, since an edge may be moved or proposed again


class Ahead(QObject):
    arrived = Signal(object)  # a Still

    def __init__(self, window: Workbench, loop_of: Callable[[Item], Span]) -> None:
        super().__init__(window)
        self._session, self._stage, self._loop_of = window.session, window.stage, loop_of
        self.boxes = SteadyBoxes(window.session, shape=1.0)
        self._stills: dict[VideoView, Stills] = {}
        self._last_start = 0
        self._is_going_back = False
        self._stage.closing_videos.connect(self._close)

    def still(self, subject: Subject, frame: int) -> Still:
        return Still(frame, self.boxes.box(subject.signer, subject.video, frame, subject.shot), STILL_HEIGHT)

    def image(self, subject: Subject, still: Still) -> QImage | None:
        view = self._stage.view_of(subject.video.index)
        return self._stills[view].image(still) if view in self._stills else None

    def prepare(self, subject: Subject, on_show: Iterable[int], reach: int) -> None:
        """`on_show` are the filmstrip's frames, and `reach` its cells on each side of an edge."""
        if subject.item.start != self._last_start:
            self._is_going_back, self._last_start = subject.item.start < self._last_start, subject.item.start
        coming, behind = self._neighbours(subject.item, False, SIGNS_AHEAD), self._neighbours(subject.item, True, 1)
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
        whole: dict[int, None] = {}
        for rank, subject in enumerate(subjects):
            loop, near = self._loop_frames(subject, view), self._near_edges(subject, reach, () if rank else on_show)
            frames = sorted({*loop, *near})
            # Decoding further than there is room for would mean coming back, from the last key frame.
            if rank > 1 and len(whole.keys() | frames) > view.shared.capacity:
                break
            firsts += [*loop[:1], subject.video.frame_at(subject.item.start)]
            whole |= dict.fromkeys(chain(loop, frames))
            for frame in frames:
                tasks += [frame, self.still(subject, frame)] if frame in near else [frame]
        view.shared.keep(chain(firsts, whole, *(self._loop_frames(each, view) for each in kept)))
        if tasks and view not in self._stills:
            self._stills[view] = Stills(view.video.path, view.shared)
            self._stills[view].arrived.connect(self.arrived)
        if view in self._stills:
            self._stills[view].want(tasks)

    def _loop_frames(self, subject: Subject, view: VideoView) -> list[int]:
        start, end = self._loop_of(subject.item)
        return list(islice(range(view.video.frame_at(start), view.video.frame_at(end - 1) + 1), view.shared.capacity))

    def _near_edges(self, subject: Subject, reach: int, on_show: Iterable[int]) -> set[int]:
        span = (reach + SPARE_CELLS) * subject.stride
        around = (range(edge - span, edge + span) for edge in (subject.edge(True), subject.edge(False)))
        return {frame for frame in chain(on_show, *around) if 0 <= frame < len(subject.video.times_ms)}

    def _neighbours(self, item: Item, backwards: bool, count: int) -> list[Subject]:
        """Along the queue from a proposal, and along its tier from an annotation."""
        session, items = self._session, [item]
        while len(items) <= count:
            if isinstance(item, Proposal):
                following: Item | None = session.queue.following(session.document, items[-1], backwards)
            else:
                following = neighbour(session.document, item.tier, items[-1], backwards)
            if following is None or following in items:
                break
            items.append(following)
        return [subject for each in items[1:] if (subject := Subject.of(session, each))]

    def _close(self) -> None:
        for stills in self._stills.values():
            stills.stop()
        self._stills.clear()

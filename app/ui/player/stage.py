"""Up to four videos side by side, all at the playhead."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QWidget

from app.ui.player.view import Overlay, Picture, VideoView
from app.ui.session import Session
from app.ui.theme import DARK, colours
from resources.messages import UserError, tr
from trackers.framing import united
from trackers.hands.settings import Box

__all__ = ["Overlay", "Picture", "Stage"]
GAP = 2
OTHERS_SHARE = 0.22  # of the height, for the other cameras while one is in focus
LOOSEST_FRAMING = 1.3  # how much larger than need be a framed box may stay, since each change makes the picture jump


class Stage(QWidget):
    picture_changed = Signal()  # a video shows another frame
    pick_ended = Signal()
    closing_videos = Signal()
    failed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setMinimumSize(240, 150)
        self.views: list[VideoView] = []
        self.placeholder = ""
        self._session = session
        self._focus: tuple[VideoView, Box] | None = None
        self._overlays: dict[str, Overlay] = {}
        self._on_pick: Callable[..., object] | None = None
        self._prompt = QLabel(self, textFormat=Qt.TextFormat.PlainText)
        self._prompt.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._prompt.setStyleSheet("background: rgba(0,0,0,190); color: white; border-radius: 6px; padding: 5px 10px")
        self._prompt.hide()
        session.videos_changed.connect(self._open_videos)
        session.playhead_changed.connect(self._show_time)
        session.tracks_changed.connect(self.redraw)
        session.signer_changed.connect(self.redraw)

    def picture(self, video_index: int) -> Picture | None:
        return view.picture if (view := self.view_of(video_index)) else None

    def view_of(self, video_index: int | None) -> VideoView | None:
        return next((view for view in self.views if view.video.index == video_index), None)

    def focus_on(self, video_index: int, box: Box, needed: Box) -> None:
        """Give one video most of the room, zoomed to a box. The zoom stays as it is if it shows the `needed` part."""
        if (view := self.view_of(video_index)) is None:
            return
        if self._focus and self._focus[0] is view:
            framed = self._focus[1]
            is_close = all(framed[side] <= LOOSEST_FRAMING * box[side] for side in (2, 3))
            if is_close and united([framed, needed]) == framed:
                return
        else:
            self.drop_focus()
        self._focus = view, box
        self._arrange()
        view.frame(box)

    def drop_focus(self) -> None:
        if self._focus:
            view, self._focus = self._focus[0], None
            self._arrange()
            view.set_zoom(1.0)

    def set_overlay(self, name: str, draw: Overlay | None) -> None:
        """Overlays are drawn in the order in which they were first named, however they are switched since."""
        self._overlays[name] = draw or (lambda _painter, _picture: None)
        self.redraw()

    def redraw(self) -> None:
        for view in self.views:
            view.update()

    @property
    def picking(self) -> bool:
        return self._on_pick is not None

    def pick_point(self, prompt: str, on_point: Callable[[Picture, float, float], object]) -> None:
        """Ask for one click on a video. Escape gives up."""
        self._begin_pick("point", prompt, on_point)

    def pick_box(self, prompt: str, on_box: Callable[[Picture, Box], object]) -> None:
        self._begin_pick("box", prompt, on_box)

    def end_pick(self) -> None:
        if self._on_pick is not None:
            self._on_pick = None
            self._prompt.hide()
            for view in self.views:
                view.set_tool(None)
            self.pick_ended.emit()

    def close_videos(self) -> None:
        self.end_pick()
        self._focus = None
        self.closing_videos.emit()
        for view in self.views:
            view.stop()
            view.hide()
            view.deleteLater()
        self.views = []

    def _begin_pick(self, tool: str, prompt: str, on_pick: Callable[..., object]) -> None:
        self.end_pick()
        self._session.playback.pause()
        self.drop_focus()  # what is to be clicked may lie outside the zoom
        self._on_pick = on_pick
        self._prompt.setText(prompt)
        self._prompt.show()
        self._prompt.raise_()
        for view in self.views:
            view.set_tool(tool)
        self._arrange()

    def _picked(self, *what: object) -> None:
        on_pick = self._on_pick
        self.end_pick()
        try:
            if on_pick:
                on_pick(*what)
        except UserError as error:
            self.failed.emit(str(error))

    def _open_videos(self) -> None:
        videos = self._session.videos
        if [view.video.path for view in self.views] != [video.path for video in videos]:
            self.close_videos()
            for video in videos:
                view = VideoView(video, self._overlays)
                view.setParent(self)
                view.clicked.connect(self._picked)
                view.boxed.connect(self._picked)
                view.frame_shown.connect(self.picture_changed)
                view.failed.connect(self.failed)
                view.show()
                self.views.append(view)
        for view, video in zip(self.views, videos, strict=True):
            view.video = video
        self._arrange()
        self._show_time(self._session.playhead)
        self.update()

    def _show_time(self, time_ms: int) -> None:
        for view in self.views:
            view.show_time(time_ms)

    def _arrange(self) -> None:
        self._prompt.adjustSize()
        self._prompt.move(max((self.width() - self._prompt.width()) // 2, 0), self.height() - self._prompt.height() - 8)
        count = len(self.views)
        if not count:
            return
        if self._focus and count > 1:
            self._arrange_around(self._focus[0])
            return
        first = self.views[0].video
        shape = first.size[0] * first.pixel_aspect / first.size[1]

        def picture_height(columns: int) -> float:
            return min(self.width() / columns / shape, self.height() / math.ceil(count / columns))

        columns = max(range(1, count + 1), key=picture_height)
        width, height = (self.width() + GAP) // columns, (self.height() + GAP) // math.ceil(count / columns)
        for place, view in enumerate(self.views):
            view.setGeometry(place % columns * width, place // columns * height, width - GAP, height - GAP)

    def _arrange_around(self, chief: VideoView) -> None:
        others = [view for view in self.views if view is not chief]
        width, height = (
            (self.width() + GAP) // len(others),
            max(round(self.height() * OTHERS_SHARE), chief.minimumHeight()),
        )
        chief.setGeometry(0, 0, self.width(), self.height() - height - GAP)
        for place, view in enumerate(others):
            view.setGeometry(place * width, self.height() - height, width - GAP, height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours().stage)
            if not self.views:
                painter.setPen(DARK.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, self.placeholder or tr("No video"))

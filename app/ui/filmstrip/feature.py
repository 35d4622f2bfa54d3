"""Opens the filmstrip on the proposal under review, and turns the video to its signer."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from app.analysis.review.edges import put_edge_at
from app.document import Proposal
from app.ui import preferences
from app.ui.actions import Action
from app.ui.filmstrip.ahead import Ahead
from app.ui.filmstrip.loop_choices import add_loop_choices
from app.ui.filmstrip.room import Room
from app.ui.filmstrip.strip import Filmstrip
from app.ui.filmstrip.subject import Subject
from app.ui.player.framings import close_box
from app.ui.workbench import Workbench
from resources.messages import tr
from trackers.framing import Shot

VIDEO_SHARE = 0.32
TALL_BELOW = 1.1  # width over height, under which the filmstrip goes under the video
AFTER_PAINT_MS = 40  # decoding ahead waits this long, so as not to slow the painting of what is there already
FRAMED_AROUND_MS = 2500  # the zoom then serves for several signs
DEFAULTS = {"filmstrip": True, "annotations": False, "zoom": True}


class _Beside(QSplitter):
    """Takes the stage's place in the video panel."""

    def __init__(self, stage: QWidget, strip: Filmstrip) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=1)
        if (panel := stage.parentWidget()) and (column := panel.layout()):
            column.replaceWidget(stage, self)
        self.addWidget(stage)
        self.addWidget(strip)
        self._share = VIDEO_SHARE
        self.splitterMoved.connect(self._note_share)

    def _note_share(self) -> None:
        self._share = self.sizes()[0] / sum(self.sizes())

    def share_room(self) -> None:
        is_tall = self.width() < TALL_BELOW * self.height()
        self.setOrientation(Qt.Orientation.Vertical if is_tall else Qt.Orientation.Horizontal)
        room = self.height() if is_tall else self.width()
        self.setSizes([round(room * self._share), round(room * (1 - self._share))])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.share_room()


class FilmstripFeature:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session
        self._loop = window.features["review"].loop
        self._wants = {name: preferences.flag(f"sight/{name}", default) for name, default in DEFAULTS.items()}
        self._is_open = False
        self.ahead, self._room = Ahead(window, self._loop.span_of), Room(window)
        self.strip = Filmstrip(self._session, self.ahead)
        self._beside = _Beside(window.stage, self.strip)
        self.strip.hide()
        self._preparing, self._closing = self._timer(self._prepare), self._timer(self._close)
        self._add_actions()
        add_loop_choices(window, self._loop)

        session = self._session
        for signal in (session.selection_changed, session.document_changed, session.tracks_changed):
            signal.connect(self._follow)
        for signal in (session.videos_changed, session.decoders_changed):
            signal.connect(self._follow)
        self.strip.frames_changed.connect(self._prepare_soon)
        self.strip.edge_dragged.connect(self._show_frame)
        self.strip.edge_put.connect(self._put_edge)
        self.strip.drag_dropped.connect(self._loop.play)
        # Before the shell remembers where the panels are.
        window.closing.connect(self._close)

    def _timer(self, then: Callable[[], None]) -> QTimer:
        timer = QTimer(self._window, singleShot=True)
        timer.timeout.connect(then)
        return timer

    def _add_actions(self) -> None:
        for name, text in (
            ("filmstrip", tr("Show the filmstrip")),
            ("annotations", tr("Show the filmstrip of annotations too")),
            ("zoom", tr("Zoom the video to the signer")),
        ):
            choose = partial(self._choose, name)
            self._window.add_action(Action(f"sight.{name}", text, choose, "review", group=5, checked=self._wants[name]))

    def _choose(self, name: str, is_wanted: bool) -> None:
        self._wants[name] = is_wanted
        preferences.remember(f"sight/{name}", is_wanted)
        self._close()
        self._follow()

    def _follow(self, *_: object) -> None:
        """Once open it stays for annotations, so that the panels do not move back and forth."""
        session, current = self._session, self._session.current
        is_wanted = self._is_open or isinstance(current, Proposal) or self._wants["annotations"]
        if (subject := Subject.of(session, current) if is_wanted else None) is None:
            self.strip.show_subject(None)
            if self._is_open:
                self._closing.start(0)  # later, since rejecting selects nothing before it selects the next
            return
        self._closing.stop()
        is_new = self.strip.subject is None or self.strip.subject.item.id != subject.item.id
        self._is_open = True
        self._lend_room(subject)
        if self._wants["filmstrip"] and self.strip.isHidden():
            self.strip.show()
            self._beside.share_room()
        self.strip.show_subject(subject)
        if is_new:
            self._turn_to(subject)
        self._prepare_soon()

    def _lend_room(self, subject: Subject) -> None:
        is_spatial = isinstance(subject.item, Proposal) and "/space/" in subject.item.source
        is_used = is_spatial or bool(self._window.features["space"].controller.transcription.space.operations)
        self._room.lend("part" if is_used else "all")

    def _turn_to(self, subject: Subject) -> None:
        if subject.signer.key != self._session.signer.key:
            self._session.set_signer(subject.signer.key)
        if self._wants["zoom"]:
            shot: Shot = "signing" if subject.shot == "signing" else "bust"
            item, signer, video = subject.item, subject.signer, subject.video
            needed, roomy = (
                close_box(self._session, signer, video, item.start - margin, item.end + margin, shot)
                or (0, 0, *video.size)
                for margin in (0, FRAMED_AROUND_MS)
            )
            self._window.stage.focus_on(video.index, roomy, needed)

    def _prepare_soon(self) -> None:
        if not self.strip.is_complete:
            self._prepare()
        elif not self._preparing.isActive():
            self._preparing.start(AFTER_PAINT_MS)

    def _prepare(self) -> None:
        self._preparing.stop()
        if subject := self.strip.subject:
            self.ahead.prepare(subject, self.strip.frames, self.strip.reach)

    def _close(self) -> None:
        self._is_open = False
        self.strip.show_subject(None)
        self.strip.hide()
        self.ahead.rest()
        self._window.stage.drop_focus()
        self._room.lend("none")

    def _show_frame(self, time_ms: int) -> None:
        self._session.playback.pause()
        self._session.seek(time_ms)

    def _put_edge(self, is_start: bool, time_ms: int) -> None:
        with self._window.saying_why():
            put_edge_at(self._session, is_start, time_ms)
        self._loop.play()


def install(window: Workbench) -> FilmstripFeature:
    return FilmstripFeature(window)

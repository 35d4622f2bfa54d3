"""Plays the proposal under review again and again."""

from app.analysis.review.items import Span, loop_of
from app.document import Change, Proposal
from app.ui import preferences
from app.ui.session import Session

PREFERENCE = "review/loop"


class Loop:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.is_wanted = preferences.flag(PREFERENCE, True)
        self._span: Span | None = None
        session.selection_changed.connect(self._stop)
        session.document_changed.connect(self._follow_edges)

    def set_wanted(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        preferences.remember(PREFERENCE, is_wanted)
        if not is_wanted:
            self._stop()

    def play(self) -> None:
        session = self._session
        if self.is_wanted and session.videos and isinstance(current := session.current, Proposal):
            session.playback.play_span(*loop_of(current), loop=True)
            self._span = session.playback.span

    def _is_playing(self) -> bool:
        return self._span is not None and self._session.playback.span is self._span

    def _stop(self) -> None:
        if self._is_playing():
            self._session.playback.pause()

    def _follow_edges(self, change: Change) -> None:
        current = self._session.current
        if current and current.id in change.proposals and self._is_playing() and loop_of(current) != self._span:
            self.play()

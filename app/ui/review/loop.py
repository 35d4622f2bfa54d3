"""Plays the proposal under review again and again, with the context and at the speed that the expert likes."""

from app.analysis.review.items import Item, Span, loop_of
from app.document import Change, Proposal
from app.ui import preferences
from app.ui.session import Session

PREFERENCE, CONTEXT, RATE = "review/loop", "review/loop_context_ms", "review/loop_rate"


class Loop:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.is_wanted = preferences.flag(PREFERENCE, True)
        self.context_ms = int(preferences.number(CONTEXT, 0))
        self.rate = preferences.number(RATE, 1.0)
        self._span: Span | None = None
        session.selection_changed.connect(self._stop)
        session.document_changed.connect(self._follow_edges)
        session.playback.state_changed.connect(self._follow_rate)

    @property
    def is_playing(self) -> bool:
        return self._span is not None and self._session.playback.span is self._span

    def set_wanted(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        preferences.remember(PREFERENCE, is_wanted)
        if not is_wanted:
            self._stop()

    def set_context(self, context_ms: int) -> None:
        self.context_ms = context_ms
        preferences.remember(CONTEXT, context_ms)
        if self.is_playing:
            self.play()

    def set_rate(self, rate: float) -> None:
        self.rate = rate
        preferences.remember(RATE, rate)
        if self.is_playing and self._session.playback.rate != rate:
            self._session.playback.set_rate(rate)

    def span_of(self, item: Item) -> Span:
        start, end = loop_of(item)
        return max(min(start, item.start - self.context_ms), 0), max(end, item.end + self.context_ms)

    def play(self) -> None:
        session = self._session
        if self.is_wanted and session.videos and isinstance(current := session.current, Proposal):
            session.playback.play_span(*self.span_of(current), loop=True, rate=self.rate)
            self._span = session.playback.span

    def _stop(self) -> None:
        if self.is_playing:
            self._session.playback.pause()

    def _follow_edges(self, change: Change) -> None:
        current = self._session.current
        if current and current.id in change.proposals and self.is_playing and self.span_of(current) != self._span:
            self.play()

    def _follow_rate(self) -> None:
        """A speed chosen while the loop plays is the loop's."""
        if self.is_playing and self._session.playback.rate != self.rate:
            self.set_rate(self._session.playback.rate)

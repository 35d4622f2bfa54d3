"""Creating, deleting, copying and pasting annotations."""

from PySide6.QtWidgets import QApplication

from app.analysis.review import decisions
from app.analysis.review.keys import EdgeKey
from app.document import EditRefused
from app.document.edits.annotations import add_annotation
from app.document.edits.bulk import Copied, copy_annotations, paste_annotations
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count


class Operations:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._session = workbench.session
        self.clipboard: tuple[Copied, ...] = ()
        self._mark: int | None = None
        self._session.playhead_changed.connect(self._stretch_mark)
        self._session.range_changed.connect(self._drop_cleared_mark)

    def create(self) -> None:
        """A new annotation over the selection, on the active tier, ready to be typed in."""
        if self._session.range is None:
            raise EditRefused(tr("Select a stretch of time first, by dragging on the ruler."))
        self._add(*self._session.range)

    def mark(self) -> None:
        """The first press notes the start; the second makes the annotation, without stopping playback."""
        session = self._session
        session.require_active_tier()
        if self._mark is None:
            session.select(())
            session.set_range(None)
            self._mark = session.playhead
            key = self._workbench.commands.key_text("annotation.mark")
            self._workbench.notify(tr("Start marked. Press {key} again at the end.", key=key))
        else:
            start, self._mark = self._mark, None
            self._workbench.notify("")
            self._add(*sorted((start, session.playhead)))

    def delete(self) -> None:
        decisions.reject(self._session.document, self._session.selected_items())

    def move_edge(self, key: EdgeKey) -> None:
        """The video stops on the frame just inside the edge."""
        key.run(self._session)
        self._session.playback.pause()

    def copy(self) -> None:
        self.clipboard = copy_annotations(self._session.document, self._session.selected_annotations())
        QApplication.clipboard().setText("\n".join(copied.value for copied in self.clipboard))
        self._workbench.notify(tr_count("{count} annotation copied", "{count} annotations copied", len(self.clipboard)))

    def cut(self) -> None:
        self.copy()
        document = self._session.document
        decisions.reject(document, list(map(document.annotation, self._session.selected_annotations())))

    def paste(self, at_playhead: bool) -> None:
        session = self._session
        time = session.playhead if at_playhead else None
        if pasted := paste_annotations(session.document, self.clipboard, time, session.require_active_tier()):
            session.set_range((min(item.start for item in pasted), max(item.end for item in pasted)))
            session.select(item.id for item in pasted)
            session.reveal_requested.emit(pasted[0].start, pasted[0].end)

    def _add(self, start: int, end: int) -> None:
        session = self._session
        session.select_item(add_annotation(session.document, session.require_active_tier(), start, end))
        if not session.playback.playing or session.playback.span:
            self._workbench.run_command("annotation.edit_value")

    def _stretch_mark(self, time_ms: int) -> None:
        if self._mark is not None and time_ms != self._mark:
            self._session.set_range((min(self._mark, time_ms), max(self._mark, time_ms)))

    def _drop_cleared_mark(self) -> None:
        if self._session.range is None or self._mark not in self._session.range:
            self._mark = None

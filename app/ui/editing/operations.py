"""The edits that keys and menus make on the selection."""

from PySide6.QtWidgets import QApplication

from app.document import EditRefused, Proposal
from app.document.edits.annotations import add_annotation, delete_annotations
from app.document.edits.bulk import Copied, copy_annotations, paste_annotations
from app.document.edits.cutting import merge_annotations, split_annotation
from app.document.edits.review import merge_proposals, split_proposal
from app.ui.editing import items
from app.ui.editing.items import Item, current_item, require_active_tier, select_item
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
        require_active_tier(session)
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
        items.discard(self._session.document, items.selected_items(self._session))

    def fit_to_range(self) -> None:
        if self._session.range:
            items.set_times(self._session.document, self._current(), *self._session.range)

    def put_edge(self, is_start: bool) -> None:
        """At the playhead. With nothing selected, it is the selected stretch that gets the edge."""
        session, time = self._session, self._session.playhead
        if item := current_item(session):
            items.set_times(session.document, item, *((time, item.end) if is_start else (item.start, time)))
        elif is_start:
            end = session.range[1] if session.range and session.range[1] > time else session.stepped(time, 1)
            session.set_range((time, end))
        elif time > 0:
            start = session.range[0] if session.range and session.range[0] < time else session.stepped(time, -1)
            session.set_range((start, time))

    def nudge(self, is_start: bool, frames: int) -> None:
        session, item = self._session, self._current()
        edge = item.start if is_start else item.end
        # From between two frames, one step back is the start of the frame that the edge is in.
        frame_start = session.stepped(edge, 0)
        time = frame_start if frames < 0 and frame_start < edge else session.stepped(edge, frames)
        items.set_times(session.document, item, *((time, item.end) if is_start else (item.start, time)))
        session.playback.pause()
        session.seek(time if is_start else time - 1)

    def split(self) -> None:
        session, document = self._session, self._session.document
        item = current_item(session)
        if item is None or not item.start < session.playhead < item.end:
            under = items.items_between(document, require_active_tier(session), session.playhead, session.playhead + 1)
            item = under[-1] if under else self._current()
        cut = split_proposal if isinstance(item, Proposal) else split_annotation
        select_item(session, cut(document, item.id, session.playhead)[0])

    def merge(self) -> None:
        """The selected items into one, or a lone one with the next."""
        document = self._session.document
        first, *others = sorted(items.selected_items(self._session) or [self._current()], key=items.time_order)
        if any(type(other) is not type(first) for other in others):
            raise EditRefused(tr("Accept the proposal before merging it with an annotation."))
        is_proposal = isinstance(first, Proposal)
        join = merge_proposals if is_proposal else merge_annotations
        with document.edit(tr("Merge proposals") if is_proposal else tr("Merge annotations")):
            for other in others:
                first = join(document, first.id, other.id)
            if not others:
                first = join(document, first.id)
        select_item(self._session, first)

    def copy(self) -> None:
        self.clipboard = copy_annotations(self._session.document, items.selected_annotations(self._session))
        QApplication.clipboard().setText("\n".join(copied.value for copied in self.clipboard))
        self._workbench.notify(tr_count("{count} annotation copied", "{count} annotations copied", len(self.clipboard)))

    def cut(self) -> None:
        self.copy()
        delete_annotations(self._session.document, items.selected_annotations(self._session))

    def paste(self, at_playhead: bool) -> None:
        session = self._session
        time = session.playhead if at_playhead else None
        if pasted := paste_annotations(session.document, self.clipboard, time, require_active_tier(session)):
            session.set_range((min(item.start for item in pasted), max(item.end for item in pasted)))
            session.select(item.id for item in pasted)
            session.reveal_requested.emit(pasted[0].start, pasted[0].end)

    def _current(self) -> Item:
        if (item := current_item(self._session)) is None:
            raise EditRefused(tr("Select an annotation or a proposal first."))
        return item

    def _add(self, start: int, end: int) -> None:
        session = self._session
        select_item(session, add_annotation(session.document, require_active_tier(session), start, end))
        if not session.playback.playing or session.playback.span:
            items.run_command(self._workbench, "annotation.edit_value")

    def _stretch_mark(self, time_ms: int) -> None:
        if self._mark is not None and time_ms != self._mark:
            self._session.set_range((min(self._mark, time_ms), max(self._mark, time_ms)))

    def _drop_cleared_mark(self) -> None:
        if self._session.range is None or self._mark not in self._session.range:
            self._mark = None

"""What the view, the inspector and the overlay share: the transcription, the selection, and undoable edits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from app.analysis.review.items import is_pending
from app.analysis.signers.roster import SIGNERS
from app.analysis.space.choosing import STEP, Prospect, prospect_of
from app.analysis.space.store import SPACE, edit_space, reading_of, transcription_of
from app.analysis.space.tiers.reading import SpaceReading
from app.document import Annotation, Change, Proposal
from app.ui.playback import Span
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count
from signing_space.editing import Editor, Moment
from signing_space.entities import Entity
from signing_space.operations import Space, SpaceRefused
from signing_space.state import SpaceState
from signing_space.transcription import Transcription
from signing_space.wording import Wording
from trackers.depth.body import BodyEstimate
from trackers.tracks import Tracks

Result = TypeVar("Result")
USUAL_SIGN_MS = 400
LONGEST_SIGN_MS = 4000
INSPECTOR_DOCK = "space_inspector"


class Controller(QObject):
    edited = Signal()  # the transcription is a new one
    changed = Signal()  # the state under the playhead, or the selected entity
    bodies_changed = Signal()
    prospect_changed = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench, self.session = workbench, workbench.session
        self.transcription = Transcription(Space())
        self.reading = SpaceReading(Space(), Space())
        self.state: SpaceState = self.transcription.state_at(0)
        self.problem = ""  # why the stored space cannot be read, in which case it is left alone
        self.selected: str | None = None
        self.prospect: Prospect | None = None  # of the current proposal, if it is a spatial one
        self.bodies: dict[str, BodyEstimate] = {}  # by signer
        self._estimated: dict[str, Tracks] = {}
        self._estimating = False
        self._annotations: dict[str, str] = {}  # the entity that each of the space's annotations is about
        self._estimate_timer = QTimer(self, singleShot=True, interval=0)
        self._estimate_timer.timeout.connect(self._estimate)
        self.session.project_changed.connect(self._open)
        self.session.document_changed.connect(self._follow_document)
        self.session.playhead_changed.connect(self._follow_playhead)
        self.session.selection_changed.connect(self._follow_selection)
        self.session.tracks_changed.connect(self._estimate_timer.start)
        self.session.signer_changed.connect(self.changed)
        workbench.closing.connect(self._estimate_timer.stop)

    @property
    def entity(self) -> Entity | None:
        """The selected entity, if it exists at the playhead."""
        return self.state.entities.get(self.selected or "")

    def require_entity(self) -> Entity:
        if self.entity is None:
            raise SpaceRefused(tr("Select an entity in the signing space first."))
        return self.entity

    def select(self, entity: str | None) -> None:
        if entity != self.selected:
            self.selected = entity
            self._light_mentions()
            self.changed.emit()

    def body_row(self, signer_key: str, time_ms: int) -> tuple[BodyEstimate, int] | None:
        """A signer's body and its row at a time of the document."""
        signer = next((signer for signer in self.session.signers if signer.key == signer_key), None)
        body = self.bodies.get(signer_key)
        row = body.row_at(time_ms + self.session.origin_of(signer)) if body and signer else None
        return None if body is None or row is None else (body, row)

    # Editing

    def selected_span(self) -> Span | None:
        """The selected stretch or annotation, if the playhead is in it."""
        annotated = self._selected_annotation()
        spans = [self.session.range, annotated and annotated[0]]
        return next((span for span in spans if span and span[0] <= self.session.playhead < span[1]), None)

    def gloss(self) -> str:
        """The value of the selected annotation under the playhead: a likely name for a new entity."""
        annotated = self._selected_annotation()
        return annotated[1] if annotated and annotated[0][0] <= self.session.playhead < annotated[0][1] else ""

    def moment(self) -> Moment:
        """The sign that an edit belongs to: the selection, else one already noted here, else one that starts now."""
        now, signer = self.session.playhead, self.session.signer.key
        if (span := self.selected_span()) and span[1] - span[0] <= LONGEST_SIGN_MS:
            return Moment(*span, signer)
        own = [op for op in self.transcription.space.in_time_order() if op.signer == signer]
        if under_way := [op for op in own if op.start_ms <= now < op.end_ms]:
            return Moment(under_way[-1].start_ms, under_way[-1].end_ms, signer)
        return Moment(now, min([now + USUAL_SIGN_MS, *(op.start_ms for op in own if op.start_ms > now)]), signer)

    def edit(self, label: str, change: Callable[[Editor], Result]) -> Result:
        """One undo step. Raises UserError, and changes nothing, if it is refused."""
        return edit_space(self.session.document, self.moment(), label, change)

    def attempt(self, run: Callable[[], object]) -> None:
        """For mouse and widget handlers, where nobody else would show a refusal."""
        try:
            run()
        except UserError as refusal:
            self.workbench.warn(str(refusal))
            self.changed.emit()  # widgets go back to what is true

    # Following the session

    def _selected_annotation(self) -> tuple[Span, str] | None:
        if (item := self.session.current) is None:
            return None
        is_gloss = isinstance(item, Annotation) and item.tier not in self.reading.tiers
        return (item.start, item.end), item.value if is_gloss else ""

    def _open(self) -> None:
        self.selected, self.bodies, self._estimated = None, {}, {}
        self._reload()

    def _follow_document(self, change: Change) -> None:
        if not (change.keys & {SPACE, SIGNERS} or change.structure or change.tiers & self.reading.tiers):
            if not change.proposals.isdisjoint(self.session.selection):
                self._foresee()
            return
        earlier, known = self.transcription, set(self.reading.problems)
        self._reload()
        built = [op for op in self.transcription.space.operations if op.proposal in change.proposals]
        if change.cause == "edit" and built:
            self.select(built[-1].entity)
        if change.cause == "edit" and (new := [each for each in self.reading.problems if each not in known]):
            self.workbench.banner.say(new[0].text, warning=True, brief=True, button=(tr("Show"), self.show_inspector))
        elif change.cause == "edit" and (broken := self.transcription.broken_since(earlier)):
            text = tr_count(
                "This breaks a later operation, “{operation}”. {reason}",
                "This breaks {count} later operations, starting with “{operation}”. {reason}",
                len(broken),
                operation=Wording(self.transcription.space).operation(broken[0].operation),
                reason=broken[0].reason,
            )
            self.workbench.banner.say(text, warning=True, brief=True, button=(tr("Show"), self.show_inspector))

    def show_inspector(self) -> None:
        self.workbench.show_dock(INSPECTOR_DOCK)

    def _reload(self) -> None:
        try:
            self.transcription, self.problem = transcription_of(self.session.document), ""
            self.reading = reading_of(self.session.document)
        except UserError as error:
            self.transcription, self.problem = Transcription(Space()), str(error)
            self.reading = SpaceReading(Space(), Space())
        space = self.transcription.space
        self._annotations = {op.annotation: op.entity for op in reversed(space.operations) if op.annotation}
        self.state = self.transcription.state_at(self.session.playhead)
        if self.selected and space.creation_of(self.selected) is None:
            self.selected = None
        self._light_mentions()
        self._foresee()
        self.edited.emit()
        self.changed.emit()

    def _follow_playhead(self, time_ms: int) -> None:
        if (state := self.transcription.state_at(time_ms)) is not self.state:
            self.state = state
            self.changed.emit()

    def _foresee(self) -> None:
        item, prospect = self.session.current if len(self.session.selection) == 1 else None, None
        if isinstance(item, Proposal) and is_pending(item) and STEP in item.details and not self.problem:
            prospect = prospect_of(self.session.document, item)
        if prospect != self.prospect:
            self.prospect = prospect
            self.prospect_changed.emit()

    def _follow_selection(self) -> None:
        self._foresee()
        if entity := self._annotations.get(next(reversed(self.session.selection), "")):
            self.select(entity)

    def _light_mentions(self) -> None:
        mentions = self.transcription.space.mentions(self.selected) if self.selected else []
        spans = list(dict.fromkeys((op.start_ms, op.end_ms) for op in mentions))
        if spans != self.session.highlights.get("space", []):
            self.session.set_highlights("space", spans)

    def _estimate(self) -> None:
        """Off the GUI thread, one job at a time: tracks keep growing while the tracker runs."""
        tracks = dict(self.session.tracks)
        self.bodies = {key: body for key, body in self.bodies.items() if key in tracks}
        stale = [
            signer
            for signer in self.session.signers
            if tracks.get(signer.key) and tracks[signer.key] is not self._estimated.get(signer.key)
        ]
        self.bodies_changed.emit()
        if self._estimating or not stale:
            return
        document = self.session.document

        def work() -> Iterator[tuple[str, BodyEstimate]]:
            from trackers.depth.monocular import estimate_body

            for signer in stale:
                yield signer.key, estimate_body(tracks[signer.key], signer.tracking.mirrored)

        def take(found: tuple[str, BodyEstimate]) -> None:
            if document is self.session.document:
                self.bodies[found[0]] = found[1]

        def finish() -> None:
            self._estimating = False
            self._estimate()

        self._estimating, self._estimated = True, tracks
        self.workbench.run_job("", work, on_item=take).ended.connect(finish)

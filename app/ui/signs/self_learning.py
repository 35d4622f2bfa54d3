"""Learns each signer's signs in the background as they are accepted, and takes a better model into use quietly."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QTimer

from app.analysis.review import listening
from app.analysis.review.known import KnownSigns
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import learnt_model_key
from app.analysis.signs.self_learning import SelfLearning, reviewed_so_far
from app.document import Change
from app.ui import preferences
from app.ui.jobs import Job
from app.ui.signs.decoders import Decoders
from app.ui.signs.tuning import Tuning
from app.ui.workbench import Workbench
from resources.messages import tr
from trackers.tracks import Tracks

PREFERENCE = "signs/learn_by_itself"
CHECK_MS = 400
PIECE_PAUSE_MS = 40  # between pieces of new proposals, which leaves the window to the expert
MOST_PEOPLE = 4  # each keeps some tracks in memory


class OpenSigner(NamedTuple):
    """A signer of the open document."""

    learning: SelfLearning
    name: str
    tracks: Tracks
    origin_ms: int


class BackgroundLearning(QObject):
    def __init__(self, workbench: Workbench, tuning: Tuning, decoders: Decoders) -> None:
        super().__init__(workbench)
        self._workbench, self._session, self._tuning, self._decoders = workbench, workbench.session, tuning, decoders
        self.is_wanted = preferences.flag(PREFERENCE, True)
        self._people: dict[tuple[Path, str], SelfLearning] = {}  # by folder and name, the latest last
        self._document, self._signers = self._session.document, dict[str, OpenSigner]()
        self._job: Job | None = None
        self._adopted: set[str] = set()  # signers whose proposals wait for their new decoder
        self._newcomers: set[str] = set()  # signers who have had no proposal yet in this document
        self._refreshing: dict[str, Iterator[None]] = {}
        self._check = QTimer(self, singleShot=True, interval=CHECK_MS)
        self._check.timeout.connect(self._learn_if_due)
        self._arrival = QTimer(self, singleShot=True, interval=0)  # a document cannot be edited while it announces
        self._arrival.timeout.connect(self._carry_over)
        self._pieces = QTimer(self, singleShot=True, interval=PIECE_PAUSE_MS)
        self._pieces.timeout.connect(self._refresh_a_piece)
        self._session.project_changed.connect(self._leave_document)
        self._session.decoders_changed.connect(self._follow_decoders)
        self._session.document_changed.connect(self._follow_change)
        self._session.review_requested.connect(self._check.start)
        for timer in (self._check, self._arrival, self._pieces):
            workbench.closing.connect(timer.stop)

    def set_wanted(self, is_wanted: bool) -> None:
        self.is_wanted = is_wanted
        preferences.remember(PREFERENCE, is_wanted)
        if self._job and not is_wanted:
            self._job.cancel()

    def _leave_document(self) -> None:
        for key, (learning, name, tracks, origin_ms) in self._signers.items():
            learning.close(name, reviewed_so_far(KnownSigns(self._document, key), tracks, origin_ms))
        self._document, self._signers, self._refreshing = self._session.document, {}, {}
        self._adopted, self._newcomers = set(), set()

    def _follow_change(self, change: Change) -> None:
        if change.cause == "edit" and change.annotations and self._signers and not self._check.isActive():
            self._check.start()
        elif change.proposals and self._newcomers:
            self._arrival.start()

    def _follow_decoders(self) -> None:
        session = self._session
        if session.project is None or not self._decoders.are_current:
            return
        for key in self._adopted & session.decoders.keys():
            self._refreshing[key] = listening.refresh(session, key)
            self._pieces.start()
        met, self._signers, self._adopted = self._signers, {}, set()
        for signer in session.signers:
            if signer.key in session.decoders and signer.key in session.tracks:
                learning, name = (
                    self._person(session.project.path.parent, signer),
                    f"{session.project.path}/{signer.key}",
                )
                self._signers[signer.key] = OpenSigner(
                    learning, name, session.tracks[signer.key], session.origin_of(signer)
                )
                if signer.key not in met:
                    learning.open(name, self._tuning.learnt_models.get(signer.key))
                    self._newcomers.add(signer.key)
        self._carry_over()

    def _person(self, folder: Path, signer: Signer) -> SelfLearning:
        who = folder, signer.name or signer.key
        self._people[who] = self._people.pop(who, SelfLearning())
        if len(self._people) > MOST_PEOPLE:
            del self._people[next(iter(self._people))]
        return self._people[who]

    def _carry_over(self) -> None:
        """What was learnt from a person in the documents before serves as soon as there is something to review."""
        for key in [key for key in self._newcomers if key in self._signers]:
            if KnownSigns(self._document, key).next_pending(0):
                self._newcomers.remove(key)
                if self.is_wanted and key not in self._tuning.learnt_models:
                    self._adopt(key, self._tuning.model, self._signers[key].learning.model_over(self._tuning.model))

    def _learn_if_due(self) -> None:
        if self._job or not self.is_wanted:
            return
        for key, (learning, _, tracks, origin_ms) in self._signers.items():
            if learning.is_due(known := KnownSigns(self._document, key)):
                work = learning.attempt(known, tracks, origin_ms, self._tuning.model)
                self._job = self._workbench.run_job(
                    "", partial(iter, work), partial(self._adopt, key, self._tuning.model)
                )
                self._job.ended.connect(self._finish)
                return

    def _finish(self) -> None:
        job, self._job = self._job, None
        if job and not job.cancelled:
            self._check.start()

    def _adopt(self, key: str, base: Any, model: dict[str, Any] | None) -> None:
        """No undo step: Ctrl+Z must go on taking back the expert's last decision."""
        if model is not None and base == self._tuning.model:
            self._adopted.add(key)
            self._document.set_data(learnt_model_key(key), model, undoable=False)
            text = tr("Learnt from {count} of your signs: the next proposals should need fewer corrections.")
            self._workbench.notify(text.format(count=model["about"]["signs"]))

    def _refresh_a_piece(self) -> None:
        for key, pieces in list(self._refreshing.items()):
            try:
                next(pieces)
            except StopIteration:
                del self._refreshing[key]
        if self._refreshing:
            self._pieces.start()

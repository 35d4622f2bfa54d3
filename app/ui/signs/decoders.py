"""Keeps a decoder ready for each tracked signer, so that review keys never wait for one."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, QTimer

from app.analysis.run.catalogue import analyses_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import SIGNS
from app.document import Change
from app.ui.jobs import Job
from app.ui.signs.tuning import Tuning
from app.ui.workbench import Workbench
from resources.messages import UserError

if TYPE_CHECKING:
    from trackers.segmentation.redecoding import Redecoder


class Setup(NamedTuple):
    """What a decoder depends on, beside the tracks."""

    signer: Signer
    model: Any
    origin_ms: int


class Decoders(QObject):
    def __init__(self, workbench: Workbench, tuning: Tuning) -> None:
        super().__init__(workbench)
        self._workbench, self._session, self._tuning = workbench, workbench.session, tuning
        self._asked: dict[str, Setup] = {}
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._prepare)
        self._session.tracks_changed.connect(self._outdate)
        self._session.document_changed.connect(self._follow_change)
        workbench.closing.connect(self._timer.stop)

    @property
    def are_current(self) -> bool:
        """Until then, those of the former tracks or model serve."""
        return self._job is None and self._wanted() == self._asked

    def _outdate(self) -> None:
        self._asked = {}
        self._timer.start()

    def _follow_change(self, change: Change) -> None:
        if change.keys or change.media:
            self._timer.start()

    def _wanted(self) -> dict[str, Setup]:
        session = self._session
        return {
            signer.key: Setup(signer, self._tuning.model_for(signer), session.origin_of(signer))
            for signer in session.signers
            if signer.key in session.tracks and SIGNS in analyses_of(signer)
        }

    def _prepare(self) -> None:
        if self._job:
            return
        session, wanted = self._session, self._wanted()
        for key in session.decoders.keys() - wanted.keys():
            del session.decoders[key]
        stale = [(setup, session.tracks[key]) for key, setup in wanted.items() if setup != self._asked.get(key)]
        self._asked = wanted

        def work() -> Iterator[dict[str, Redecoder]]:
            from app.analysis.signs.cache import decoder_for, recording_of

            for (signer, model, origin_ms), tracks in stale:
                with suppress(UserError):  # the analysis says what is wrong with the model
                    recording_of(tracks, signer.dominant).segmentation(model)
                    yield {}  # closing the document waits for the next yield
                    yield {signer.key: decoder_for(tracks, signer, model, origin_ms)}

        if stale:
            self._job = self._workbench.run_job("", work, on_item=session.decoders.update)
            self._job.ended.connect(self._finish)

    def _finish(self) -> None:
        job, self._job = self._job, None
        if job and job.cancelled:
            self._asked = {}
        self._session.decoders_changed.emit()
        if self._workbench.isVisible():
            self._timer.start()

"""Judges a sign again, in the background, as soon as its edges or its gloss change."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, QTimer

from app.analysis.run.catalogue import analyses_of
from app.analysis.run.findings import Findings
from app.analysis.signers.roster import SIGNERS
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY, SIGNS
from app.analysis.space.analyses import SPATIAL
from app.analysis.space.following import EVERYWHERE, SignWatch
from app.analysis.space.gloss_kinds import gloss_kinds
from app.analysis.space.known_signs import SignReader
from app.document import Change
from app.ui.jobs import Job
from app.ui.tracking.deliveries import Deliveries
from app.ui.workbench import Workbench
from resources.messages import UserError

if TYPE_CHECKING:
    from app.analysis.space.sign_gestures import SignGestures
    from app.formats.lexicon.lexicon import Lexicon
    from trackers.tracks import Tracks

PAUSE_MS = 120  # gathers the changes of one key press or drag, and lets the next sign be painted first


class CachedGestures(NamedTuple):
    finder: SignGestures
    tracks: Tracks
    model: Any


class SpatialProposals(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench, self._session = workbench, workbench.session
        self._tuning, self._runner = workbench.features["signs"].tuning, workbench.features["tracking"].runner
        self._lexicons = workbench.features["lexicon"]
        self._watches: dict[str, SignWatch] = {}  # by signer
        self._measured: dict[str, CachedGestures] = {}
        self._lexicon: Lexicon | None = None
        self._kinds: dict[str, str] | None = None  # of that lexicon's entries
        self._job: Job | None = None
        self._deliveries = Deliveries(self._session)
        self._timer = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._timer.timeout.connect(self._judge)
        self._session.project_changed.connect(self._open)
        self._session.document_changed.connect(self._follow_change)
        self._session.tracks_changed.connect(self._forget_measures)
        self._lexicons.changed.connect(self._follow_lexicon)
        workbench.refresh_requested.connect(self._follow_request)
        workbench.closing.connect(self._stop)

    @property
    def is_idle(self) -> bool:
        return not (self._job or self._deliveries.waiting or self._next_signer())

    def _stop(self) -> None:
        self._watches, self._deliveries.waiting = {}, []
        self._timer.stop()

    def _open(self) -> None:
        self._stop()
        self._measured, self._lexicon, self._kinds = {}, None, None
        self._follow_lexicon()
        self._watch()

    def _watch(self) -> None:
        """Reads again which tiers hold whose signs, and what the glosses say."""
        session, earlier = self._session, self._watches
        kind_of = gloss_kinds(session.document, self._lexicon)
        self._watches = {}
        for signer in session.signers if session.project else ():
            if SPATIAL in analyses_of(signer):
                reader = SignReader(session.document, signer, session.origin_of(signer), kind_of)
                watch = self._watches[signer.key] = earlier.get(signer.key) or SignWatch(reader)
                watch.reader = reader

    def _follow_change(self, change: Change) -> None:
        if change.structure or change.media or SIGNERS in change.keys:
            self._watch()
        for watch in self._watches.values():
            watch.note(change)
        if MODEL_KEY in change.keys:
            self._outdate_all()
        self._wake()

    def _follow_lexicon(self) -> None:
        """Its first reading changes nothing: the analysis has read it too."""
        live = self._lexicons.live
        if (lexicon := live.consultation.lexicon if live and live.consultation else None) is None:
            return
        kinds = {entry.gloss: entry.kind for entry in lexicon.entries if entry.kind}
        if kinds != self._kinds:
            was_read, self._lexicon, self._kinds = self._kinds is not None, lexicon, kinds
            self._watch()
            if was_read:
                self._outdate_all()

    def _follow_request(self, name: str) -> None:
        """The analysis decodes the signs anew, and knows nothing of those decoded again during the review."""
        if name in ("", SPATIAL.name):
            self._watch()
            self._outdate_all()

    def _outdate_all(self) -> None:
        for watch in self._watches.values():
            watch.outdate(EVERYWHERE)
        self._wake()

    def _forget_measures(self) -> None:
        self._measured = {}
        self._wake()

    def _wake(self) -> None:
        if not self._timer.isActive() and any(watch.stale for watch in self._watches.values()):
            self._timer.start()

    def _next_signer(self) -> Signer | None:
        """Without the analysis of signs, the document has too few of them to stand for the recording."""
        for signer in self._session.signers:
            watch, tracks = self._watches.get(signer.key), self._session.tracks.get(signer.key)
            if watch and watch.stale and tracks is not None and len(tracks) > 2 and SIGNS in analyses_of(signer):
                return signer
        return None

    def _judge(self) -> None:
        if self._job or (signer := self._next_signer()) is None:
            return
        if not self._runner.is_idle or self._deliveries.waiting:  # the tracks may be growing, or signs arriving
            self._timer.start()
            return
        watch, tracks, model = (
            self._watches[signer.key],
            self._session.tracks[signer.key],
            self._tuning.model_for(signer),
        )
        watch.retime_touched()
        question, known = watch.take_question(self._session.origin_of(signer)), self._measured.get(signer.key)

        def work() -> Iterator[tuple[CachedGestures, Findings]]:
            from app.analysis.space.sign_gestures import SignGestures

            with suppress(UserError):  # the analysis says what is wrong with the model or the rules
                is_current = known and known.tracks is tracks and known.model is model
                measured = (
                    known
                    if known and is_current
                    else CachedGestures(SignGestures(tracks, signer, model), tracks, model)
                )
                yield measured, question.answer(measured.finder)

        self._job = self._workbench.run_job("", work, on_item=self._take)
        self._job.ended.connect(self._finish)

    def _take(self, result: tuple[CachedGestures, Findings]) -> None:
        measured, findings = result
        key = findings.signer.key
        if key in self._watches and self._session.tracks.get(key) is measured.tracks:
            self._measured[key] = measured
            self._deliveries.add(findings)

    def _finish(self) -> None:
        self._job = None
        self._wake()


def install(workbench: Workbench) -> SpatialProposals:
    return SpatialProposals(workbench)

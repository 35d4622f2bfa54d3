"""Runs the pipeline in the background, one job at a time, and follows each change of a signer's settings."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from app.analysis.run import pipeline
from app.analysis.run.catalogue import all_analyses, analyses_of
from app.analysis.run.findings import Findings, withdraw
from app.analysis.run.plan import Plan, plan_for, with_hints
from app.analysis.signers.roster import SIGNERS
from app.analysis.signers.signer import Signer
from app.analysis.videos.presentations import PRESENTATIONS
from app.document import Change
from app.ui.jobs import Job
from app.ui.playback import Span
from app.ui.tracking.deliveries import Deliveries
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count


@dataclass
class Refresh:
    reload: bool = False  # the tracks or their curves are out of date
    propose: set[str] = field(default_factory=set)


class AnalysisRunner(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.is_complete = False
        self._job: Job | None = None
        self._running: str | None = None  # the signer whose full analysis is the current job
        self._to_run: list[str] = []
        self._afresh: set[str] = set()  # signers to track from the start, until their new tracks begin to come
        self._to_refresh: dict[str, Refresh] = {}
        self._known: dict[str, Signer] = {}
        self._media: dict[str, tuple[Path | None, int]] = {}  # each signer's video and its offset
        self._unsure: dict[str, list[Span]] = {}
        self._deliveries = Deliveries(self._session)
        self._deliveries.finished.connect(self._announce)
        self._has_news = False  # a run has ended, and is announced once all that it found is delivered
        self._starter = QTimer(self, singleShot=True, interval=0)
        self._starter.timeout.connect(self._start_next)
        self._session.project_changed.connect(self._open_project)
        self._session.signer_changed.connect(self._follow_signers)
        self._session.document_changed.connect(self._follow_media)
        window.refresh_requested.connect(self._propose_again)
        window.closing.connect(self._forget_work)

    @property
    def is_running(self) -> bool:
        return self._running is not None or bool(self._to_run)

    @property
    def is_idle(self) -> bool:
        return not (self._job or self._to_run or self._to_refresh or self._deliveries.waiting)

    def run_all(self, afresh: Collection[str] = ()) -> None:
        self._afresh = set(afresh)
        self._to_run = [signer.key for signer in self._session.signers if signer.key != self._running]
        self._starter.start()

    def reload(self, signer_key: str) -> None:
        """Show tracks that were stored by something else, and propose from them."""
        self._request(signer_key, True, {analysis.name for analysis in all_analyses()})

    def plan(self, signer: Signer, needs_video: bool = False) -> Plan:
        assert self._session.project is not None
        return plan_for(self._session.project, signer, needs_video)

    # What asks for work

    def _forget_work(self) -> None:
        self._to_run, self._to_refresh, self._running = [], {}, None
        self._deliveries.waiting, self._has_news = [], False

    def _open_project(self) -> None:
        self._forget_work()
        self._unsure, self.is_complete = {}, False
        self._known = {signer.key: signer for signer in self._session.signers}
        if self._session.project:
            self._media = self._read_media()
            for key in self._known:
                self._request(key, True, set())

    def _follow_signers(self) -> None:
        known, self._known = self._known, {signer.key: signer for signer in self._session.signers}
        for key in known.keys() - self._known.keys():
            self._deliveries.drop(key)
            self._later(lambda key=key: withdraw(self._session.document, key))  # type: ignore[misc]
            self._session.set_tracks(key, None)
            if self._job and self._running == key:
                self._running = None
                self._job.cancel()
        for key, signer in self._known.items():
            before = known.get(key)
            if before and replace(before, options=signer.options, name=signer.name) == signer:
                if before.name != signer.name and key in self._session.tracks:  # another name, other tiers
                    self._request(key, False, {analysis.name for analysis in all_analyses()})
                names = before.options.keys() | signer.options.keys()
                if changed := {name for name in names if before.options.get(name) != signer.options.get(name)}:
                    # The sign slider must answer at once, and moves no curve.
                    self._request(key, changed != {"signs"}, changed)
                continue
            for analysis in analyses_of(before) if before else ():
                if analysis not in analyses_of(signer):
                    self._drop(key, analysis.name)
            self.reload(key)
        self._show_unsure()

    def _drop(self, signer_key: str, analysis_name: str) -> None:
        self._deliveries.drop(signer_key, analysis_name)
        self._later(lambda: withdraw(self._session.document, signer_key, analysis_name))
        self._session.set_curves(signer_key, analysis_name, [])

    def _later(self, edit: Callable[[], None]) -> None:
        """A document cannot be edited while it announces a change."""
        document = self._session.document
        QTimer.singleShot(0, self, lambda: edit() if document is self._session.document else None)

    def _follow_media(self, change: Change) -> None:
        if not (change.media or {SIGNERS, PRESENTATIONS} & change.keys):
            return
        before, self._media = self._media, self._read_media()
        for key, medium in self._media.items():
            if medium != before.get(key):
                self.reload(key)

    def _read_media(self) -> dict[str, tuple[Path | None, int]]:
        plans = map(self.plan, self._known.values())
        return {plan.signer.key: (plan.video, plan.origin_ms) for plan in plans}

    def _propose_again(self, analysis_name: str) -> None:
        for key in self._known:
            self._request(key, False, {analysis_name} if analysis_name else {each.name for each in all_analyses()})

    def _request(self, signer_key: str, reload: bool, propose: set[str]) -> None:
        wanted = self._to_refresh.setdefault(signer_key, Refresh())
        wanted.reload |= reload
        wanted.propose |= propose
        if self._job and self._running is not None and not self._job.cancelled:
            # The run holds the old settings. It resumes from its stored chunks with the new ones.
            self._to_run.insert(0, self._running)
            self._running = None
            self._job.cancel()
        self._starter.start()

    # Doing it

    def _start_next(self) -> None:
        project = self._session.project
        if self._job or project is None or not (self._to_refresh or self._to_run):
            return
        key = next(iter(self._to_refresh or self._to_run))
        wanted = self._to_refresh.pop(key) if self._to_refresh else None
        if wanted is None:
            self._to_run.remove(key)
        try:
            if key in self._known:
                tracks = self._session.tracks.get(key)
                plan = self.plan(self._known[key], needs_video=wanted is None)
                if wanted is None or wanted.reload:
                    plan = with_hints(plan, project, tracks)
                if wanted is None:
                    self._running, plan = key, replace(plan, afresh=key in self._afresh)
                    title = tr("Tracking") + (f" ({plan.signer.label})" if len(self._known) > 1 else "")
                    self._start(title, lambda: pipeline.analyse(plan, preview=True))
                else:
                    title = tr("Updating") if wanted.reload and wanted.propose and tracks else ""
                    self._start(
                        title, lambda: pipeline.refresh(plan, wanted.propose, None if wanted.reload else tracks)
                    )
        except UserError as error:
            self._window.show_error(str(error))
        self._starter.start()

    def _start(self, title: str, work: Callable[[], Iterator[pipeline.Result]]) -> None:
        self._job = self._window.run_job(title, work, self._succeed, self._take)
        self._job.ended.connect(self._finish)

    def _take(self, result: pipeline.Result) -> None:
        if isinstance(result, Findings):
            # A job that began before the analysis was unticked must not bring its proposals back.
            if (signer := self._known.get(result.signer.key)) and result.analysis in analyses_of(signer):
                self._deliveries.add(result)
        elif isinstance(result, pipeline.CurvesReady):
            self._session.set_curves(result.signer_key, result.analysis, result.curves)
        elif isinstance(result, pipeline.TracksReady):
            if self._running == result.signer_key:
                self._afresh.discard(result.signer_key)
            self._unsure[result.signer_key] = result.unsure
            self._session.unsure = self._unsure.get(self._session.signer.key, [])
            self._session.set_tracks(result.signer_key, result.tracks)

    def _succeed(self, _returned: None) -> None:
        self._has_news |= self._running is not None
        self._announce()

    def _announce(self) -> None:
        if self._has_news and not self._deliveries.waiting:
            self._has_news = False
            pending = self._session.left_to_review()
            self._window.notify(
                tr_count("Done: {count} proposal to review.", "Done: {count} proposals to review.", pending)
            )

    def _finish(self) -> None:
        job, self._job = self._job, None
        if job and job.cancelled and self._running is not None:
            self._to_run = []
            self._request(self._running, True, set())
            self._window.notify(tr("Tracking stopped. It will resume from there."))
        self._running = None
        if self._window.isVisible() and self._session.project:
            self.is_complete = all(self.plan(signer).is_complete for signer in self._session.signers)
        self._window.commands.refresh_soon()
        self._starter.start()

    def _show_unsure(self) -> None:
        unsure = self._unsure.get(self._session.signer.key, [])
        if unsure != self._session.unsure:
            self._session.unsure = unsure
            self._session.tracks_changed.emit()

"""The Learn action: fits the segmenter in the background, then adopts the model as one undoable step."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from app.analysis.run.progress import Progress
from app.analysis.signs.analyses import MODEL_KEY, settings_of
from app.analysis.signs.tiers import TierRoles
from app.document import Change
from app.ui.jobs import Job
from app.ui.signs.tuning import Tuning
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.analysis.signs.learning import Report

DOCK = "signs"


class Learning(QObject):
    reported = Signal(object)  # a Report

    def __init__(self, workbench: Workbench, tuning: Tuning) -> None:
        super().__init__(workbench)
        self._workbench, self._session, self._tuning = workbench, workbench.session, tuning
        self._job: Job | None = None
        self._announced = ""
        self._session.document_changed.connect(self._withdraw_report)

    def can_start(self) -> bool:
        return bool(self._session.tracks) and self._job not in self._workbench.jobs

    def start(self) -> None:
        from app.analysis.signs.learning import AnnotatedTracks, learn_from, marks_of
        from app.analysis.space.gloss_kinds import gloss_kinds, lexicon_for
        from app.analysis.space.learning import examples_in

        session, document = self._session, self._session.document
        roles = TierRoles(document, session.signers)
        kind_of = gloss_kinds(document, lexicon_for(session.project.path, document) if session.project else None)
        annotated = []
        for signer in session.signers:
            if signer.key in session.tracks:
                tiers, origin_ms = roles.sign_tiers(signer), session.origin_of(signer)
                marks = marks_of(document, tiers, signer.key, origin_ms)
                pointings = examples_in(document, tiers, signer, origin_ms, kind_of)
                annotated.append(AnnotatedTracks(session.tracks[signer.key], signer.dominant, marks, pointings))
        if not any(each.marks.signs for each in annotated):
            self._workbench.show_dock(DOCK)
            raise UserError(tr("There is nothing to learn from yet: accept some signs, or tick a tier that has some."))
        signer = session.signer
        current, settings, seed = self._tuning.model_for(signer), settings_of(signer), signer.tracking.seed

        def work() -> Generator[Progress, None, Report]:
            return learn_from(annotated, current, settings, seed)

        self._job = self._workbench.run_job(tr("Learning"), work, self._finish)

    def _finish(self, report: Report) -> None:
        from app.analysis.signs.learning import with_pointings

        document = self._session.document
        if report.is_worse:
            kept = tr("The previous model is kept.")
            if report.pointings.model:
                kept = tr("The previous model is kept for the signs’ edges, and the new one judges pointings.")
                previous = self._tuning.model_for(self._session.signer)
                self._tuning.use_model(
                    with_pointings(previous, report.pointings.model), tr("Learn from my annotations")
                )
            self._announced = f"{report.summary()} {kept}"
            self._workbench.banner.say(
                self._announced, button=(tr("Use the new one anyway"), lambda: self._adopt(report, document))
            )
        else:
            self._adopt(report, document)
            self._announced = f"{report.summary()} {tr('Only the pending proposals were refreshed.')}"
            self._workbench.banner.say(self._announced)
        self._workbench.show_dock(DOCK)
        self.reported.emit(report)

    def _withdraw_report(self, change: Change) -> None:
        if MODEL_KEY in change.keys:
            self._workbench.banner.withdraw(self._announced)

    def _adopt(self, report: Report, document: object) -> None:
        if document is self._session.document:
            self._tuning.use_model(report.model, tr("Learn from my annotations"))
            self.reported.emit(report)

"""Gloss suggestions for the review panel, and the search for other occurrences of a sign."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from app.analysis.run.progress import Progress
from app.analysis.signs.tiers import TierRoles
from app.document import EditRefused
from app.ui.workbench import Workbench
from resources.messages import tr

if TYPE_CHECKING:
    from app.analysis.signs.glosses import ComparableSigner
    from trackers.likeness.description import Describer


class Similar(QObject):
    found = Signal(object, object)  # the span searched for, and a list of (Signer, Occurrence)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench, self._session = workbench, workbench.session
        self._describers: dict[str, Describer] = {}
        self._is_stale, self._is_preparing = False, False
        self._session.suggest_glosses = self.suggest
        self._session.project_changed.connect(self._describers.clear)
        self._session.tracks_changed.connect(self._outdate)

    def suggest(self, tier: str, start: int, end: int) -> list[str]:
        """Answers at once from what is ready, and announces when there is better."""
        document = self._session.document
        if not document.annotation_count or not document.has_tier(tier):
            return []
        if self._is_stale and not self._is_preparing:
            self._prepare()
        roles, everyone = TierRoles(document, self._session.signers), self._comparable_signers()
        key = (roles.signer_of(tier) or self._session.signer).key
        if own := next((each for each in everyone if each.signer.key == key), None):
            from app.analysis.signs.glosses import suggest_glosses

            return suggest_glosses(document, roles, tier, (start, end), own, everyone)
        return []

    def can_search(self) -> bool:
        return bool(self._session.tracks) and (bool(self._session.selection) or self._session.range is not None)

    def search(self) -> None:
        """For the selected annotation or proposal, or else the selected stretch."""
        session, item = self._session, self._session.current
        span = (item.start, item.end) if item else session.range
        if span is None:
            raise EditRefused(tr("Select a sign first."))
        roles = TierRoles(session.document, session.signers)
        key = ((roles.signer_of(item.tier) if item else None) or session.signer).key
        tracked = [
            (each, session.tracks[each.key], session.origin_of(each))
            for each in session.signers
            if each.key in session.tracks
        ]

        def work() -> Iterator[object]:
            from app.analysis.signs.cache import recording_of
            from app.analysis.signs.glosses import ComparableSigner, find_occurrences

            yield Progress(0.0)
            everyone = [
                ComparableSigner(each, recording_of(tracks, each.dominant).describer, origin)
                for each, tracks, origin in tracked
            ]
            own = next((each for each in everyone if each.signer.key == key), None)
            if own is None or not own.can_compare(span):
                raise EditRefused(tr("Select one sign, of 4 s or less, where the hands are tracked."))
            yield Progress(0.5)
            yield find_occurrences(span, own, everyone)

        self._workbench.run_job(tr("Searching for the sign"), work, on_item=lambda hits: self.found.emit(span, hits))

    def _comparable_signers(self) -> list[ComparableSigner]:
        describers = self._describers
        if not describers:
            return []
        from app.analysis.signs.glosses import ComparableSigner

        session = self._session
        ready = [each for each in session.signers if each.key in describers and each.key in session.tracks]
        return [ComparableSigner(each, describers[each.key], session.origin_of(each)) for each in ready]

    def _outdate(self) -> None:
        self._is_stale = True
        self._session.suggestions_changed.emit()

    def _prepare(self) -> None:
        session = self._session
        tracked = [(each, session.tracks[each.key]) for each in session.signers if each.key in session.tracks]

        def work() -> Iterator[dict[str, Describer]]:
            from app.analysis.signs.cache import recording_of

            yield {each.key: recording_of(tracks, each.dominant).describer for each, tracks in tracked}

        def announce() -> None:
            self._is_preparing = False
            session.suggestions_changed.emit()

        self._is_stale = False
        if tracked:
            self._is_preparing = True
            self._workbench.run_job("", work, on_item=self._describers.update).ended.connect(announce)

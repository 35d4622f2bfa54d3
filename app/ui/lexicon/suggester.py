"""Answers the review's questions from the lexicon, and shows the answers as loops."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from app.analysis.lexicon.suggesting import Offer, offer
from app.document import Term
from app.formats.lexicon.tables import SEPARATOR
from app.ui import preferences
from app.ui.lexicon.live import LiveLexicon
from app.ui.lexicon.suggestion_panel import SuggestionPanel
from app.ui.review.suggestions import LOOPS_PREFERENCE, SuggestionRequest
from app.ui.workbench import Workbench

if TYPE_CHECKING:
    from app.analysis.lexicon.consulting import Consultation


class Suggester:
    def __init__(self, window: Workbench, live: LiveLexicon) -> None:
        self._window, self._live = window, live
        self.panel = SuggestionPanel(window)
        self._last: tuple[tuple[Consultation, SuggestionRequest], Offer] | None = None

    @property
    def shows_glosses(self) -> bool:
        return not (self.panel.isHidden() or self.panel.page.isHidden())

    def suggest(self, question: SuggestionRequest | None) -> list[str] | None:
        """None where the lexicon has no say."""
        consultation = self._current()
        performance = consultation.performance_on(question.tier) if consultation and question else None
        if not (consultation and question and performance):
            self.panel.hide()
            return None
        from app.ui.lexicon.clips import entry_clip, own_clip

        offered, keys, clips = self._offer(consultation, question), self._window.commands, []
        if offered.matches and preferences.flag(LOOPS_PREFERENCE, True):
            clips.append(own_clip(consultation, performance, (question.start, question.end)))
            for rank, match in enumerate(offered.matches, 1):
                key = "" if question.typed else keys.key_text(f"review.suggestion_{rank}")
                clips.append(entry_clip(consultation.lexicon, match, key))
        self.panel.show_offer(offered, [replace(clip, detail="") for clip in clips], self._live.takes_document)
        return offered.glosses

    def completions(self, question: SuggestionRequest | None) -> list[Term]:
        """Those of the same glosses that fit what is typed, in the same order, for the list under the field."""
        if not (question and (consultation := self._current()) and consultation.performance_on(question.tier)):
            return []
        offered = self._offer(consultation, question)
        entries = [consultation.lexicon.entries[match.entry] for match in offered.matches[: offered.fitting]]
        return [Term(entry.gloss, SEPARATOR.join(entry.translations)) for entry in entries]

    def _current(self) -> Consultation | None:
        """Not one that was made for the document before."""
        consultation, project = self._live.consultation, self._window.session.project
        is_current = consultation and consultation.opened and project and consultation.opened.path == project.path
        return consultation if is_current else None

    def _offer(self, consultation: Consultation, question: SuggestionRequest) -> Offer:
        if self._last is None or self._last[0] != (consultation, question):
            performance = consultation.performance_on(question.tier)
            assert performance is not None
            rank = partial(consultation.matches, performance, (question.start, question.end))
            self._last = (consultation, question), offer(consultation.speller, rank, question.typed)
        return self._last[1]

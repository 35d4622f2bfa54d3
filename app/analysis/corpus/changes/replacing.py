"""Replacing text in the values of many documents. It matches as the search does."""

from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.digest import owners_of
from app.analysis.corpus.index import Index
from app.analysis.corpus.search import Filter, Query, name_matches, search
from app.analysis.review.items import is_unlisted
from app.document import Document, SearchPattern, Status, fold
from app.document.edits.annotations import set_value
from app.document.edits.review import set_proposal_value
from app.document.edits.vocabularies import set_vocabulary
from resources.messages import UserError, tr
from trackers.progress import Progress

MOST_VALUES_NAMED = 5


@dataclass(frozen=True)
class Replacement:
    wanted: Filter  # its kind is not looked at
    text: str
    match_case: bool = False  # and accents
    in_proposals: bool = False  # those left to review
    in_vocabularies: bool = False  # the documents' own, on the tiers that are searched

    def plan(self, place: Path) -> Generator[Progress, None, ChangePlan]:
        if not self.wanted.text:
            raise UserError(tr("Type the text to replace."))
        self._pattern.check_replacement(self.text)
        digests = yield from Index([place]).refresh()
        query = Query(replace(self.wanted, kind=""), match_case=self.match_case, include_proposed=self.in_proposals)
        paths = [each.path for each in digests if each.error or self.in_vocabularies or len(search([each], query))]
        title = tr("Replace “{text}” with “{replacement}”", text=self.wanted.text, replacement=self.text)
        return ChangePlan(CorpusEdit(title, self.edit), paths)

    def edit(self, document: Document) -> list[str]:
        owners = owners_of(document)
        tiers = [tier for tier in document.tiers if self._is_searched(tier.name, owners[tier.name])]
        annotations = [
            (each, new) for tier in tiers for each in tier.annotations if (new := self._new(each.value)) is not None
        ]
        for name in dict.fromkeys(tier.linguistic_type.vocabulary for tier in tiers) if self.in_vocabularies else ():
            self._respell_entries(document, name)
        for annotation, new in annotations:
            set_value(document, annotation.id, new)
        for tier in tiers if self.in_proposals else ():
            for proposal in document.proposals(tier.name, Status.PENDING):
                if (new := self._new(proposal.value)) is not None:
                    set_proposal_value(document, proposal.id, new)
        unlisted = list(dict.fromkeys(new for each, new in annotations if is_unlisted(document, each.tier, new)))
        named = ", ".join(unlisted[:MOST_VALUES_NAMED]) + ", …" * (len(unlisted) > MOST_VALUES_NAMED)
        return [tr("Not in the tier's vocabulary: {values}", values=named)] if unlisted else []

    @cached_property
    def _pattern(self) -> SearchPattern:
        return SearchPattern(self.wanted.text, regex=self.wanted.match == "pattern", match_case=self.match_case)

    def _is_searched(self, tier: str, participant: str) -> bool:
        return name_matches(tier, self.wanted.tier) and name_matches(participant, self.wanted.participant)

    def _new(self, value: str) -> str | None:
        """None if it stays."""
        if self.wanted.match != "exact":
            new = self._pattern.replaced(value, self.text)
        elif self.match_case:
            new = self.text if value.strip() == self.wanted.text else value
        else:
            new = self.text if fold(value).strip() == fold(self.wanted.text) else value
        return None if new == value else new

    def _respell_entries(self, document: Document, name: str | None) -> None:
        """An entry that would become the twin of another goes, and its annotations then name that other."""
        vocabulary = document.store.vocabularies.get(name or "")
        if vocabulary is None or vocabulary.url:
            return
        respelt = [(term, self._new(term.value)) for term in vocabulary.identified.terms]
        spellings = {(term.language, term.value) for term, new in respelt if new is None}
        terms, merged = [], set()
        for term, new in respelt:
            if new is not None and (term.language, new) in spellings:
                merged.add(term.id)
            terms.append(term if new is None else term._replace(value=new))
            spellings.add((term.language, terms[-1].value))
        if any(new is not None for _, new in respelt):
            set_vocabulary(document, replace(vocabulary, terms=tuple(each for each in terms if each.id not in merged)))

"""What a document holds about one signer's signs, as one sequence whatever the hand."""

from collections.abc import Iterable

from app.analysis.review.items import Item, Span
from app.analysis.signers.roster import signers_of
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import is_sign_source
from app.analysis.signs.tiers import TierRoles
from app.document import Annotation, Document, Proposal, Status
from app.document.edits.annotations import is_filler

DROPPED = "dropped"
"""In the details of a rejected proposal: there is a sign there, but this hand takes no part in it."""


def signer_of(document: Document, key: str) -> Signer:
    return next((signer for signer in signers_of(document) if signer.key == key), Signer(key))


def one_sequence(items: Iterable[Item]) -> list[Span]:
    """In order. Where both hands have a sign the shorter stands, so a held hand hides none of the other's signs."""
    spans = sorted({(item.start, item.end) for item in items if item.end > item.start})
    hidden = set()
    for index, earlier in enumerate(spans):
        for later in (spans[each] for each in range(index + 1, len(spans))):
            if later[0] >= earlier[1]:
                break
            shorter, longer = sorted((earlier, later), key=lambda span: span[1] - span[0])
            if 2 * (min(earlier[1], later[1]) - later[0]) >= shorter[1] - shorter[0]:
                hidden.add(longer)
    return [span for span in spans if span not in hidden]


class KnownSigns:
    """A snapshot of which tiers to read: make a new one after the document's tiers have changed."""

    def __init__(self, document: Document, signer_key: str) -> None:
        self.document, self.signer = document, signer_of(document, signer_key)
        roles = TierRoles(document, signers_of(document))
        self._receiving = [tier.name for tier in document.tiers if roles.receives_signs(tier.name, self.signer)]
        self.tiers = list(dict.fromkeys([*self._receiving, *roles.sign_tiers(self.signer)]))

    @property
    def count(self) -> int:
        """Of the annotations of the fullest tier, which is about that of the signs."""
        return max((len(self.document.tier(name).annotations) for name in self.tiers), default=0)

    def annotations(self, start: int, end: int) -> list[Annotation]:
        found = (each for name in self.tiers for each in self.document.tier(name).between(start, end))
        return [each for each in found if not is_filler(self.document, each)]

    def proposals(self, start: int, end: int, status: Status = Status.PENDING) -> list[Proposal]:
        found = (each for name in self._receiving for each in self.document.proposals_between(name, start, end, status))
        return [each for each in found if is_sign_source(each.source, self.signer.key)]

    def rejected(self, start: int, end: int) -> list[Span]:
        """Those that were accepted and then deleted too."""
        rejected = [each for each in self.proposals(start, end, Status.REJECTED) if not each.details.get(DROPPED)]
        accepted = self.proposals(start, end, Status.ACCEPTED)
        deleted = [each for each in accepted if not self.document.has_annotation(each.annotation_id)]
        return [(each.start, each.end) for each in (*rejected, *deleted)]

    def next_pending(self, time_ms: int) -> Proposal | None:
        return self.document.next_pending(time_ms, self._receiving)

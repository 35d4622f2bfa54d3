"""Between documents and flat listings."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count

from app.document import Annotation, Document, EditRefused, Origin, Proposal, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_provisional_tier, add_tier, checked_name
from app.formats.exchange.import_limits import check_size
from app.formats.exchange.listing import MANUAL, PROPOSED, REJECTED, ListedAnnotation, Listing, some, tier_of
from app.formats.io.text import composed
from resources.messages import tr, tr_count

UNDECIDED_OR_REJECTED = {Status.PENDING: PROPOSED, Status.REJECTED: REJECTED}


def was_corrected(proposal: Proposal, annotation: Annotation) -> bool:
    """Whether a person changed what the detector said. A gloss given to a sign that had none corrects nothing."""
    moved = (annotation.start, annotation.end) != (proposal.original_start, proposal.original_end)
    return moved or (bool(proposal.original_value) and annotation.value != proposal.original_value)


def listing_of(document: Document, include: Collection[str] = (), tiers: Collection[str] | None = None) -> Listing:
    """The annotations, and the proposals whose status, "proposed" or "rejected", is in `include`."""
    chosen = [tier for tier in document.tiers if tiers is None or tier.name in tiers]
    listing = Listing(participants={tier.name: tier.participant for tier in chosen})
    accepted = {proposal.annotation_id: proposal for proposal in document.proposals(status=Status.ACCEPTED)}
    for tier in chosen:
        for item in tier.annotations:
            status, kind, confidence = MANUAL, "", None
            if proposal := accepted.get(item.id):
                status = "edited" if was_corrected(proposal, item) else "accepted"
                kind, confidence = proposal.kind, proposal.confidence
            listing.entries.append(
                ListedAnnotation(tier.name, item.start, item.end, item.value, status, kind, confidence)
            )
    for state, status in UNDECIDED_OR_REJECTED.items():
        for found in document.proposals(status=state) if status in include else ():
            if tiers is None or found.tier in tiers:
                entry = ListedAnnotation(
                    found.tier, found.start, found.end, found.value, status, found.kind, found.confidence
                )
                listing.entries.append(entry)
    return listing


def proposals_apart(listing: Listing) -> Listing:
    """For formats that have no status: proposals go on tiers of their own, so that none passes for an annotation."""
    apart = replace(listing, entries=[], participants=dict(listing.participants))
    for entry in listing.entries:
        if entry.status in (PROPOSED, REJECTED):
            name = f"{entry.tier} ({entry.status})"
            apart.participants.setdefault(name, listing.participants.get(entry.tier, ""))
            entry = ListedAnnotation(name, entry.start, entry.end, entry.value or entry.kind)
        apart.entries.append(entry)
    return apart


def add_listing(document: Document, listing: Listing, label: str) -> list[str]:
    """Add a listing as one undo step, and say what happened. Nothing that the document holds is changed.

    An entry that is already there is skipped, and one that does not fit its tier goes on NAME-2, NAME-3...
    """
    check_size(document, listing)
    counts, moves = Counter[str](), []
    by_tier = listing.by_tier()
    depths = {tier.name: document.depth(tier.name) for tier in document.tiers}
    spellings = {composed(name): name for name in depths} | {name: name for name in depths}
    with document.edit(label):
        for given_name in sorted(by_tier, key=lambda name: depths.get(spellings.get(name, ""), 0)):  # parents first
            name = spellings.get(given_name) or " ".join(given_name.split()) or "1"
            participant = listing.participants.get(given_name) or None
            owner = document.tier(name).participant if document.has_tier(name) else ""
            if participant and owner and composed(owner) != composed(participant):
                other, name = name, tier_of(participant, name)
                moves.append(
                    tr("“{tier}” is another participant’s, so the import is on “{other}”.", tier=other, other=name)
                )
            statuses = {entry.status for entry in by_tier[given_name]}
            if statuses and statuses <= {PROPOSED, REJECTED} and not document.has_tier(name):
                add_provisional_tier(document, checked_name(name), participant)
            lanes = _Lanes(document, name, participant)
            for entry in by_tier[given_name]:
                if entry.status in (PROPOSED, REJECTED):
                    counts[entry.status] += 1
                    continue
                counts["stretched"] += entry.end == entry.start
                counts[
                    "added" if lanes.add(entry.start, max(entry.end, entry.start + 1), entry.value) else "there"
                ] += 1
            proposed = _add_proposals(document, name, by_tier[given_name])
            counts.update(added=proposed, there=counts.pop(PROPOSED, 0) - proposed)
            if spilt := list(lanes.spilt):
                moves.append(_overflow(name, spilt))
    return [*_summary(counts), *moves, *listing.notes]


class _Lanes:
    """A tier with NAME-2, NAME-3... for what does not fit on it. Annotations must come by their start."""

    def __init__(self, document: Document, name: str, participant: str | None) -> None:
        self._document, self._name, self._participant = document, name, participant
        self._busy_until: list[int] = []  # by lane: saves asking thousands of tiers for each of thousands of rows
        self._there: set[tuple[int, int, str]] = set()
        self.spilt: dict[str, None] = {}  # the further tiers that took something, in order
        while document.has_tier(home := self._home(len(self._busy_until))):
            self._there.update((a.start, a.end, composed(a.value)) for a in document.tier(home).annotations)
            self._busy_until.append(0)
        if not self._busy_until:
            self._open_lane()

    def _home(self, lane: int) -> str:
        return f"{self._name}-{lane + 1}" if lane else self._name

    def _open_lane(self) -> bool:
        """Whether its tier had to be made."""
        home = self._home(len(self._busy_until))
        self._busy_until.append(0)
        if is_new := not self._document.has_tier(home):
            add_tier(self._document, home, participant=self._participant)
        return is_new

    def add(self, start: int, end: int, value: str) -> bool:
        """False if the annotation is there already."""
        if (key := (start, end, composed(value))) in self._there:
            return False
        self._there.add(key)
        free = (lane for lane, until in enumerate(self._busy_until) if until <= start)
        lane = next((lane for lane in free if self._put(lane, start, end, value)), None)
        while lane is None:
            is_new = self._open_lane()
            if self._put(len(self._busy_until) - 1, start, end, value, must_fit=is_new):
                lane = len(self._busy_until) - 1
        if lane:
            self.spilt[self._home(lane)] = None
        return True

    def _put(self, lane: int, start: int, end: int, value: str, must_fit: bool = False) -> bool:
        tier = self._document.tier(self._home(lane))
        if tier.parent is None and (there := tier.between(start, end)):
            self._busy_until[lane] = there[0].end if there[0].start <= start else 0
            return False
        try:
            with self._document.edit(""):
                new = add_annotation(self._document, tier.name, start, end, value)
                if not tier.is_symbolic and (new.start, new.end) != (start, end):
                    raise EditRefused  # it was clipped to its parent
        except EditRefused:
            if must_fit:
                raise
            return False
        self._busy_until[lane] = end if tier.parent is None else 0
        return True


def _add_proposals(document: Document, tier: str, entries: list[ListedAnnotation]) -> int:
    proposals = [
        Proposal(
            tier=tier,
            start=entry.start,
            end=entry.end,
            value=entry.value,
            kind=entry.kind or "sign",
            confidence=1.0 if entry.confidence is None else entry.confidence,
            origin=Origin("import"),
        )
        for entry in entries
        if entry.status == PROPOSED
        and not any(
            (there.start, there.end) == (entry.start, entry.end)
            for there in document.proposals_between(tier, entry.start, entry.end, None)
        )
    ]
    if not proposals:
        return 0
    source = next(name for number in count(1) if (name := f"import/{number}") not in document.sources)
    return len(replace_proposals(document, source, proposals))


def _overflow(tier: str, others: list[str]) -> str:
    if len(others) == 1:
        return tr("What did not fit on “{tier}” is on “{other}”.", tier=tier, other=others[0])
    names = some(others, 3)
    return tr("What did not fit on “{tier}” is on {count} tiers: {others}.", tier=tier, count=len(others), others=names)


def _summary(counts: Counter[str]) -> Iterator[str]:
    yield tr_count("{count} annotation imported.", "{count} annotations imported.", counts["added"])
    if skipped := counts["there"]:
        yield tr_count("{count} was already there.", "{count} were already there.", skipped)
    if stretched := counts["stretched"]:
        yield tr_count("{count} with no duration now lasts 1 ms.", "{count} with no duration now last 1 ms.", stretched)
    if rejected := counts[REJECTED]:
        yield tr_count("{count} rejected proposal was left out.", "{count} rejected proposals were left out.", rejected)

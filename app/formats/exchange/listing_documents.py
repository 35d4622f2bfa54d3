"""Between documents and flat listings."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count

from app.document import Annotation, Document, EditRefused, Origin, Proposal, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.tiers import add_tier
from app.formats.exchange.listing import MANUAL, PROPOSED, REJECTED, Entry, Listing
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
            listing.entries.append(Entry(tier.name, item.start, item.end, item.value, status, kind, confidence))
    for state, status in UNDECIDED_OR_REJECTED.items():
        for found in document.proposals(status=state) if status in include else ():
            if tiers is None or found.tier in tiers:
                entry = Entry(found.tier, found.start, found.end, found.value, status, found.kind, found.confidence)
                listing.entries.append(entry)
    return listing


def proposals_apart(listing: Listing) -> Listing:
    """For formats that have no status: proposals go on tiers of their own, so that none passes for an annotation."""
    apart = replace(listing, entries=[], participants=dict(listing.participants))
    for entry in listing.entries:
        if entry.status in (PROPOSED, REJECTED):
            name = f"{entry.tier} ({entry.status})"
            apart.participants.setdefault(name, listing.participants.get(entry.tier, ""))
            entry = Entry(name, entry.start, entry.end, entry.value or entry.kind)
        apart.entries.append(entry)
    return apart


def add_listing(document: Document, listing: Listing, label: str) -> list[str]:
    """Add a listing as one undo step, and say what happened. Nothing that the document holds is changed.

    An entry that is already there is skipped, and one that does not fit its tier goes on NAME-2, NAME-3...
    """
    added, skipped, stretched, spilt = 0, 0, 0, {}
    by_tier = listing.by_tier()
    depths = {tier.name: document.depth(tier.name) for tier in document.tiers}
    with document.edit(label):
        for given_name in sorted(by_tier, key=lambda name: depths.get(name, 0)):  # parents before their children
            name = given_name if document.has_tier(given_name) else " ".join(given_name.split()) or "1"
            participant = listing.participants.get(given_name) or None
            if not document.has_tier(name):
                add_tier(document, name, participant=participant)
            for entry in by_tier[given_name]:
                if entry.status in (PROPOSED, REJECTED):
                    continue
                stretched += entry.end == entry.start
                home = _place(document, name, participant, replace(entry, end=max(entry.end, entry.start + 1)))
                added, skipped = added + (home is not None), skipped + (home is None)
                if home not in (None, name):
                    spilt[home] = name
            added += _add_proposals(document, name, by_tier[given_name])
    return [*_summary(added, skipped, stretched, spilt), *listing.notes]


def _place(document: Document, name: str, participant: str | None, entry: Entry) -> str | None:
    """The tier that took the entry, or None if it was there already."""
    for number in count(1):
        home = name if number == 1 else f"{name}-{number}"
        is_new = not document.has_tier(home)
        tier = add_tier(document, home, participant=participant) if is_new else document.tier(home)
        there = tier.between(entry.start, entry.end)
        if any((item.start, item.end, item.value) == (entry.start, entry.end, entry.value) for item in there):
            return None
        if there and tier.parent is None:
            continue
        try:
            with document.edit(""):
                new = add_annotation(document, home, entry.start, entry.end, entry.value)
                if not tier.is_symbolic and (new.start, new.end) != (entry.start, entry.end):
                    raise EditRefused  # it was clipped to its parent
        except EditRefused:
            if is_new:
                raise
        else:
            break
    return home


def _add_proposals(document: Document, tier: str, entries: list[Entry]) -> int:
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


def _summary(added: int, skipped: int, stretched: int, spilt: dict[str, str]) -> Iterator[str]:
    yield tr_count("{count} annotation imported.", "{count} annotations imported.", added)
    if skipped:
        yield tr_count("{count} was already there.", "{count} were already there.", skipped)
    if stretched:
        yield tr_count("{count} with no duration now lasts 1 ms.", "{count} with no duration now last 1 ms.", stretched)
    for home, name in spilt.items():
        yield tr("What did not fit on “{tier}” is on “{other}”.", tier=name, other=home)

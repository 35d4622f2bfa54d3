"""Refuses at once an import that would give an .eaf beyond what Signloom opens."""

from app.document import Document, EditRefused
from app.document.limits import MAX_BYTES, MAX_TAGS, MAX_TEXT_BYTES, MAX_TIERS
from app.formats.exchange.listing import Listing
from resources.messages import tr

TAGS_PER_ANNOTATION = 8  # with its two time slots


def check_size(document: Document, listing: Listing) -> None:
    names = {entry.tier for entry in listing.entries} | listing.participants.keys()
    if len(names | {tier.name for tier in document.tiers}) > MAX_TIERS:
        raise EditRefused(tr("A document cannot have more than {limit} tiers.", limit=MAX_TIERS))
    if document.annotation_count + len(listing.entries) > (most := MAX_TAGS // TAGS_PER_ANNOTATION):
        raise EditRefused(tr("A document cannot have more than {limit} annotations.", limit=most))
    texts = [*names, *listing.participants.values(), *(entry.value for entry in listing.entries)]
    sizes = [len(text.encode(errors="replace")) for text in texts]
    if max(sizes, default=0) > MAX_TEXT_BYTES:
        raise EditRefused(tr("A value cannot be longer than {limit} MB.", limit=MAX_TEXT_BYTES // 1_000_000))
    if sum(sizes) > MAX_BYTES:
        raise EditRefused(tr("A document cannot be larger than {limit} MB.", limit=MAX_BYTES // 1_000_000))

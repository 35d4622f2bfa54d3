"""Proposals follow the expert's decisions: they are decoded again around them, and no signing is left without one.

It all needs the signer's decoder, in `Cursor.decoders`. Until that is ready, the proposals stay as they are.
"""

from collections.abc import Collection, Iterator, Sequence

from app.analysis.review.cursor import Cursor
from app.analysis.review.hands import hand_of, hands_of, signer_key_of
from app.analysis.review.items import Item, Span
from app.analysis.review.known import KnownSigns, one_sequence
from app.analysis.run.findings import Findings, add_findings
from app.analysis.signs.analyses import SIGNS, is_sign_source
from app.document import EditRefused, Proposal
from app.document.edits.review import revise_proposal
from app.document.store import Table
from resources.messages import tr
from trackers.events import Event, per_hand

AHEAD_MS = 2500  # a decision tells next to nothing about later signs
PIECE_MS = 8000  # as much as is decoded between two key presses without being felt
MARGIN_MS = 3000  # what is known this far beyond a window bears on it


def listen(cursor: Cursor, hands: Sequence[Item]) -> None:
    """Inside the edit that decided on a sign, so that one undo takes it all back."""
    if (key := decoded_signer(cursor, hands[0])) is None:
        return
    known = KnownSigns(cursor.document, key)
    start, end = min(hand.start for hand in hands), max(hand.end for hand in hands)
    low, high = _decode_again(cursor, known, start, end + AHEAD_MS)
    _propose_missed(cursor, known, (low - MARGIN_MS, high), is_part=True)


def sweep(cursor: Cursor) -> None:
    """Propose the signing, anywhere, that has no annotation and no proposal. Not an undo step of its own."""
    with cursor.document.edit(tr("Deliver proposals"), undoable=False):
        for key, decoder in cursor.decoders.items():
            _propose_missed(cursor, KnownSigns(cursor.document, key), decoder.span)


def refresh(cursor: Cursor, key: str) -> Iterator[None]:
    """After a change of model, a piece at a time from the playhead on. What is selected at that moment stays."""
    document, playhead = cursor.document, cursor.playhead
    for time_ms, last in ((playhead, cursor.decoders[key].span[1]), (0, playhead)):
        while key in cursor.decoders:
            known = KnownSigns(document, key)
            if (first := known.next_pending(time_ms)) is None or first.start >= last:
                break
            selected = {hand.id for item in cursor.selected_items() for hand in hands_of(document, item)}
            with document.edit(tr("Deliver proposals"), undoable=False):
                window = _decode_again(cursor, known, first.start, first.start + PIECE_MS, selected)
                _propose_missed(cursor, known, window, is_part=True)
            time_ms = max(window[1], first.start + 1)
            yield


def add_missing(cursor: Cursor) -> None:
    """Propose the likeliest sign in the gap after the sign last accepted or, before any is, after the playhead."""
    document, last = cursor.document, cursor.last_accepted
    asked = decoded_signer(cursor, item) if (item := last or cursor.current) else None
    if (key := asked or next(iter(cursor.decoders), None)) is None:
        raise EditRefused(tr("Track the video first: a sign’s edges are found from the hands’ motion."))
    known, low = KnownSigns(document, key), last.end if last else cursor.playhead
    near: list[Item] = [*known.annotations(low, low + PIECE_MS), *known.proposals(low, low + PIECE_MS)]
    high = min([low + PIECE_MS, *(item.start for item in near if item.start >= low or isinstance(item, Proposal))])
    sign = cursor.decoders[key].likeliest_within((low, high))
    with document.edit(tr("Add a missing sign")):
        if not (added := _add(known, per_hand([sign] if sign else []))):
            raise EditRefused(tr("There is no room for a sign before the next one. Shorten that one, or split it."))
        hands = [revise_proposal(document, each.id) for each in added]
    cursor.go_to(hands_of(document, hands[0])[0])


def decoded_signer(cursor: Cursor, item: Item) -> str | None:
    """The key of the signer whose sign it is, if their decoder is ready."""
    if isinstance(item, Proposal):
        key = signer_key_of(item)
        return key if key in cursor.decoders and is_sign_source(item.source, key) else None
    return next((key for key in cursor.decoders if item.tier in KnownSigns(cursor.document, key).tiers), None)


def _decode_again(cursor: Cursor, known: KnownSigns, low: int, horizon: int, kept: Collection[str] = ()) -> Span:
    """Replaces the untouched proposals from `low` up to the first that starts after `horizon`. Returns the window."""
    decoder, beyond = cursor.decoders[known.signer.key], known.next_pending(horizon)
    high = min(beyond.start if beyond else decoder.span[1], horizon + PIECE_MS, decoder.span[1])
    stale = {
        each.id: each
        for each in known.proposals(low, high)
        if each.is_untouched and each.id not in kept and each.end <= decoder.span[1]
    }
    low = min([low, *(each.start for each in stale.values())])
    high = max([high, *(each.end for each in stale.values())])
    around = low - MARGIN_MS, high + MARGIN_MS
    # Proposals that stay count as signs, which keeps the new ones clear of them.
    staying: list[Item] = [each for each in known.proposals(*around) if each.id not in stale]
    staying += known.annotations(*around)
    signs = per_hand(decoder.signs_within((low, high), one_sequence(staying), known.rejected(*around)))
    new = {(sign.hand, sign.start_ms, sign.end_ms, sign.details["two_handed"]): sign for sign in signs}
    for old in stale.values():
        is_clear = not any(each.tier == old.tier for each in known.annotations(old.start, old.end))
        if not (is_clear and new.pop((hand_of(old), old.start, old.end, old.details.get("two_handed")), None)):  # type: ignore[arg-type]
            known.document.put(Table.PROPOSAL, old.id, None)
    _add(known, list(new.values()))
    return low, high


def _propose_missed(cursor: Cursor, known: KnownSigns, window: Span, is_part: bool = False) -> None:
    """In a part of the recording, only between what is there: a stretch that the window cuts has no true edge."""
    pending = known.proposals(*window)
    taken = [*one_sequence([*known.annotations(*window), *pending]), *known.rejected(*window)]
    if is_part and taken:
        window = max(window[0], min(start for start, _ in taken)), window[1]
    _add(known, per_hand(cursor.decoders[known.signer.key].missed_within(window, taken)))


def _add(known: KnownSigns, signs: list[Event]) -> list[Proposal]:
    return add_findings(known.document, Findings(known.signer, SIGNS, signs, 0)) if signs else []

"""Making a tracked block obey the expert's clicks, and carrying each click to the frames round it."""

import math
from collections.abc import Iterator

from trackers.hands.fused.block import HandEvidence, centre_of
from trackers.hands.fused.body import Place, gap
from trackers.hands.fused.filters import Measured
from trackers.hands.fused.follower import ARM_ERROR, SIGHTING_ERROR, Follower
from trackers.hands.fused.identity import are_one_hand
from trackers.hands.fused.locator import CLICK_REACH_MS
from trackers.observation.networks import Crop, HandResult
from trackers.tracks import HEAD

# In shoulder widths.
AGREES = 0.2
HANDS_MEET = 0.35
LONGEST_UNSEEN_SECONDS = 0.25


def apply_clicks(follower: Follower) -> None:
    for row, part, place in follower.block.clicks:
        side = part - 1
        if part == HEAD or _is_at(follower, row, side, place):
            continue
        if _is_at(follower, row, 1 - side, place) and not _hands_meet(follower, row):
            _exchange(follower, row)
        else:
            _follow_from(follower, row, side, place)


def _is_at(follower: Follower, row: int, side: int, place: Place) -> bool:
    evidence = follower.rows[row].hands[side]
    return evidence is not None and gap(evidence.place, place) < AGREES * follower.unit


def _hands_meet(follower: Follower, row: int) -> bool:
    right, left = follower.rows[row].hands
    return right is not None and left is not None and gap(right.place, left.place) < HANDS_MEET * follower.unit


def _rows_from(follower: Follower, clicked: int, step: int) -> Iterator[int]:
    """The rows that a click reaches in one direction. Another click on a hand ends it."""
    for row in range(clicked + step, len(follower.rows) if step > 0 else -1, step):
        if follower.lapse(row, clicked) * 1000 > CLICK_REACH_MS or follower.rows[row].clicks.keys() - {HEAD}:
            return
        yield row


def _exchange(follower: Follower, clicked: int) -> None:
    """The click is on the other hand: they have each other's names since they last met, and until they next do."""
    follower.rows[clicked].hands.reverse()
    for step in (-1, 1):
        for row in _rows_from(follower, clicked, step):
            if _hands_meet(follower, row):
                break
            follower.rows[row].hands.reverse()


def _hand_at(follower: Follower, row: int, place: Place) -> HandResult | None:
    """The hand under a click, which says nothing of its direction."""
    picture = follower.block.pictures[row]
    crops = follower.networks.palms(picture, Crop(place[0], place[1], 1.5 * follower.unit))[:2]
    crops += [Crop(place[0], place[1], 0.85 * follower.unit, quarter * math.pi / 2) for quarter in range(4)]
    for crop in crops:
        if (hand := follower.look(row, crop)) and gap(centre_of(hand), place) < 1.5 * AGREES * follower.unit:
            return hand
    return None


def _follow_from(follower: Follower, clicked: int, side: int, place: Place) -> None:
    """Track the hand both ways from the click, without the arm that misled it, until it rejoins its track."""
    sighting = _hand_at(follower, clicked, place)
    if are_one_hand(sighting, follower.sighting(clicked, 1 - side), follower.unit):
        sighting = None
    was_misseen = follower.sighting(clicked, side) is not None  # then its neighbours' sightings are suspect too
    follower.rows[clicked].hands[side] = HandEvidence(place, SIGHTING_ERROR, sighting)
    for step in (-1, 1):
        hand = follower.start_hand(clicked, Measured(place, SIGHTING_ERROR), sighting)
        for row in _rows_from(follower, clicked, step):
            other = follower.rows[row].hands[1 - side]
            if follower.cues.is_still(row, clicked, place, min(follower.lapse(row, clicked), 0.2)):
                hand.filter.predict(follower.lapse(row, row - step))
                hand.filter.measure(Measured(place, SIGHTING_ERROR))
                evidence, hand.seen_row = HandEvidence(place, 2 * SIGHTING_ERROR, sighting), row
            else:
                likeness = follower.cues.hand_map(row, row - step)
                follower.advance(hand, row, row - step, likeness, other.place if other else None)
                found = follower.look_where_expected(row, hand)
                if found and not are_one_hand(found, follower.sighting(row, 1 - side), follower.unit):
                    evidence = follower.accept(row, hand, found)
                elif follower.sighting(row, side) and not was_misseen:
                    break
                elif follower.lapse(row, hand.seen_row) < LONGEST_UNSEEN_SECONDS:
                    evidence = HandEvidence(hand.filter.place, 3 * ARM_ERROR + hand.filter.spread)
                else:
                    break
            if _is_at(follower, row, side, evidence.place):
                break
            follower.rows[row].hands[side] = evidence

"""Tracking one block: the filters say where to look, and the networks what is there."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from trackers.hands.fused import filters
from trackers.hands.fused.block import Block, FrameRow, HandEvidence, centre_of
from trackers.hands.fused.body import Body, Place, beyond, gap
from trackers.hands.fused.cues import BlockCues
from trackers.hands.fused.filters import ColourAndMotion, Measured, PartFilter
from trackers.hands.fused.identity import CONTACT, are_one_hand, look_exchanged, misfit
from trackers.hands.fused.networks import HandNetworks
from trackers.hands.settings import TrackSettings
from trackers.observation.networks import Crop, HandResult
from trackers.observation.skin import Map

# Lengths are in shoulder widths, times in seconds.
PRESENT = 0.5  # the least presence that the hand network must report
SIGHTING_ERROR = 0.02  # of a hand placed by the hand network
ARM_ERROR = 0.12  # of a hand placed at the end of the body network's arm
FAR_FROM_ARM = 0.35
NECK = 0.42  # below the middle of the head
BLUR_LASTS = 0.3
FASTEST = 10.0  # a second
SOME_SKIN = 0.1  # of a hand's area
EXTRA_BODY_EVERY = 0.11
PALMS_EVERY = 0.6
LONGEST_STILL = 0.5  # for which a still hand keeps its last sighting
LONGEST_BLIND = 0.13  # for which a lost hand is still looked for where its filter expects it
LONGEST_BLEND = 0.17  # between two sightings whose landmarks are interpolated


@dataclass
class HandState:
    filter: PartFilter
    crop: Crop | None = None  # of the last sighting
    seen_row: int = 0
    looked_row: int | None = None  # when the hand network last ran for it
    last: HandEvidence | None = None
    is_anchored: bool = False  # `last` comes from a network, not from colour or dynamics alone


class Follower:
    def __init__(
        self, block: Block, networks: HandNetworks, settings: TrackSettings, cancelled: threading.Event
    ) -> None:
        """The block has at least one body."""
        self.block, self.networks, self._cancelled = block, networks, cancelled
        self.rows = block.empty_rows()
        self._rng = np.random.default_rng([settings.seed % 2**32, block.start_frame])
        self._located = dict(block.bodies)
        bodies = {row: body for row, body in block.bodies.items() if body}
        self.unit = float(np.median([body.unit for body in bodies.values()]))
        self.size = networks.size
        self.cues = BlockCues(block.pictures, self.size, self.unit, settings.skin_model)
        for row in list(bodies)[::3]:
            self.cues.sample_skin(row, bodies[row])
        self.cues.learn_skin()
        self._palms_second = -np.inf
        self._crops = {row: body.crop for row, body in bodies.items()}
        self._flip = False

    def follow(self) -> list[FrameRow]:
        for rows in self._stretches_with_signer():
            self._follow_head(rows)
            self._follow_hands(rows)
            for side in (0, 1):
                self._fill_backwards(rows, side)
                self._blend_repeats(rows, side)
        for row, body in self.block.bodies.items():
            self.rows[row].body = body
        return self.rows

    def _stretches_with_signer(self) -> list[range]:
        stretches, start = [], None
        for row, body in [*self._located.items(), (len(self.rows), None)]:
            if body and start is None:
                start = row
            elif not body and start is not None:
                stretches.append(range(start, row))
                start = None
        return stretches

    def lapse(self, row: int, other_row: int) -> float:
        return abs(self.block.seconds[row] - self.block.seconds[other_row])

    def _follow_head(self, rows: range) -> None:
        head, known_row, known = None, rows.start, np.zeros(2)
        for row in rows:
            if head is not None:
                head.predict(self.lapse(row, row - 1))
                if (shift := self.cues.head_shift(row, known_row, known)) is not None:
                    head.measure(Measured(known + shift, 0.01))
            if body := self._located.get(row):
                head = head or PartFilter(filters.HEAD, self.unit, Measured(body.head, 0.02), self._rng)
                head.measure(Measured(body.head, 0.02))
                known_row, known = row, head.place if gap(head.place, body.head) < 0.1 * self.unit else body.head
            self.rows[row].head = head.place if head else None

    def start_hand(self, row: int, measured: Measured, sighting: HandResult | None = None) -> HandState:
        hand = PartFilter(filters.HAND, self.unit, measured, self._rng)
        return HandState(hand, sighting.crop if sighting else None, row)

    def _follow_hands(self, rows: range) -> None:
        first = self._located[rows.start]
        assert first is not None
        hands = [self.start_hand(rows.start, Measured(first.hands[side], ARM_ERROR)) for side in (0, 1)]
        next_skin_row = 0
        for row in rows:
            if self._cancelled.is_set():
                return
            if row > rows.start:
                likeness = self.cues.hand_map(row, row - 1)
                places = [hand.filter.place for hand in hands]
                for side, hand in enumerate(hands):
                    self.advance(hand, row, row - 1, likeness, places[1 - side])
            self._observe(row, hands)
            seen = [hand.last.sighting for hand in hands if hand.last and hand.last.sighting]
            if seen and (body := self._located.get(row)) and row >= next_skin_row:
                self.cues.sample_skin(row, body, seen)
                self.cues.learn_skin()
                next_skin_row = 2 * row + 10

    def advance(self, hand: HandState, row: int, from_row: int, likeness: Map, other_hand: Place | None) -> None:
        """Move a hand's filter to a neighbouring frame by its dynamics, colour and motion."""
        hand.filter.predict(self.lapse(row, from_row))
        taken = [] if other_hand is None else [other_hand]
        if (head := self.rows[row].head) is not None:
            taken += [head, head + np.array([0, NECK * self.unit])]
        hand.filter.look(ColourAndMotion(likeness, self.cues.cell, taken))

    def _observe(self, row: int, hands: list[HandState]) -> None:
        still = [self._is_still(row, hand) for hand in hands]
        found = [
            hand.last.sighting if is_still and hand.last else self.look_where_expected(row, hand)
            for hand, is_still in zip(hands, still, strict=True)
        ]
        body = self.block.bodies.get(row)
        doubled = are_one_hand(found[0], found[1], self.unit)
        missing = [
            not found[side] and not still[side] and beyond(hands[side].filter.place, self.size) < 0.1 * self.unit
            for side in (0, 1)
        ]
        if body is None and (doubled or any(missing) or look_exchanged(*found)):
            # A hand just lost away from the other is blurred by speed: every frame counts.
            is_blurred = gap(hands[0].filter.place, hands[1].filter.place) > CONTACT * self.unit and any(
                is_missing and hand.crop and self.lapse(row, hand.seen_row) < BLUR_LASTS
                for is_missing, hand in zip(missing, hands, strict=True)
            )
            body = self._extra_body(row, 0 if is_blurred else EXTRA_BODY_EVERY)
        elif body is not None and not all(found):
            body = self._checked_by_skin(row, body)
        if body is not None:
            followed, found = found, self._check_against_arms(row, body, found, still, hands)
            if all(found) and found[0] is followed[1] and found[1] is followed[0]:
                self._exchange_since_contact(row)
        elif doubled:
            found = self._assign(row, [hand for hand in found if hand], None, hands)
        before = [hand.last for hand in hands]
        for side in sorted((0, 1), key=lambda side: found[side] is None):
            hand = hands[side]
            if sighting := found[side]:
                evidence = self.accept(row, hand, sighting)
            else:
                evidence = self._infer(row, side, hand, body, still[side], self._carried(row, side, before))
            hand.last = self.rows[row].hands[side] = evidence
            hand.filter.follows_sighting = sighting is not None

    def _exchange_since_contact(self, row: int) -> None:
        """The arms show that each filter had the other's hand. They went wrong where the hands were closest."""
        checked = max((known for known in self.block.bodies if known < row), default=row)
        gaps = {}
        for earlier in range(checked, row):
            right, left = self.rows[earlier].hands
            gaps[earlier] = gap(right.place, left.place) if right and left else np.inf
        for earlier in range(min(gaps, key=gaps.__getitem__, default=row) + 1, row):
            self.rows[earlier].hands.reverse()

    def _is_still(self, row: int, hand: HandState) -> bool:
        if hand.looked_row is None or hand.last is None or not hand.is_anchored:
            return False
        lapse = self.lapse(row, hand.looked_row)
        return lapse < LONGEST_STILL and self.cues.is_still(row, hand.looked_row, hand.last.place, lapse)

    def _may_hold_a_hand(self, row: int, place: Place) -> bool:
        """Motion counts too, since blur washes out the colour of skin."""
        is_outside = beyond(place, self.size) > 0
        return is_outside or self.cues.skin_near(row, place) > SOME_SKIN or self.cues.motion_near(row, place) > 0.6

    def look_where_expected(self, row: int, hand: HandState) -> HandResult | None:
        """Run the hand network on the last sighting's crop, moved to where the filter expects the hand."""
        if hand.crop is None or self.lapse(row, hand.seen_row) > LONGEST_BLIND:
            return None
        hand.looked_row = row
        x, y = hand.filter.place
        return self.look(row, replace(hand.crop, x=x, y=y, side=max(hand.crop.side, 0.65 * self.unit)))

    def look(self, row: int, crop: Crop) -> HandResult | None:
        if beyond(np.array([crop.x, crop.y]), self.size) > 0.15 * self.unit:
            return None
        hand = self.networks.hand(self.block.pictures[row], crop)
        return hand if hand.presence > PRESENT and 0.25 < hand.crop.side / self.unit < 1.8 else None

    def _extra_body(self, row: int, least_lapse: float) -> Body | None:
        last = max(known for known in self.block.bodies if known <= row)
        if self.lapse(row, last) < least_lapse:
            return None
        body = self.block.bodies[row] = self._second_look(row)
        return body

    def _second_look(self, row: int) -> Body | None:
        """The body network again, on a closer crop that is flipped every other time, so that its mistakes differ."""
        self._flip = not self._flip
        crop = self._crops[min(self._crops, key=lambda known: abs(known - row))]
        closer = replace(crop, side=0.8 * crop.side, flipped=self._flip).shifted(0.08)
        return self.networks.body(self.block.pictures[row], closer)

    def _checked_by_skin(self, row: int, body: Body) -> Body:
        """The body, or a second look at it if that leaves fewer arms ending where there is no skin."""

        def empty_arms(look: Body) -> int:
            return sum(not self._may_hold_a_hand(row, end) for end in look.hands)

        if empty_arms(body) and (second := self._second_look(row)) and empty_arms(second) < empty_arms(body):
            body = self.block.bodies[row] = second
        return body

    def _check_against_arms(
        self, row: int, body: Body, found: list[HandResult | None], still: list[bool], hands: list[HandState]
    ) -> list[HandResult | None]:
        """Look at the end of each arm that has no hand, then give each arm the hand that fits it."""
        body.is_arm_empty = [
            gap(*body.hands) < CONTACT * self.unit or not self._may_hold_a_hand(row, end) for end in body.hands
        ]
        candidates = [hand for hand in found if hand]
        chosen = self._assign(row, candidates, body, hands)
        picture = self.block.pictures[row]
        for side, hand in enumerate(chosen):
            is_on_arm = hand and gap(centre_of(hand), body.hands[side]) < FAR_FROM_ARM * self.unit
            was_tried = still[side] and gap(hands[side].filter.place, body.hands[side]) < FAR_FROM_ARM * self.unit
            if is_on_arm or was_tried or beyond(body.hands[side], self.size) > 0.2 * self.unit:
                continue
            hands[side].looked_row, still[side] = row, False
            if new := self.look(row, self.networks.recrop(picture, body.hand_crop(side))):
                candidates.append(new)
        chosen = self._assign(row, candidates, body, hands)
        for side, hand in enumerate(chosen):
            if not hand and not still[side] and beyond(body.hands[side], self.size) < 0.2 * self.unit:
                candidates += self._search(row, side, hands[side], body)
        return self._assign(row, candidates, body, hands)

    def _search(self, row: int, side: int, hand: HandState, body: Body) -> list[HandResult]:
        """The palm detector, for a hand unseen for a while: round its arm's end and the places that hints name.

        If the arm may be wrong, it looks all round the signer.
        """
        second, is_arm_empty = self.block.seconds[row], body.is_arm_empty[side]
        if second - self._palms_second < PALMS_EVERY or (hand.crop and self.lapse(row, hand.seen_row) < 0.2):
            return []
        self._palms_second = second
        places = [body.hands[side], hand.filter.place, *self._hints(row)]
        if is_arm_empty:
            places += list(body.shoulders.mean(axis=0) + np.array([[-0.8, 0], [0.8, 0]]) * self.unit)
        crop = Crop.around(np.array(places), 0.0, 1.0)
        palms = self.networks.palms(self.block.pictures[row], replace(crop, side=crop.side + 1.5 * self.unit))
        return [found for palm in palms[:2] if (found := self.look(row, palm))]

    def _hints(self, row: int) -> list[Place]:
        return [place for hinted, place in self.block.hints if hinted == row]

    def _assign(
        self, row: int, candidates: list[HandResult], body: Body | None, hands: list[HandState]
    ) -> list[HandResult | None]:
        """The likeliest way to share out sightings. By the exclusion principle, one hand cannot be both."""
        options: list[HandResult | None] = [None, *candidates]
        hints = self._hints(row)
        costs = [
            [misfit(option, side, hands[side].filter, body, hints, self.unit) for option in options] for side in (0, 1)
        ]
        pairs = [
            (costs[0][first] + costs[1][second], first, second)
            for first in range(len(options))
            for second in range(len(options))
            if not are_one_hand(options[first], options[second], self.unit)
        ]
        _, first, second = min(pairs)
        return [options[first], options[second]]

    def _carried(self, row: int, side: int, before: list[HandEvidence | None]) -> Place | None:
        """Where a hand that touched the other would be, had it moved with it."""
        own, other, other_now = before[side], before[1 - side], self.rows[row].hands[1 - side]
        if own is None or other is None or other_now is None or gap(own.place, other.place) > CONTACT * self.unit:
            return None
        return other_now.place + 0.9 * (own.place - other.place)

    def _infer(
        self, row: int, side: int, hand: HandState, body: Body | None, is_still: bool, carried: Place | None
    ) -> HandEvidence:
        """An unseen hand is at its arm's end if there is skin there, else where it was, else with the other hand."""
        if body:
            end, error = body.hands[side], ARM_ERROR / max(float(body.visibility[side]), 0.4)
            if hand.last and hand.is_anchored and self._is_too_far(row, hand.last.place, end):
                hand.is_anchored = False
                return HandEvidence(end, 5 * error)
            if self._may_hold_a_hand(row, end):
                place = self._visible_part(row, body, side)
                hand.filter.measure(Measured(place, error))
                hand.is_anchored = True
                return HandEvidence(place, error)
            if carried is None and self.cues.skin_near(row, hand.filter.place) < 2 * SOME_SKIN:
                hand.filter.measure(Measured(end, 2 * error))
                hand.is_anchored = False
                return HandEvidence(end, 3 * error, is_supported=False)
        if is_still and hand.last:
            hand.filter.measure(Measured(hand.last.place, ARM_ERROR))
            return HandEvidence(hand.last.place, max(hand.last.error, 2 * ARM_ERROR))
        hand.is_anchored = False
        if carried is not None:
            hand.filter.measure(Measured(carried, ARM_ERROR))
        elif hand.last and not hand.last.is_supported and self.cues.skin_near(row, hand.filter.place) < SOME_SKIN:
            hand.filter.measure(Measured(hand.last.place, ARM_ERROR))  # with nothing to hold it, the cloud would wander
        place = hand.filter.place
        return HandEvidence(place, 2 * ARM_ERROR + hand.filter.spread, is_supported=self._may_hold_a_hand(row, place))

    def _is_too_far(self, row: int, before: Place, now: Place) -> bool:
        return gap(before, now) / self.unit > 0.5 + FASTEST * self.lapse(row, row - 1)

    def _visible_part(self, row: int, body: Body, side: int) -> Place:
        """The skin at an arm's end. A hand that the picture's edge cuts counts as inside while its wrist is."""
        end = body.hands[side]
        if beyond(end, self.size) < -0.1 * self.unit:
            return (end + self.cues.towards_skin(row, end)) / 2
        if beyond(body.wrists[side], self.size) < -0.1 * self.unit:
            margin = 0.05 * self.unit
            return np.clip(end, margin, np.array(self.size) - margin)
        return end

    def accept(self, row: int, hand: HandState, sighting: HandResult) -> HandEvidence:
        place = centre_of(sighting)
        hand.filter.measure(Measured(place, SIGHTING_ERROR))
        hand.crop, hand.seen_row, hand.is_anchored = sighting.crop, row, True
        return HandEvidence(place, SIGHTING_ERROR / sighting.presence**2, sighting)

    def sighting(self, row: int, side: int) -> HandResult | None:
        evidence = self.rows[row].hands[side]
        return evidence.sighting if evidence else None

    def _fill_backwards(self, rows: range, side: int) -> None:
        """Enter each gap from its end as well: a hand found again is often visible for some frames before."""
        hand = None
        for row in reversed(rows[:-1]):
            later, other = self.sighting(row + 1, side), self.rows[row].hands[1 - side]
            if later is None or self.sighting(row, side) or self._cancelled.is_set():
                hand = None
                continue
            hand = hand or self.start_hand(row + 1, Measured(centre_of(later), SIGHTING_ERROR), later)
            self.advance(hand, row, row + 1, self.cues.hand_map(row, row + 1), other.place if other else None)
            before = self.rows[row].hands[side]
            if before and not self._is_too_far(row + 1, before.place, centre_of(later)):
                hand.filter.measure(Measured(before.place, before.error))
            found = self.look_where_expected(row, hand)
            if found and not are_one_hand(found, self.sighting(row, 1 - side), self.unit):
                body = self.block.bodies.get(row)
                if misfit(found, side, hand.filter, body, [], self.unit) < 0:
                    self.rows[row].hands[side] = self.accept(row, hand, found)

    def _blend_repeats(self, rows: range, side: int) -> None:
        """A sighting that stood in for a frame or two gives way to a blend with the next, so that motion is even."""
        fresh = [
            row for row in rows if row == rows.start or self.sighting(row, side) is not self.sighting(row - 1, side)
        ]
        for start, stop in pairwise(fresh):
            first, second = self.sighting(start, side), self.sighting(stop, side)
            if first and second and self.lapse(start, stop) < LONGEST_BLEND:
                for row in range(start + 1, stop):
                    share = (row - start) / (stop - start)
                    blend = replace(first, landmarks=first.landmarks + share * (second.landmarks - first.landmarks))
                    self.rows[row].hands[side] = HandEvidence(centre_of(blend), 2 * SIGHTING_ERROR, blend)

"""What sets one signer's signs apart from another's: the hand that leads, and the pace."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from trackers.likeness.layout import HEIGHT, STEP, VELOCITY, Array, hands_of, log_durations
from trackers.tracks import Hand

HEIGHT_LEAD, SPEED_LEAD = 1.0, 0.7  # what makes a hand the leading one
SURE_LEAD = 0.8  # a hand so far ahead signs alone, whichever is dominant
RIGHT_HANDED_SIGNS = 1.0  # most people are right-handed, which counts as this many signs
MOST_KEPT = 600


@dataclass(frozen=True)
class NormalisedSigns:
    """Rows, each with what its signer's habits say of it."""

    rows: Array
    is_left: Array  # whether the left hand leads
    length: Array  # the logarithm of the duration over the signer's usual one

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: Array | slice) -> NormalisedSigns:
        return NormalisedSigns(self.rows[which], self.is_left[which], self.length[which])

    def mirrored(self) -> NormalisedSigns:
        return NormalisedSigns(self.rows, ~self.is_left, self.length)

    def hands(self) -> Array:
        """(signs, 2, SAMPLES, MEASURES) in STEPs, the leading hand first."""
        order = np.column_stack([self.is_left, ~self.is_left]).astype(int)
        return hands_of(self.rows)[np.arange(len(self))[:, None], order].astype(np.float32)


@dataclass(frozen=True)
class SignerProfile:
    leftness: float  # from -1 for a right-handed signer to 1; near 0 for a mix of people
    usual_length: float | None
    rows: Array  # some of the signer's signs

    def normalised(self, rows: Array) -> NormalisedSigns:
        lengths = log_durations(rows)
        usual = lengths if self.usual_length is None else self.usual_length
        return NormalisedSigns(rows, _left_lead(rows) + SURE_LEAD * self.leftness > 0, lengths - usual)


def profile_of(rows: Array, dominant: Hand | None = None) -> SignerProfile:
    """From any number of one signer's signs, glossed or not."""
    leftness = _leftness(_left_lead(rows), np.zeros(len(rows), int), {0: dominant} if dominant else {})[0]
    usual = float(log_durations(rows).mean()) if len(rows) else None
    return SignerProfile(float(leftness), usual, rows[spread(len(rows), MOST_KEPT)])


def normalised(rows: Array, signers: Array, dominant: Mapping[int, Hand]) -> NormalisedSigns:
    """The signs of several signers, each by the profile of its own."""
    signers = np.asarray(signers, int)
    leads, lengths = _left_lead(rows), log_durations(rows)
    usual = np.bincount(signers, lengths) / np.maximum(np.bincount(signers), 1)
    is_left = leads + SURE_LEAD * _leftness(leads, signers, dominant)[signers] > 0
    return NormalisedSigns(rows, is_left, (lengths - usual[signers]).astype(np.float32))


def spread(count: int, most: int) -> Array:
    """At most so many numbers below `count`, evenly spaced."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _left_lead(rows: Array) -> Array:
    """How much higher and faster the left hand is than the right."""
    hands = hands_of(rows)
    speed = np.abs(hands[..., VELOCITY]).sum(axis=(2, 3), dtype=np.int16)
    effort = HEIGHT_LEAD * hands[..., HEIGHT].sum(axis=2, dtype=np.int16) + SPEED_LEAD * speed
    return (effort[:, 1] - effort[:, 0]) * STEP / hands.shape[2]


def _leftness(leads: Array, signers: Array, dominant: Mapping[int, Hand]) -> Array:
    """For each signer, a vote of the signs in which one hand leads."""
    votes, count = np.tanh(leads / 0.4), max(dominant, default=0) + 1
    balance = np.bincount(signers, votes, count) - RIGHT_HANDED_SIGNS
    leftness = np.clip(1.5 * balance / (np.bincount(signers, np.abs(votes), count) + 2 * RIGHT_HANDED_SIGNS), -1, 1)
    for signer, hand in dominant.items():
        leftness[signer] = 1 if hand == "left" else -1
    return leftness

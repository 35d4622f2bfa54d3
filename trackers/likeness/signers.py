"""What sets one signer's signs apart from another's."""

from dataclasses import dataclass

from trackers.likeness.layout import PLACE, Array, unpacked
from trackers.tracks import Hand


@dataclass(frozen=True)
class SignerProfile:
    is_left_handed: bool

    def normalised(self, rows: Array) -> Array:
        return unpacked(rows)[:, :: -1 if self.is_left_handed else 1]


def profile_of(rows: Array, dominant: Hand | None = None) -> SignerProfile:
    """From any number of one signer's signs."""
    right, left = unpacked(rows)[..., PLACE][..., 1].sum(axis=(0, 2))
    return SignerProfile(dominant == "left" if dominant else bool(left > right))

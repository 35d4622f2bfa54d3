"""Belief propagation between the limbs' particle clouds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trackers.body.kernels import compatibility
from trackers.body.limbs import SPAN
from trackers.body.skeleton import Floats


@dataclass(frozen=True)
class LimbLink:
    """An edge of the graph, between two of LIMBS."""

    first: int
    second: int
    ties: Floats  # as `compatibility` takes them
    repulsion: float = 0.0


def _link(first: int, second: int, *ties: tuple[float, float, float], repulsion: float = 0.0) -> LimbLink:
    return LimbLink(first, second, np.array(ties) * (1, 1, SPAN), repulsion)


def _arm(clavicle: int) -> tuple[LimbLink, ...]:
    upper_arm, forearm, hand = clavicle + 1, clavicle + 2, clavicle + 3
    return (
        _link(hand, forearm, (0, 1, 0.035), (1, 1.3, 0.13)),  # the second tie keeps the hand roughly in line
        _link(forearm, upper_arm, (0, 1, 0.035)),
        _link(upper_arm, clavicle, (0, 1, 0.025)),
        _link(clavicle, 0, (0, 0, 0.04)),
    )


BONES = (*_arm(1), *_arm(5), _link(1, 5, (0, 0, 0.025), (-1, 1, 0.07)))
# Hands do touch each other and the face, so a collision is made unlikely, not impossible.
COLLISIONS = (
    _link(4, 8, (1, 1, 0.12), repulsion=0.9995),
    _link(3, 7, (0.8, 0.8, 0.09), repulsion=0.9),
    _link(4, 7, (1, 0.65, 0.15), repulsion=0.97),
    _link(8, 3, (1, 0.65, 0.15), repulsion=0.97),
    _link(4, 0, (1, 1, 0.15), repulsion=0.6),
    _link(8, 0, (1, 1, 0.15), repulsion=0.6),
)


def propagate(clouds: Sequence[Floats], evidence: Sequence[Floats], links: Sequence[LimbLink]) -> list[Floats]:
    """For each limb's particles, the log of the product of the messages that they receive.

    `evidence` is their own log likelihood. There is one pass: from the hands to the head, and back.
    """
    received = [np.zeros(len(cloud)) for cloud in clouds]
    sent: dict[tuple[int, int], Floats] = {}
    inwards = [
        (link.first, link.second, compatibility(clouds[link.first], clouds[link.second], link.ties, link.repulsion))
        for link in links
    ]
    outwards = [(second, first, fits.T) for first, second, fits in reversed(inwards)]
    for source, target, fits in inwards + outwards:
        belief = evidence[source] + received[source] - sent.get((target, source), 0.0)
        weights = np.exp(np.maximum(belief - belief.max(), -40), dtype=np.float32)
        sent[source, target] = np.log(weights @ fits, dtype=np.float64)
        received[target] += sent[source, target]
    return received

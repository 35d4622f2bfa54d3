"""From the distances to a sign's nearest examples to a score for each gloss, by local kernel ridge regression.

Unlike a plain vote, it discounts an example that is close only in what its neighbours of other glosses share.
"""

import numpy as np

from trackers.likeness.layout import Array

VOTERS, MOST_OF_A_GLOSS = 80, 20
KERNEL_WIDTH = 0.58  # of the voters' mean distance, which is far less where tracks have no handshapes
RIDGE = 1.0
FREQUENCY_DISCOUNT = 0.25  # a frequent gloss gains, without always winning


def voters_among(distance: Array, glosses: Array) -> Array:
    """The nearest examples, with room left for several glosses."""
    order = np.lexsort((distance, glosses))
    place = np.arange(len(order)) - np.searchsorted(glosses[order], glosses[order])
    kept = order[place < MOST_OF_A_GLOSS]
    return kept[np.argsort(distance[kept], kind="stable")[:VOTERS]]


def gloss_votes(distance: Array, between: Array, glosses: Array, counts: Array) -> Array:
    """For each of the lexicon's glosses, whose examples `counts` counts: 0, or more if the voters favour it."""
    width = KERNEL_WIDTH * float(distance.mean()) + 1e-3
    to_sign, kernel = (np.exp(-((each.astype(float) / width) ** 2)) for each in (distance, between))
    shares = np.linalg.solve(kernel + RIDGE * np.eye(len(kernel)), to_sign)
    votes = np.bincount(glosses, shares, len(counts))
    return np.maximum(votes, 0) / np.clip(counts, 1, MOST_OF_A_GLOSS) ** FREQUENCY_DISCOUNT

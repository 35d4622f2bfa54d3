"""Trains the built-in network anew, in a minute or two: python -m trackers.segmentation.simulation.training"""

import json
import re
from collections.abc import Generator

import numpy as np

from trackers.progress import Progress
from trackers.segmentation.cues.features import features_of
from trackers.segmentation.cues.tempo import SLOWNESS
from trackers.segmentation.models import default
from trackers.segmentation.models.model import Networks, Standardiser
from trackers.segmentation.models.packing import pack_networks
from trackers.segmentation.motion.signals import steps
from trackers.segmentation.simulation.discourse import improvise
from trackers.segmentation.simulation.network_training import train_network
from trackers.segmentation.simulation.observation import observe
from trackers.segmentation.simulation.sequences import TrainingSequence

SIGNERS, SECONDS, UPDATES = 400, 20, 2000
UNREAD = rf".*(elbow|head|form_|outline_\d).*|{SLOWNESS}"  # mostly what the simulation leaves out, or makes up


def pretrain(signers: int, updates: int, seed: int = 0) -> Generator[Progress, None, Networks]:
    rng = np.random.default_rng(seed)
    discourses = [improvise(SECONDS, rng) for _ in range(signers)]
    features = [features_of(observe(each.poses, rng)) for each in discourses]
    names = [name for name in max((each.signals for each in features), key=len) if not re.fullmatch(UNREAD, name)]
    table = np.vstack([each.table(names) for each in features])
    standardiser = Standardiser(names, table.mean(axis=0), table.std(axis=0) + 0.1)
    sequences = [
        piece
        for discourse, each in zip(discourses, features, strict=True)
        for piece in TrainingSequence(standardiser.read(each), discourse.signs).pieces(steps(5))
    ]
    return Networks(standardiser, [(yield from train_network(sequences, updates, rng))])


def main() -> None:
    work = pretrain(SIGNERS, UPDATES)
    try:
        while True:
            print(f"{next(work).fraction:.0%}", end="\r")
    except StopIteration as stop:
        default.PRETRAINED_FILE.write_text(json.dumps(pack_networks(stop.value), indent=1) + "\n", "ascii")


if __name__ == "__main__":
    main()

"""Trains the built-in network anew, in a minute or two: python -m trackers.segmentation.simulation.training"""

import json
import re
from collections.abc import Generator

import numpy as np

from trackers.segmentation import default_model as default
from trackers.segmentation.drills import Drill
from trackers.segmentation.evidence import evidence_of
from trackers.segmentation.model import Learnt, Reader
from trackers.segmentation.model_file import networks_to_json
from trackers.segmentation.network_training import Regimen, train_network
from trackers.segmentation.series import steps
from trackers.segmentation.simulation.discourse import improvise
from trackers.segmentation.simulation.observation import observe
from trackers.segmentation.tempo import SLOWNESS

SIGNERS, SECONDS = 400, 20
UNREAD = rf".*(elbow|head|form_|outline_\d).*|{SLOWNESS}"  # mostly what the simulation leaves out, or makes up
# Noisy, so that the network leans on what real signing has in common with the simulation.
REGIMEN = Regimen(
    most_updates=2000,
    batch_steps=1200,
    learning_rate=0.005,
    dropout=0.2,
    input_dropout=0.25,
    input_noise=0.4,
    edge_noise=2.0,
)


def train_primer(signers: int, regimen: Regimen, seed: int = 0) -> Generator[float, None, Learnt]:
    """Yields the share done."""
    rng = np.random.default_rng(seed)
    discourses = [improvise(SECONDS, rng) for _ in range(signers)]
    evidence = [evidence_of(observe(each.poses, rng)) for each in discourses]
    names = [name for name in max((each.signals for each in evidence), key=len) if not re.fullmatch(UNREAD, name)]
    table = np.vstack([each.table(names) for each in evidence])
    reader = Reader(names, table.mean(axis=0), table.std(axis=0) + 0.1)
    drills = [
        piece
        for discourse, each in zip(discourses, evidence, strict=True)
        for piece in Drill(reader.read(each), discourse.signs).pieces(steps(5))
    ]
    lengths = default.state_lengths(default.SIGN_SECONDS, default.SIGN_SPREAD)
    weights = yield from train_network(drills, lengths, default.SUCCESSIONS, regimen, rng)
    return Learnt(reader, [weights])


def main() -> None:
    work = train_primer(SIGNERS, REGIMEN)
    try:
        while True:
            print(f"{next(work):.0%}", end="\r")
    except StopIteration as stop:
        default.PRIMER_FILE.write_text(json.dumps(networks_to_json(stop.value), indent=1) + "\n", "ascii")


if __name__ == "__main__":
    main()

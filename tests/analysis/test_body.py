import numpy as np

from app.analysis.analysis import Inputs
from app.analysis.body import ANALYSES, followed_regions
from app.analysis.catalogue import analyses_of, parse_choice
from app.analysis.signer import Signer
from trackers.tracks import HEAD


def test_both_are_off_by_default_and_can_be_named():
    assert not {each.name for each in analyses_of(Signer())} & {"body", "region"}
    assert parse_choice(["region,body"]) == ("body", "region")


def test_without_boxes_the_head_is_followed(synthetic_clip):
    tracks = synthetic_clip[0].tracks.cut(0, 60)
    chunks = ANALYSES[1].measure(Inputs(synthetic_clip[1], tracks, Signer(), {}), 0)
    chunks = [chunk for chunk in chunks if not isinstance(chunk, int)]
    tracks.channels |= {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    [(name, rows)] = followed_regions(Signer(), tracks)
    assert name == "Head" and np.abs(rows[:, :2] - tracks.position[:, HEAD]).max() < 5

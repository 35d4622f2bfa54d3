from dataclasses import replace

import numpy as np
import pytest

from app.analysis.body import ANALYSES, followed_regions, rename_region, with_regions
from app.analysis.run.analysis import Inputs
from app.analysis.run.catalogue import analyses_of, parse_choice
from app.analysis.run.findings import Findings, deliver
from app.analysis.signers.roster import signers_of, store_signer
from app.analysis.signers.signer import Signer
from app.document import Document
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier, rename_tier
from app.document.edits.undo import undo
from trackers.events import Event
from trackers.progress import Progress
from trackers.region.boxes import MOVEMENT, Region
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.tracks import HEAD


def test_both_are_off_by_default_and_can_be_named():
    assert not {each.name for each in analyses_of(Signer())} & {"body", "region"}
    assert parse_choice(["region,body"]) == ("body", "region")


def test_without_boxes_the_head_is_followed(synthetic_clip):
    tracks = synthetic_clip[0].tracks.cut(0, 60)
    chunks = ANALYSES[1].measure(Inputs(synthetic_clip[1], tracks, Signer()), 0)
    chunks = [chunk for chunk in chunks if not isinstance(chunk, Progress)]
    tracks.channels |= {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    [(name, rows)] = followed_regions(Signer(), tracks)
    assert name == "Head" and np.abs(rows[:, :2] - tracks.position[:, HEAD]).max() < 5


@pytest.mark.parametrize(
    ("prepare", "tiers"),
    [
        (lambda document: None, ["Region movement – pen"]),
        (lambda document: rename_tier(document, "Region movement – book", "Props"), ["Props"]),
        (
            lambda document: add_tier(document, "Region movement – pen"),
            ["Region movement – book", "Region movement – pen"],
        ),
    ],
)
def test_a_renamed_region_keeps_its_tier_and_its_decisions(prepare, tiers):
    document, signer = Document(), with_regions(Signer(), [Region("book", {0: (0, 0, 20, 20)})])
    store_signer(document, signer)

    def propose(name):
        events = [Event(MOVEMENT, start, start + 500, 0.5, subject=name) for start in (0, 1000, 2000)]
        deliver(document, Findings(signer, ANALYSES[1], events, 0))
        return [(each.tier, each.status) for each in document.proposals()]

    propose("book")
    accept_proposal(document, "p1")
    reject_proposal(document, "p2")
    prepare(document)
    before = propose("book")
    rename_region(document, signer, "book", "pen")
    assert propose("pen") == [(tiers[0], status) for status in ("accepted", "rejected", "pending")]
    assert [tier.name for tier in document.tiers] == tiers
    undo(document)
    assert propose("book") == before and signers_of(document) == [signer]


def test_an_older_measure_keeps_its_own_curve_and_is_not_shown_as_a_match():
    tracks = SyntheticSigner(demo_script(), frame_count=4).tracks
    rows = np.array([[180, 70, 50, 60, share] for share in (0.5, 0.4, 0.1, 0.3)], np.float32)

    def last_curve(**more):
        measured = replace(tracks, channels={"region.head": rows, **more})
        curve = ANALYSES[1].curves(Inputs(None, measured, Signer()))[-1]
        return curve.label, curve.values.round().tolist()

    assert last_curve() == ("Head: effective particles", [50, 40, 10, 30])
    assert last_curve(**{"region.head.match": np.full(4, 0.9)}) == ("Head: match", [90] * 4)

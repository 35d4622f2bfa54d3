import random

import pytest

from app.analysis.run.catalogue import all_analyses
from app.analysis.run.findings import Findings, deliver, in_pieces
from app.analysis.signers.signer import Signer
from app.document import Document
from app.document.edits.review import accept_proposal, reject_proposal, set_proposal_times
from trackers.events import Event


def findings(seed, origin_ms):
    rng, events = random.Random(seed), []
    for hand in ("right", "left"):
        time = 0
        for _ in range(rng.randrange(30, 60)):
            start = time + 40 * rng.randrange(4)
            time = start + 40 * rng.randrange(2, 20)
            events.append(Event("sign", start, time, 0.5, "", hand))
    return Findings(Signer(), all_analyses()[0], events, origin_ms)


@pytest.mark.parametrize("origin_ms", [0, 3000])
@pytest.mark.parametrize("seed", range(5))
def test_pieces_give_what_the_whole_gives(seed, origin_ms):
    results = []
    for size in (1000, 3):
        document = Document()
        deliver(document, findings(seed, origin_ms))
        known = document.proposals("Right hand")
        accept_proposal(document, known[3].id)
        reject_proposal(document, known[6].id)
        set_proposal_times(document, known[9].id, 100, 300)
        for piece in in_pieces(findings(seed + 100, origin_ms), size):
            deliver(document, piece)
        results.append(sorted((each.tier, each.start, each.end, each.status) for each in document.proposals()))
    assert results[0] == results[1]

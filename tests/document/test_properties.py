"""Seeded sequences of random edits."""

from random import Random

import pytest

from app.document import Annotation, Status
from app.document.edits.delivery import replace_proposals
from app.document.edits.undo import redo, undo
from app.document.intervals import Intervals, in_time_order
from tests.document.samples import check_constraints, interlinear, proposed, random_edit, snapshot


@pytest.mark.parametrize("seed", range(25))
def test_any_edits_keep_the_constraints(seed):
    document, random = interlinear(), Random(seed)
    for _ in range(200):
        random_edit(document, random)
        check_constraints(document)


@pytest.mark.parametrize("seed", range(15))
def test_each_edit_is_one_step_that_undo_and_redo_retrace(seed):
    document, random = interlinear(), Random(seed)
    replace_proposals(document, "signs", proposed((100, 500), (1100, 1500), (3200, 3600), (4300, 4900)))
    states = [snapshot(document)]
    for _ in range(80):
        revision = document.history.revision
        random_edit(document, random, reruns=False, travel=False)
        if document.history.revision == revision:
            assert snapshot(document) == states[-1], "a refused edit left a trace"
        else:
            states.append(snapshot(document))
    for state in states[-2::-1]:
        assert undo(document)
        assert snapshot(document) == state
    assert not document.history.can_undo
    for state in states[1:]:
        assert redo(document)
        assert snapshot(document) == state


@pytest.mark.parametrize("seed", range(10))
def test_no_rerun_changes_what_a_person_did(seed):
    document, random = interlinear(), Random(seed)

    def human_work():
        annotations = [item for tier in document.tiers for item in tier.annotations]
        return annotations, [proposal for proposal in document.proposals() if not proposal.is_untouched]

    for turn in range(100):
        random_edit(document, random)
        before = human_work()
        delivered = replace_proposals(document, "signs", proposed(*((t, t + 400) for t in range(turn, 7000, 500))))
        assert human_work() == before
        accepted = {(each.start, each.end) for each in document.proposals(status=Status.ACCEPTED)}
        assert not accepted & {(each.start, each.end) for each in delivered}


def test_range_queries_agree_with_a_plain_search():
    random, index, items = Random(0), Intervals(), []
    for number in range(400):
        start = random.randrange(60_000)
        items.append(Annotation(f"a{number}", "t", start, start + random.choice([0, 30, 500, 4001, 40_000])))
        index.add(items[-1])
        if random.random() < 0.3:
            index.remove(items.pop(random.randrange(len(items))))
        low = random.randrange(70_000)
        high = low + random.choice([1, 100, 9000])
        expected = [item for item in items if item.start < high and (item.end > low or item.start >= low)]
        assert index.between(low, high) == sorted(expected, key=in_time_order)
        assert index.end == max((item.end for item in items), default=0)

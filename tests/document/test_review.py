import pytest

from app.analysis.review.decisions import accept_all
from app.document import Document, EditRefused, Status
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import (
    accept_proposal,
    merge_proposals,
    redirect_proposals,
    reject_proposal,
    reopen_proposal,
    set_proposal_times,
    split_proposal,
)
from app.document.edits.tiers import add_tier, rename_tier
from app.document.edits.undo import redo, undo
from tests.document.samples import interlinear, proposed, rows

FOUND = ((0, 400), (500, 900), (1000, 1400), (1500, 1900))


@pytest.fixture
def document():
    document = Document()
    replace_proposals(document, "signs", proposed(*FOUND), participant="S1")
    return document


def pending(document, tier=None):
    return [(each.start, each.end) for each in document.proposals(tier, Status.PENDING)]


def test_delivery_makes_the_tier_but_no_annotation_and_no_undo_step(document):
    assert (document.tier("right").participant, document.annotation_count) == ("S1", 0)
    assert document.history.modified and not document.history.can_undo


def test_a_rerun_spares_and_does_not_repeat_what_a_person_decided(document):
    accept_proposal(document, "p1", value="MAISON")
    reject_proposal(document, "p2")
    set_proposal_times(document, "p3", 3000, 3300)
    replace_proposals(document, "signs", proposed(*((start + 40, end + 40) for start, end in FOUND)))
    assert pending(document) == [(1540, 1940), (3000, 3300)]
    assert rows(document, "right") == [(0, 400, "MAISON")]
    edited = document.proposal("p3")
    assert (edited.edited, edited.original_start, edited.original_end, edited.origin.seed) == (True, 1000, 1400, 7)


def test_a_rejected_blip_does_not_hide_a_longer_event(document):
    reject_proposal(document, "p2")
    replace_proposals(document, "signs", proposed((300, 2000)))
    assert pending(document) == [(300, 2000)]


def test_a_span_limits_the_rerun_and_unchanged_proposals_keep_their_ids(document):
    changes = []
    document.history.subscribe(changes.append)
    replace_proposals(document, "signs", proposed((1000, 1400), (1600, 1800)), span=(1000, 2000))
    assert [each.id for each in document.proposals()] == ["p1", "p2", "p3", "p5"]
    assert changes[0].proposals == {"p4", "p5"}


def test_redo_after_a_rerun_leaves_no_twin(document):
    accept_proposal(document, "p1")
    undo(document)
    replace_proposals(document, "signs", proposed((20, 420), (500, 900)))
    redo(document)
    assert (pending(document), rows(document, "right")) == ([(500, 900)], [(0, 400, "")])


def test_undoing_a_tier_keeps_it_if_proposals_have_come_to_it():
    document = Document()
    add_tier(document, "right")
    replace_proposals(document, "signs", proposed(*FOUND))
    undo(document)
    assert accept_proposal(document, "p1").tier == "right"


def test_accepting_trims_small_overlaps_and_refuses_large_ones(document):
    add_annotation(document, "right", 300, 560, "A")
    add_annotation(document, "right", 1100, 1450, "B")
    accepted, _ = accept_all(document, [document.proposal(each) for each in ("p1", "p2", "p3")])
    assert [item[2:4] for item in accepted] == [(0, 300), (560, 900)]
    with pytest.raises(EditRefused, match="overlap"):
        accept_proposal(document, "p3")
    assert document.proposal("p3").status is Status.PENDING


@pytest.mark.parametrize(
    ("tier", "times", "expected"),
    [
        ("gaze", (900, 1600), (1000, 1500)),
        ("phase", (1300, 1500), (1300, 1500)),
        ("morph", (2000, 2400), (1800, 3000)),
    ],
)
def test_accepting_onto_a_dependent_tier(tier, times, expected):
    document = interlinear()
    (proposal,) = replace_proposals(document, "signs", proposed(times))
    annotation = accept_proposal(document, proposal.id, tier, "new")
    assert (annotation.tier, annotation.start, annotation.end, annotation.value) == (tier, *expected, "new")
    assert document.proposal(proposal.id).annotation_id == annotation.id


def test_split_and_merged_proposals_survive_reruns(document):
    split_proposal(document, "p1", 150)
    merge_proposals(document, "p2")
    replace_proposals(document, "signs", proposed(*FOUND))
    assert pending(document) == [(0, 150), (150, 400), (500, 1400), (1500, 1900)]


def test_reopening_takes_back_the_annotation(document):
    accept_proposal(document, "p1")
    reopen_proposal(document, "p1")
    assert (pending(document), document.annotation_count) == (list(FOUND), 0)


def test_redirection_holds_for_reruns_and_follows_renames(document):
    add_tier(document, "S059-MD")
    redirect_proposals(document, "signs", "S059-MD")
    rename_tier(document, "S059-MD", "MD")
    replace_proposals(document, "signs", proposed((5000, 5400)))
    assert pending(document, "MD") == [(5000, 5400)]
    undo(document)
    assert (pending(document, "S059-MD"), document.redirection("signs")) == ([(5000, 5400)], "S059-MD")


def test_a_renamed_tier_is_not_made_again(document):
    rename_tier(document, "right", "MD")
    replace_proposals(document, "signs", proposed(*FOUND))
    assert [tier.name for tier in document.tiers] == ["MD"]


def test_next_pending_walks_all_tiers_in_time_order(document):
    replace_proposals(document, "other", proposed((450, 600), tier="left"))
    current = document.proposal("p1")
    reject_proposal(document, "p1")
    assert document.next_pending(current).tier == "left"
    assert document.next_pending(current, ["right"]).id == "p2"
    assert document.next_pending(1000, backwards=True).id == "p2"
    assert document.next_pending(1501) is None


def test_the_sources_of_each_tier_follow_renaming_and_undo(document):
    replace_proposals(document, "other", proposed((450, 600), tier="left"))
    rename_tier(document, "right", "MD")
    assert document.sources_by_tier() == {"MD": {"signs"}, "left": {"other"}}
    undo(document)
    replace_proposals(document, "other", [])
    assert document.sources_by_tier() == {"right": {"signs"}}

from app.analysis.run.catalogue import all_analyses
from app.analysis.run.findings import Findings, deliver, withdraw
from app.analysis.signers.removal import remove_signer
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.document import Constraint, Document
from app.document.edits.review import accept_proposal, redirect_proposals, reject_proposal, set_proposal_value
from app.document.edits.tiers import add_tier, rename_tier
from app.document.edits.undo import undo
from trackers.events import Event

FIRST, SECOND = Signer(), Signer("2")
NONMANUAL = next(analysis for analysis in all_analyses() if analysis.name == "nonmanual")
KINDS = ("eyes_closed", "brows_raised", "brows_lowered", "gaze", "head_turn", "hand_over_face")


def analysed():
    document = Document()
    store_signers(document, [FIRST, SECOND])
    for signer, kinds in ((FIRST, KINDS[:1]), (SECOND, KINDS)):
        deliver(document, Findings(signer, NONMANUAL, [Event(kind, 100, 500, 0.5) for kind in kinds], 0))
    return document


def names(document):
    return [tier.name for tier in document.tiers]


def test_empty_tiers_go_in_the_same_step_and_a_person_s_work_stays():
    document = analysed()
    own = {each.kind: each for each in document.proposals() if each.source.startswith("2/")}
    add_tier(document, "Notes")
    accept_proposal(document, own["brows_raised"].id)
    set_proposal_value(document, own["brows_lowered"].id, "frown")
    reject_proposal(document, own["gaze"].id)
    rename_tier(document, own["head_turn"].tier, "Turns")
    add_tier(document, "Side", own["hand_over_face"].tier, Constraint.SYMBOLIC_ASSOCIATION)
    before = names(document), document.proposals()

    remove_signer(document, SECOND)
    kept = [f"Signer 2 – {label}" for label in ("Brows raised", "Brows lowered", "Hand over face")]
    assert sorted(names(document)) == sorted(["Eyes closed", *kept, "Side", "Notes"])
    assert signers_of(document) == [FIRST]
    undo(document)
    assert (names(document), document.proposals()) == before and signers_of(document) == [FIRST, SECOND]


def test_tiers_that_were_already_empty_go_and_shared_ones_stay():
    document = analysed()
    redirect_proposals(document, "1/nonmanual/eyes_closed", "Signer 2 – Gaze")
    reject_proposal(document, document.proposals(source="1/nonmanual/eyes_closed")[0].id)
    withdraw(document, "2")
    remove_signer(document, SECOND)
    assert names(document) == ["Signer 2 – Gaze"]

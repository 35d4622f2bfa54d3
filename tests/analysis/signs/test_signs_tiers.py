from app.analysis.signers.signer import Signer
from app.analysis.signs.learning import marks_of
from app.analysis.signs.tiers import TierRoles
from app.document import Document, Proposal
from app.document.edits.annotations import add_annotation
from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal, reject_proposal
from app.document.edits.tiers import add_tier


def document_with(*tiers):
    document = Document()
    for name, participant, length in tiers:
        add_tier(document, name, participant=participant)
        add_annotation(document, name, 0, length, "x")
    return document


def test_gloss_tiers_are_recognised_unless_the_expert_chose():
    document = document_with(("Gloses MD", None, 400), ("Traduction", None, 900), ("Main : commentaire", None, 5000))
    assert TierRoles(document, [Signer()]).sign_tiers(Signer()) == ["Gloses MD"]
    chooser = Signer(options={"signs": {"tiers": ["Traduction"]}})
    assert TierRoles(document, [chooser]).sign_tiers(chooser) == ["Traduction"]


def test_another_participants_glosses_are_never_taken_by_default():
    document = document_with(("A gloss", "A", 400), ("B gloss", "B", 400))
    assert TierRoles(document, [Signer()]).sign_tiers(Signer()) == []
    assert TierRoles(document, [Signer(name="B")]).sign_tiers(Signer(name="B")) == ["B gloss"]


def test_marks_are_in_the_tracks_time_and_only_this_signers():
    document = Document()
    kept, refused, _ = replace_proposals(
        document, "1/signs/sign/right", [Proposal(tier="R", start=start, end=start + 300) for start in (0, 1000, 2000)]
    )
    replace_proposals(document, "2/signs/sign/right", [Proposal(tier="Other", start=5000, end=5300)])
    accept_proposal(document, kept.id)
    reject_proposal(document, refused.id)
    marks = marks_of(document, ["R"], "1", 50)
    assert (marks.signs, marks.rejected, marks.undecided) == ([(50, 350)], [(1050, 1350)], [(2050, 2350)])

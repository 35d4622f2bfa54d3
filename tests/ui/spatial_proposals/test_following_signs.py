from app.analysis.review.decisions import accept, reject
from app.analysis.run.analysis import Inputs
from app.analysis.run.findings import Findings, deliver
from app.analysis.signs.analyses import SIGNS
from app.document import Status
from app.document.edits.annotations import set_times, set_value
from app.document.edits.review import set_proposal_times, set_proposal_value
from app.document.edits.undo import undo
from app.formats.lexicon.edits import addition
from app.formats.lexicon.entries import DIRECTIONAL, Entry
from app.formats.lexicon.folder import LexiconFolder
from app.formats.project.project import Project
from tests.ui.driving import open_file
from trackers.synthetic import SyntheticSigner, point, rest, sign
from trackers.synthetic.scripts import PERSON_LOCUS

FLAT = sign("X", [(0.05, -0.1, 0.3), (0.22, -0.1, 0.3)], shape="flat", direction=(0, 1, 0))


def test_spatial_proposals_follow_the_edges_and_glosses_of_their_signs(qtbot, window, tmp_path):
    (tmp_path / "signloom-conventions.toml").write_text('signloom_conventions = 1\npointing_glosses = ["PT:*"]\n')
    lexicon = LexiconFolder.open(tmp_path / "team.signlex", create=True)
    lexicon.commit(addition(lexicon.lexicon, [Entry("DONNER", kind=DIRECTIONAL)]))
    with Project.create(tmp_path / "story.eaf") as project:
        project.save()
    open_file(qtbot, window, tmp_path / "story.eaf")
    session, document = window.session, window.session.document

    def spatial():
        qtbot.waitUntil(lambda: window.features["spatial_proposals"].is_idle and not window.jobs, timeout=30_000)
        found = [each for each in document.proposals(status=Status.PENDING) if "/space/" in each.source]
        return sorted((each.start, each.end, each.kind) for each in found)

    tracks = SyntheticSigner([rest(200), point("LUI", PERSON_LOCUS), rest(900), FLAT, rest(300)]).tracks
    session.set_tracks("1", tracks)
    deliver(document, Findings(session.signer, SIGNS, SIGNS.propose(Inputs(None, tracks, session.signer)), 0))
    first, last = sorted((each for each in document.proposals() if each.kind == "sign"), key=lambda each: each.start)
    assert spatial() == [(first.start, first.end, "pointing")]

    set_proposal_times(document, first.id, first.start + 80, first.end - 40)
    assert spatial() == [(first.start + 80, first.end - 40, "pointing")]
    undo(document)
    assert spatial() == [(first.start, first.end, "pointing")]
    reject(document, [document.proposal(first.id)])
    assert spatial() == []

    gloss = accept(document, last.id, value="PT:PRO3")
    assert spatial() == [(last.start, last.end, "pointing")]
    set_value(document, gloss.id, "DONNER")
    assert spatial() == [(last.start, last.end, "directed_action")]
    set_value(document, gloss.id, "MAISON")
    assert spatial() == []
    undo(document)
    assert spatial() == [(last.start, last.end, "directed_action")]

    [action] = [each for each in document.proposals() if each.kind == "directed_action"]
    set_proposal_value(document, action.id, "il donne")
    set_times(document, gloss.id, last.start + 40, last.end)
    assert spatial() == [(last.start + 40, last.end, "directed_action")]
    assert document.proposal(action.id).value == "il donne"

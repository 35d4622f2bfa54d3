from app.analysis.run.catalogue import all_analyses
from app.analysis.run.findings import Findings
from app.analysis.signers.signer import Signer
from app.ui.session import Session
from app.ui.tracking.deliveries import EVENTS_A_PIECE, Deliveries
from trackers.events import Event


def signs(count, length):
    events = [Event("sign", 500 * number, 500 * number + length, 0.5, "", "right") for number in range(count)]
    return Findings(Signer(), all_analyses()[0], events, 0)


def test_many_findings_come_in_pieces_and_newer_ones_take_their_place(qtbot):
    session = Session()
    deliveries = Deliveries(session)
    deliveries.add(signs(1000, 400))
    assert session.document.count_proposals() == EVENTS_A_PIECE
    with qtbot.waitSignal(deliveries.finished, timeout=60_000):
        deliveries.add(signs(500, 300))
    assert [each.end - each.start for each in session.document.proposals()] == [300] * 500

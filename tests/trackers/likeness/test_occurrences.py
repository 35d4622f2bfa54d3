from tests.trackers.likeness.signs import PATH, SIGNS, left_handed
from tests.trackers.segmentation.signing import true_spans
from trackers.likeness.description import Describer
from trackers.likeness.occurrences import occurrences_of
from trackers.segmentation.scoring import overlap
from trackers.synthetic import SyntheticSigner, rest, sign


def test_occurrences_go_by_movement_and_handshape_whatever_the_speed():
    script = [sign("A", PATH, shape="fist"), sign("B", PATH, shape="open"), sign("C", PATH[::-1], "left")]
    signer = SyntheticSigner([rest(400), *script, sign("A", PATH, shape="fist", move_ms=600), rest(400)])
    describer, spans = Describer(signer.tracks), true_spans(signer)
    found = occurrences_of(spans[0], describer, describer)
    assert overlap((found[0].start_ms, found[0].end_ms), spans[3]) > 0.6
    assert all(overlap((hit.start_ms, hit.end_ms), spans[0]) < 0.1 for hit in found)


def test_a_sign_is_found_in_a_left_handed_partner_at_the_same_moment():
    own, partner = SyntheticSigner(SIGNS), SyntheticSigner(list(map(left_handed, SIGNS)))
    span = true_spans(own)[4]
    best = occurrences_of(span, Describer(own.tracks), Describer(partner.tracks))[0]
    assert overlap((best.start_ms, best.end_ms), span) > 0.7

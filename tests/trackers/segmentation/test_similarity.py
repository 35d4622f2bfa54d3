from tests.trackers.segmentation.signing import demo, true_spans
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.scoring import overlap
from trackers.segmentation.similarity import Comparer, likeliest_glosses
from trackers.synthetic import SyntheticSigner, demo_script, rest, sign

PATH = [(0.1, -0.1, 0.3), (0.25, 0.05, 0.3)]


def test_a_sign_made_slower_and_filmed_otherwise_gets_its_own_gloss_first():
    known = Comparer(motion_of(demo().tracks))
    examples = [(each.value, known.sketch((each.start_ms, each.end_ms))) for each in demo().signs]
    other = SyntheticSigner(demo_script(), size=(360, 288), fps=30)
    other.tracks.time_ms = other.tracks.time_ms * 5 // 4
    comparer = Comparer(motion_of(other.tracks))
    for each in other.signs:
        glosses = likeliest_glosses(comparer.sketch((each.start_ms * 5 // 4, each.end_ms * 5 // 4)), examples)
        assert glosses[0] == each.value and len(set(glosses)) == 5


def test_occurrences_go_by_movement_and_handshape_whatever_the_speed():
    script = [sign("A", PATH, shape="fist"), sign("B", PATH, shape="open"), sign("C", PATH[::-1], "left")]
    signer = SyntheticSigner([rest(400), *script, sign("A", PATH, shape="fist", move_ms=600), rest(400)])
    comparer, spans = Comparer(motion_of(signer.tracks)), true_spans(signer)
    found = comparer.occurrences(comparer.sketch(spans[0]), comparer.steps_in(spans[0]), spans[0])
    assert overlap((found[0].start_ms, found[0].end_ms), spans[3]) > 0.6
    assert all(overlap((hit.start_ms, hit.end_ms), spans[0]) < 0.1 for hit in found)

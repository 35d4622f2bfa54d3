from app.analysis.review.known import KnownSigns
from app.analysis.signs.self_learning import FIRST_SIGNS, SelfLearning
from app.document import Document
from app.document.edits.annotations import add_annotation
from app.document.edits.tiers import add_tier
from tests.trackers.segmentation.signing import finish, improviser, learnt, true_spans
from trackers.segmentation.models.files import to_json


def glossed(spans):
    document = Document()
    add_tier(document, "Gloss")
    for span in spans:
        add_annotation(document, "Gloss", *span, "X")
    return KnownSigns(document, "1")


def test_a_model_is_kept_only_over_one_that_it_beats():
    signer, learning = improviser(30, 1), SelfLearning()
    known = glossed(true_spans(signer))
    assert learning.is_due(known) and not learning.is_due(glossed(true_spans(signer)[: FIRST_SIGNS - 1]))
    wiser = to_json(learnt())
    assert finish(learning.attempt(known, signer.tracks, 0, wiser)) is None and not learning.is_due(known)
    model = finish(learning.attempt(known, signer.tracks, 0, None))
    assert model and learning.model_over(None) is model and learning.model_over(wiser) is None

    another_day = SelfLearning()
    another_day.open("a", model)
    assert not another_day.is_due(known)


def test_annotations_beyond_the_tracks_teach_nothing_and_raise_nothing():
    known = glossed([(time_ms, time_ms + 400) for time_ms in range(60_000, 75_000, 500)])
    assert finish(SelfLearning().attempt(known, improviser(20, 1).tracks, 0, None)) is None

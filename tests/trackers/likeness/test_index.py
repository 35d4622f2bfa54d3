import numpy as np
import pytest

from tests.trackers.likeness.signs import SIGNS, described, left_handed, one_signer, takes
from tests.trackers.segmentation.signing import demo, slowed
from trackers.likeness import index as index_module
from trackers.likeness.description import Describer
from trackers.likeness.index import GlossIndex
from trackers.likeness.layout import SHAPE, THUMB, hands_of
from trackers.likeness.metric import Metric, distances
from trackers.likeness.signers import normalised, profile_of
from trackers.synthetic import SyntheticSigner, demo_script

NUMBERS = list(range(len(SIGNS)))


def index_of(rows, glosses):
    return GlossIndex(rows, glosses, one_signer(rows))


def firsts(index, rows, profile=None):
    return [index.rank(row[None], profile or profile_of(row[None])).glosses[0] for row in rows]


def test_a_sign_made_slower_and_filmed_otherwise_gets_its_own_gloss_first():
    known, other = Describer(demo().tracks), SyntheticSigner(demo_script(), size=(360, 288), fps=30)
    names, glosses = np.unique([each.value for each in demo().signs], return_inverse=True)
    index = index_of(np.array([known.describe((each.start_ms, each.end_ms)) for each in demo().signs]), glosses)
    describer = Describer(slowed(other.tracks, 1.25))
    rows = np.array([describer.describe((each.start_ms * 5 // 4, each.end_ms * 5 // 4)) for each in other.signs])
    for each, row in zip(other.signs, rows, strict=True):
        ranked = names[index.rank(row[None], profile_of(rows)).glosses]
        assert ranked[0] == each.value and sorted(ranked) == list(names)


def test_a_slow_left_handed_signer_is_understood_with_or_without_their_other_signs():
    index, rows = index_of(*takes(3)), described(list(map(left_handed, SIGNS)), pace=1.6)
    assert firsts(index, rows, profile_of(rows)) == NUMBERS
    assert firsts(index, rows) == NUMBERS
    assert firsts(index_of(rows, NUMBERS), described(SIGNS)) == NUMBERS


def test_the_signer_decides_which_hand_leads_where_a_sign_cannot():
    right, left = described(SIGNS), described(list(map(left_handed, SIGNS)))
    rows, signers = np.vstack([right, left]), np.repeat([0, 1], len(SIGNS))
    assert normalised(rows, signers, {}).is_left.tolist() == (signers == 1).tolist()
    assert normalised(rows, signers, {0: "left"}).is_left[3:5].tolist() == [True, False]  # BOTH, BROW
    assert abs(profile_of(rows).leftness) < 0.3 and profile_of(right, "left").leftness == 1


@pytest.mark.parametrize("shortlist", [2, 400])
def test_every_wanted_gloss_is_ranked_once_with_an_example_of_its_own(monkeypatch, shortlist):
    monkeypatch.setattr(index_module, "SHORTLIST_EXAMPLES", shortlist)
    monkeypatch.setattr(index_module, "SHORTLIST_GLOSSES", shortlist)
    rows, glosses = takes(3)
    index, profile = index_of(rows, 2 * glosses), profile_of(rows)
    ranking = index.rank(rows[7:8], profile)
    assert ranking.examples[0] == 7 and sorted(ranking.glosses) == [2 * n for n in NUMBERS]
    assert (2 * glosses[ranking.examples] == ranking.glosses).all()
    assert sorted(index.rank(rows[7:8], profile, among=[0, 1, 8]).glosses) == [0, 8]
    assert index.rank(rows[7:8], profile, leave_out=[1, 7]).examples[0] == 13
    assert 2 not in index.rank(rows[7:8], profile, leave_out=[1, 7, 13]).glosses


def test_an_empty_index_ranks_nothing_and_still_groups():
    rows, glosses = takes(3)
    index = index_of(rows[:0], glosses[:0])
    assert not len(index.rank(rows[:1], profile_of(rows[:0])).glosses)
    assert not index.likeness_to(0, rows, one_signer(rows)).any()
    assert index.groups(rows[:0], glosses[:0]) == []
    brows = np.flatnonzero(glosses == 4)
    groups = index.groups(rows, one_signer(rows))
    assert list(brows) in [sorted(group) for group in groups]
    assert len(np.concatenate(groups)) == len(set(np.concatenate(groups)))


def test_a_wrong_gloss_is_the_least_typical_and_unglossed_signs_rank_by_a_gloss():
    rows, glosses = takes(4)
    mistaken = np.where(np.arange(len(rows)) == 1, 0, glosses)
    own = np.flatnonzero(mistaken == 0)
    assert own[index_of(rows, mistaken).typicality(own).argmin()] == 1
    assert index_of(rows[:6], glosses[:6]).typicality([2]) == [1]
    likeness = index_of(rows[:6], glosses[:6]).likeness_to(2, rows[6:], one_signer(rows[6:]))
    assert glosses[6:][np.argsort(-likeness)[:3]].tolist() == [2, 2, 2]


def test_what_varies_within_the_teams_glosses_comes_to_count_less():
    rows, glosses = np.tile(described(SIGNS[:1]), (300, 1)), np.arange(300) // 3
    hands_of(rows)[:, 0, :, THUMB.start] = np.random.default_rng(0).integers(-40, 40, (300, 1))
    probes = np.tile(rows[:1], (3, 1))
    hands_of(probes)[1, 0, :, THUMB.start] += 30
    hands_of(probes)[2, 0, :, SHAPE.start] += 30

    def thumb_over_finger(glosses):
        metric = Metric(normalised(rows, one_signer(rows), {}), glosses, one_signer(rows))
        signs = metric.weighted(normalised(probes, one_signer(probes), {}))
        _, thumb, finger = distances(signs, signs)[0]
        return thumb / finger

    assert thumb_over_finger(glosses) < 0.5 * thumb_over_finger(np.arange(300))


def test_a_badly_tracked_sign_is_helped_by_its_repeats():
    examples = described(SIGNS[:2])

    def between(share):
        row = np.rint((1 - share) * examples[0] + share * examples[1]).astype(examples.dtype)
        hands_of(row[None])[0, 0, :, THUMB] += 60  # the stranger's manner
        return row

    index, rows = index_of(examples, [0, 1]), np.array([between(share) for share in (0.53, 0.3, 0.25)])
    assert firsts(index, rows[:1]) == [1]
    assert firsts(index, rows[:1], profile_of(rows)) == [0]

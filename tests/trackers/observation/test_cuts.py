import numpy as np

from trackers.observation.cuts import CutDetector

SCENE = np.random.default_rng(0).integers(0, 256, (9, 60, 3), np.uint8).repeat(16, axis=0).repeat(16, axis=1)


def cuts(pictures):
    detector = CutDetector()
    return [number for number, picture in enumerate(pictures) if detector.is_cut(np.ascontiguousarray(picture))]


def test_another_picture_is_a_cut_and_so_is_the_return_to_the_first():
    assert cuts([SCENE[:, :192]] * 5 + [SCENE[:, 400:592]] * 5 + [SCENE[:, :192]] * 5) == [5, 10]


def test_a_change_of_picture_on_a_screen_behind_the_signer_is_not():
    after = SCENE[:, :192].copy()
    after[:72, :96] = SCENE[:72, 400:496]
    assert cuts([SCENE[:, :192]] * 10 + [after] * 2) == []


def test_a_fast_pan_is_no_cut_once_it_is_under_way():
    assert set(cuts(SCENE[:, left : left + 192] for left in range(0, 400, 10))) <= {1, 2}

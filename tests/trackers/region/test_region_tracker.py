import numpy as np
import pytest

from resources.messages import UserError
from tests.trackers.region import scenes
from trackers.progress import Progress
from trackers.region.boxes import UNSURE_BELOW, Column, Region, read_regions
from trackers.region.movements import movements, region_motion
from trackers.region.region_pass import measure_regions
from trackers.region.stretches import AnchoredStretch, stretches_around
from trackers.region.tracker import RegionTracker
from trackers.series import Clock
from trackers.synthetic import write_frames


def test_keeps_its_target_when_another_head_hides_it():
    frames, truth = scenes.crossing(seed=7)
    assert scenes.overlap(scenes.follow(frames, truth), truth)[-20:].min() > 0.6


def test_follows_a_doubling_in_size():
    """The box lags behind a growing target, by how much depending on the wall: 1.83 ± 0.04."""
    runs = np.array([scenes.follow(*scenes.zoom(seed), seed) for seed in range(3, 8)])
    assert np.mean(runs[:, -1, Column.WIDTH] / runs[:, 0, Column.WIDTH]) == pytest.approx(2, rel=0.15)
    assert (runs[..., Column.SURE] > UNSURE_BELOW).all()


def test_says_so_when_every_weight_vanishes_and_finds_the_target_elsewhere():
    """The search is random: 7 runs in 8 succeed within 15 frames, so under 4 of 9 is rarer than 1 in 1,000."""
    truth = np.vstack([scenes.path((80, 140), (80, 140), 20), scenes.path((170, 120), (170, 120), 20)])
    frames = scenes.film([(scenes.FIRST, truth)])
    frames[8:20] = [np.zeros_like(frames[0])] * 12
    runs = np.array([scenes.follow(frames, truth, seed) for seed in range(9)])
    assert (runs[:, 8:20, Column.SURE :] == 0).all() and np.isnan(runs[:, 8:20, Column.X]).all()
    assert sum(scenes.overlap(rows, truth)[-5:].min() > 0.7 for rows in runs) >= 4


def test_the_match_falls_and_the_box_is_unsure_before_the_target_is_lost():
    truth = scenes.path((180, 140), (180, 140), 14)
    frames = scenes.film([(scenes.FIRST, truth)])
    for number, frame in enumerate(frames):
        frame[168 - 4 * number :] = (20, 120, 30)
    rows = scenes.follow(frames, truth)
    sure, match = rows[np.isfinite(rows[:, Column.X]), Column.SURE :].T
    assert sure[0] > UNSURE_BELOW > sure.min()
    assert match[0] == pytest.approx(1, abs=0.1) and np.corrcoef(match, np.arange(len(match)))[0, 1] < -0.9


@pytest.mark.parametrize("box", [(0, 0, 6, 6), (0, 0, 360, 288), (354, 0, 6, 288), (100, 100, 40, 40)])
def test_any_box_on_a_blank_picture_gives_numbers(box):
    blank = np.full((288, 360, 3), 128, np.uint8)
    tracker = RegionTracker(blank, box)
    assert np.isfinite([tracker.step(blank) for _ in range(4)]).all()


def test_each_frame_goes_to_the_nearest_anchor():
    assert stretches_around([30, 10, 11], 0, 40) == [
        AnchoredStretch(0, 10, 11),
        AnchoredStretch(11, 11, 21),
        AnchoredStretch(21, 30, 40),
    ]


def test_regions_are_followed_both_ways_and_a_resumed_run_agrees(tmp_path):
    first, second = scenes.path((60, 80), (280, 80), 60), scenes.path((280, 210), (60, 210), 60)
    video = write_frames(tmp_path / "two.mp4", iter(scenes.film([(scenes.FIRST, first), (scenes.SECOND, second)])))
    regions = [
        Region("a", {55: scenes.drawn_box(first[55])}),
        Region("b", {frame: scenes.drawn_box(second[frame]) for frame in (5, 40)}),
    ]

    def measured(start):
        chunks = [chunk for chunk in measure_regions(video, regions, start, 60) if not isinstance(chunk, Progress)]
        return np.array([np.concatenate([chunk[region.channel] for chunk in chunks]) for region in regions])

    whole = measured(0)
    assert min(scenes.overlap(whole[0], first).min(), scenes.overlap(whole[1], second).min()) > 0.7
    np.testing.assert_array_equal(measured(45), whole[:, 45:])
    for boxes in ({60: (10, 10, 40, 40)}, {0: (400, 10, 40, 40)}):
        with pytest.raises(UserError, match="outside this video"):
            next(measure_regions(video, [Region("far", boxes)], 0, 60))


def test_movements_have_their_times_and_directions_and_jitter_is_none():
    frames = np.arange(150)
    x, y = np.interp(frames, (25, 40), (100, 200)), np.interp(frames, (75, 85), (150, 100))
    size = np.interp(frames, (110, 130), (40, 80))
    rows = np.stack([x, y, size, size, np.ones(150)], axis=1) + np.random.default_rng(0).normal(0, 0.2, (150, 5))
    clock = Clock(frames * 40)
    events = movements(region_motion(rows, clock), clock)
    assert [event.details["direction"] for event in events] == ["right", "up", "nearer"]
    spans = [(event.start_ms, event.end_ms) for event in events]
    np.testing.assert_allclose(spans, [(1000, 1600), (3000, 3400), (4400, 5200)], atol=120)
    assert not movements(region_motion(np.full_like(rows, np.nan), clock), clock)


def test_regions_survive_storage_and_renaming_keeps_the_measure():
    region = Region("book", {9: (1, 2, 30, 40), 3: (5, 6, 70, 80)})
    assert read_regions([region.name], [region.rows()]) == [region]
    assert Region("livre", region.boxes).channel == region.channel != region.with_box(4, (1, 1, 9, 9)).channel


@pytest.mark.parametrize("boxes", [None, [[[1, 2]]], [[[0, 0, 0, "wide", 9]]], [[[0, 0, 0, 0, 9]]], []])
def test_damaged_regions_are_refused(boxes):
    with pytest.raises(UserError):
        read_regions(["a"], boxes)

import threading
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from resources.messages import UserError
from tests.benchmarks.colour import link_measures
from tests.shared import DATA, needs_shared
from tests.trackers.video.numbered import Clip
from trackers.hands.colour import guess_signer, learn_skin, track_colour
from trackers.hands.settings import Click, Hint, TrackSettings
from trackers.synthetic import Look, SyntheticCamera, SyntheticSigner, rest, sign, write_frames
from trackers.synthetic.scripts import crossing, over_face, reversals
from trackers.tracks import FACE_BOX, HEAD, LEFT, PARTS, RIGHT, SCALE, State, join

SIZE = (360, 288)
SCRIPT = [
    reversals("FAST", (0.1, -0.2, 0.3), (0.34, 0.05, 0.3), "both", lead_ms=440),
    crossing("CROSS"),
    over_face("FACE"),
    rest(200),
]


@cache
def filmed(**options):
    signer = SyntheticSigner(SCRIPT, SIZE, **options)
    return list(signer.frames()), signer.tracks


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    return write_frames(tmp_path_factory.mktemp("colour") / "signer.mp4", iter(filmed()[0]))


def track(video, **settings):
    return join(list(track_colour(video, TrackSettings("colour", **settings))))


def hit_rate(position, truth):
    """The worst part's share of frames within a quarter of the shoulder width."""
    return (np.linalg.norm(position - truth.position, axis=2) < truth.channels[SCALE][0] / 4).mean(axis=0).min()


def clicks(truth, frame, shift=(0, 0)):
    return tuple(Click(frame, part, *(truth.position[frame, i] + shift).tolist()) for i, part in enumerate(PARTS))


def test_starts_by_itself_and_keeps_each_part(video):
    tracks, truth = track(video), filmed()[1]
    assert hit_rate(tracks.position, truth) > 0.95
    assert list(tracks.time_ms) == list(truth.time_ms) and tracks.size == SIZE
    assert tracks.channels[SCALE] == pytest.approx(truth.channels[SCALE], rel=0.2)
    assert tracks.channels[FACE_BOX][0] == pytest.approx(truth.channels[FACE_BOX][0], abs=8)
    assert (tracks.state[:25] == State.SEEN).all() and tracks.confidence[:25].min() > 0.5
    assert (tracks.state[:, HEAD] == State.HIDDEN).any()


@pytest.mark.parametrize(
    "look",
    [Look(skin=(112, 74, 56), shirt=(220, 220, 228)), Look(wall=(206, 186, 150))],
    ids=["dark skin", "beige wall"],
)
def test_assumes_no_colour(look, tmp_path):
    frames, truth = filmed(look=look)
    assert hit_rate(track(write_frames(tmp_path / "look.mp4", iter(frames))).position, truth) > 0.85


def test_finds_the_hand_at_the_end_of_a_bare_forearm(tmp_path):
    """At an ordinary pace. In fast reversals the elbow may be taken for the hand, a documented limit."""
    script = [sign("UP", [(0.12, -0.05, 0.3), (0.3, 0.08, 0.3)], "both", lead_ms=600, move_ms=800), rest(400)]
    signer = SyntheticSigner(script, SIZE, look=Look(bare_forearms=True))
    assert hit_rate(track(signer.write_video(tmp_path / "bare.mp4")).position, signer.tracks) > 0.85


@pytest.mark.parametrize("model", ["rule", "gaussian", "mixture"])
def test_the_other_skin_models(model, video):
    assert hit_rate(track(video, skin_model=model).position, filmed()[1]) > 0.85


def test_a_seed_fixes_the_tracks(video):
    first, again, other = (track(video, seed=seed).position for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_a_mirrored_video_keeps_the_signers_own_sides(tmp_path):
    frames, truth = filmed()
    position = track(write_frames(tmp_path / "mirror.mp4", (cv2.flip(f, 1) for f in frames)), mirrored=True).position
    assert hit_rate(position * (-1, 1) + (SIZE[0], 0), truth) > 0.9


def test_a_region_or_a_click_chooses_between_two_people(tmp_path):
    (frames, truth), (others, _) = filmed(), filmed(look=Look(bare_forearms=True))
    pair = write_frames(tmp_path / "pair.mp4", map(np.hstack, zip(others[::-1], frames, strict=True)))
    shift = (SIZE[0], 0)
    assert hit_rate(track(pair, region=(*shift, *SIZE)).position - shift, truth) > 0.9
    assert hit_rate(track(pair, points=clicks(truth, 20, shift)).position - shift, truth) > 0.9


def test_a_click_is_passed_through_and_corrects_the_frames_around_it(video):
    truth = filmed()[1]
    x, y = truth.position[18, LEFT].tolist()
    tracks = track(video, points=(Click(18, "right", x, y), Click(18, "left", *truth.position[18, RIGHT].tolist())))
    assert tracks.position[18, RIGHT].tolist() == [x, y] and tracks.confidence[18, RIGHT] == 1
    assert np.abs(tracks.position[14:23, RIGHT] - truth.position[14:23, LEFT]).max() < 22


def test_a_hint_chooses_between_two_likely_places(tmp_path):
    signer = SyntheticSigner([sign("ONE", [(0.2, -0.1, 0.3), (0.3, 0.1, 0.3)], move_ms=1200)], SIZE)
    x, y = signer.tracks.position[0, LEFT].astype(int)

    def with_a_third_hand(frame):
        frame[y - 110 : y - 60, x + 30 : x + 70] = frame[y - 25 : y + 25, x - 20 : x + 20]
        return frame

    video = write_frames(tmp_path / "three.mp4", map(with_a_third_hand, signer.frames()))
    for place in ((x, y), (x + 50, y - 85)):
        tracks = track(video, hints=(Hint(0, 100, *place),))
        assert tracks.position[20, LEFT] == pytest.approx(place, abs=15)


def test_a_hand_that_leaves_the_picture_has_no_position(tmp_path):
    frames, truth = filmed(camera=SyntheticCamera(SIZE, view_height=0.8, centre_y=0.06))
    tracks = track(write_frames(tmp_path / "close.mp4", iter(frames)))
    assert np.isnan(truth.position[-3:, 1:]).all() and np.isnan(tracks.position[-3:, 1:]).all()
    assert (tracks.state[-3:, 1:] == State.OUT).all()
    assert tracks.position[22] == pytest.approx(truth.position[22], abs=25)


def test_cuts_restart_the_search_and_empty_shots_are_lost(tmp_path):
    first, second = (
        filmed(),
        filmed(camera=SyntheticCamera(SIZE, centre_x=0.25), look=Look((150, 100, 76), wall=(70, 150, 90))),
    )
    title = [np.zeros_like(first[0][0])] * 20
    chunks = list(
        track_colour(write_frames(tmp_path / "cuts.mp4", iter(title + first[0] + second[0])), TrackSettings())
    )
    assert [chunk.first_frame for chunk in chunks[1:]] == [chunk.stop_frame for chunk in chunks[:-1]]
    tracks, cut = join(chunks), 20 + len(first[0])
    assert (tracks.state[:20] == State.LOST).all() and np.isnan(tracks.position[:20]).all()
    assert hit_rate(tracks.position[20:cut], first[1]) > 0.9 and hit_rate(tracks.position[cut:], second[1]) > 0.9


def test_a_range_gives_its_own_frames(video):
    tracks = join(list(track_colour(video, TrackSettings(), 70, 90)))
    assert (tracks.first_frame, tracks.stop_frame) == (70, 90)
    assert hit_rate(tracks.position, filmed()[1].cut(70, 90)) > 0.85


def test_closing_ends_the_decoding_thread(tmp_path):
    threads = threading.active_count()
    chunks = track_colour(write_frames(tmp_path / "long.mp4", iter(filmed()[0] * 3)), TrackSettings())
    next(chunks)
    chunks.close()
    assert threading.active_count() == threads


def ball(number):
    return cv2.circle(np.full((288, 360, 3), 200, np.uint8), (60 + 5 * number, 90), 24, (224, 168, 136), cv2.FILLED)


@pytest.mark.parametrize(
    "make",
    [
        lambda n: np.zeros((288, 360, 3), np.uint8),
        lambda n: np.full((288, 360, 3), (224, 168, 136), np.uint8),
        lambda n: np.random.default_rng(n).integers(0, 256, (144, 180, 3), np.uint8),
        ball,
    ],
    ids=["black", "skin-coloured wall", "noise", "skin-coloured ball"],
)
def test_a_video_of_nobody_is_refused(make, tmp_path):
    video = write_frames(tmp_path / "empty.mp4", map(make, range(40)))
    with pytest.raises(UserError, match=r"empty\.mp4: nobody"):
        next(track_colour(video, TrackSettings()))


@pytest.mark.parametrize("count", [1, 2, 30])
def test_a_short_test_card_is_refused(count, tmp_path):
    video = Clip("mp4", count=count).write(tmp_path)
    assert guess_signer(video) is None
    with pytest.raises(UserError, match="nobody"):
        track(video)


def test_a_signer_who_keeps_still_is_found(tmp_path):
    frames, truth = filmed()
    tracks = track(write_frames(tmp_path / "still.mp4", iter(frames[:1] * 3)))
    assert tracks.position[0] == pytest.approx(truth.position[0], abs=15)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"region": (400, 0, 50, 50)}, "the region is too small, or outside the picture"),
        ({"region": (0, 0, 12, 50)}, "the region is too small, or outside the picture"),
        ({"points": (Click(9999, "head", 5, 5),)}, "there is no frame 9999"),
        ({"points": (Click(-1, "head", 5, 5),)}, "there is no frame -1"),
        ({"points": (Click(0, "left", 500.0, 5.25),)}, "the point 500,5.25 is outside the picture"),
    ],
)
def test_refuses_settings_outside_the_video(settings, cause, video):
    with pytest.raises(UserError, match=f"{video.name}: {cause}"):
        track(video, **settings)


@pytest.mark.parametrize("region", [None, (0, 0, 16, 288), (0, 272, 360, 16)])
def test_takes_clicks_and_regions_at_the_very_edge(region, video):
    points = (Click(0, "head", 0, 0), Click(0, "right", 359, 287), Click(1, "left", 0, 287))
    tracks = join(list(track_colour(video, TrackSettings(region=region, points=points), 0, 2)))
    assert tracks.position[0, :2].tolist() == [[0, 0], [359, 287]]


def test_the_first_guess_holds_the_signer(video):
    guess, truth = guess_signer(video, 20), filmed()[1]
    assert np.array([(point.x, point.y) for point in guess.points]) == pytest.approx(truth.position[20], abs=15)
    corner = np.array(guess.region[:2])
    assert ((truth.position > corner) & (truth.position < corner + guess.region[2:])).all()


def test_clicks_teach_the_overlay_any_skin():
    frames, truth = filmed(look=Look(skin=(150, 150, 190)))
    settings = TrackSettings(points=clicks(truth, 20))
    columns, rows = truth.position[20].astype(int).T
    skin = learn_skin(frames[20], settings).probability(frames[20])
    assert skin[rows[1:], columns[1:]].min() > 0.6 and skin.mean() < 0.08
    by_rule = learn_skin(frames[20], replace(settings, skin_model="rule")).probability(frames[20])
    assert by_rule[rows[1:], columns[1:]].max() == 0


def test_the_papers_measures_tell_confusion_from_loss():
    truth = np.tile([(0.0, 0), (100, 0), (200, 0)], (11, 1, 1))
    found = truth.copy()
    found[3, RIGHT], found[7, RIGHT] = (200, 0), (500, 500)
    measures = link_measures(found, truth, 10)
    assert measures["head"] == [1, 1, 1, 1]
    assert measures["right"] == pytest.approx([6 / 8, 6 / 8, 6 / 8, 6 / 10])


@needs_shared
def test_hits_the_labelled_hands_of_a_real_signer():
    position = track(DATA / "video" / "lsf-dialogue-1.mp4").position
    rows = [line.split(",") for line in (DATA / "video" / "positions.csv").read_text().splitlines()]
    hits = [
        np.hypot(*(position[int(frame), PARTS.index(part)] - (float(x), float(y)))) <= float(tolerance)
        for clip, frame, part, x, y, tolerance, _ in rows
        if clip == "lsf-dialogue-1" and part != "head" and x
    ]
    assert np.mean(hits) >= 0.85

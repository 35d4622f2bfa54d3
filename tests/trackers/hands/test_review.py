import numpy as np

from trackers.hands.review import suggest_dominant, unsure_stretches
from trackers.tracks import LEFT, RIGHT, State, Tracks


def still(count=100):
    return Tracks.from_positions(np.arange(count) * 40, np.full((count, 3, 2), 100.0), first_frame=1000)


def test_close_doubts_are_one_stretch_and_a_blink_of_doubt_is_none():
    tracks = still()
    tracks.confidence[10:14, RIGHT] = tracks.confidence[17:20, LEFT] = tracks.confidence[50, LEFT] = 0.2
    tracks.state[99, RIGHT] = State.LOST
    assert unsure_stretches(tracks) == [(1010, 1020, ("right", "left")), (1099, 1100, ("right",))]


def test_a_hand_out_of_the_picture_is_no_doubt():
    tracks = still()
    tracks.state[:, LEFT], tracks.confidence[:, LEFT] = State.OUT, 0
    assert unsure_stretches(tracks) == unsure_stretches(still(0)) == []


def test_the_dominant_hand_travels_further_and_a_lost_hand_does_not_travel():
    tracks = still()
    assert suggest_dominant(tracks) == suggest_dominant(still(1)) == "right"
    tracks.position[:, LEFT, 0] += 30 * np.sin(np.arange(100) / 3)
    assert suggest_dominant(tracks) == "left"
    tracks.state[:, LEFT] = State.LOST
    assert suggest_dominant(tracks) == "right"

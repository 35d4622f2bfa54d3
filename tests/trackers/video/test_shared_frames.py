import numpy as np

from trackers.video import reader as reader_module
from trackers.video import shared_frames
from trackers.video.reader import VideoReader
from trackers.video.shared_frames import SharedFrames


def test_a_reader_decodes_nothing_that_another_left_for_it(synthetic_video, monkeypatch):
    shared = SharedFrames((360, 288))
    shared.keep(range(100, 110))
    with VideoReader(synthetic_video, shared=shared) as ahead, VideoReader(synthetic_video) as alone:
        ahead.decode(100)
        ahead.decode(115)
        expected = alone.read(105)
    monkeypatch.setattr(reader_module, "Decoder", None)
    with VideoReader(synthetic_video, shared=shared) as player:
        assert np.array_equal(player.read(105), expected)
    assert shared.get(115) is None


def test_only_the_most_needed_frames_are_kept(monkeypatch):
    monkeypatch.setattr(shared_frames, "SHARED_BYTES", 3 * 1920 * 1080 * 3 // 2)
    shared = SharedFrames((1920, 1080))
    shared.keep([50, 7, 7, 8, 9])
    for frame in range(60):
        shared.offer(frame, f"picture {frame}")
    assert [frame for frame in range(60) if shared.get(frame)] == [7, 8, 50]
    shared.keep([8, 9, 10], promised={8, 9, 11})
    assert [frame for frame in range(60) if shared.is_coming(frame)] == [9]
    assert (shared.get(7), shared.get(8), shared.lacks(9), shared.lacks(7)) == (None, "picture 8", True, False)

from fractions import Fraction

import av
import numpy as np
import pytest

from app.analysis.export.clips import write_clip
from resources.messages import UserError
from tests.trackers.video.numbered import number_on
from tests.trackers.video.odd_videos import BROKEN_SOUND, beep_starts, two_tracks, with_beeps
from trackers.video.presentation import Presentation, presented
from trackers.video.reader import VideoReader


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    """Frame N has the grey level 4 N, and a tone sounds from 1.2 s on."""
    path = tmp_path_factory.mktemp("clips") / "source.mov"
    with av.open(str(path), "w") as output:
        pictures = output.add_stream("libx264", rate=25, options={"crf": "5"})
        pictures.width, pictures.height = 64, 48
        pictures.codec_context.sample_aspect_ratio = Fraction(4, 3)
        sound = output.add_stream("pcm_s16le", rate=16000, layout="mono")
        for number in range(60):
            output.mux(pictures.encode(av.VideoFrame.from_ndarray(np.full((48, 64, 3), 4 * number, np.uint8))))
            samples = np.sin(np.arange(640) * np.pi / 16) * 20000 * (number >= 30)
            frame = av.AudioFrame.from_ndarray(samples.astype(np.int16)[None], layout="mono")
            frame.sample_rate, frame.pts = 16000, number * 640
            output.mux(sound.encode(frame))
        output.mux(pictures.encode())
    return path


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
def test_a_clip_has_exactly_the_frames_of_the_stretch_with_their_sound(video, tmp_path, suffix):
    target = tmp_path / f"clip{suffix}"
    assert list(write_clip(video, 1010, 1400, target))[-1].fraction == 1
    with VideoReader(target) as reader:
        assert [round(frame.mean() / 4) for frame in reader.frames()] == list(range(25, 35))
        assert np.diff(reader.times_ms).tolist() == [40] * 9
        assert (reader.size, reader.pixel_aspect) == ((86, 48), 1)
    with av.open(str(target)) as clip:
        samples = np.concatenate([frame.to_ndarray()[0] for frame in clip.decode(audio=0)])
    assert np.argmax(np.abs(samples) > 0.1) / 48 == pytest.approx(200, abs=10)


def test_a_cancelled_or_impossible_clip_leaves_nothing(video, tmp_path):
    steps = write_clip(video, 0, 2000, tmp_path / "clip.mp4")
    next(steps)
    steps.close()
    with pytest.raises(UserError, match="outside the video"):
        list(write_clip(video, 9000, 9500, tmp_path / "clip.mp4"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", BROKEN_SOUND)
def test_a_clip_has_its_sound_after_a_cut_packet_or_a_change_of_layout(name, tmp_path):
    list(write_clip(with_beeps(tmp_path / name, *BROKEN_SOUND[name]), 1400, 2800, tmp_path / "clip.mp4"))
    with av.open(str(tmp_path / "clip.mp4")) as clip:
        samples = np.concatenate([frame.to_ndarray()[0] for frame in clip.decode(audio=0)])
    assert beep_starts(samples, 48000) == pytest.approx([0.1, 1.1], abs=0.03)


def test_a_clip_has_the_chosen_track_and_turn(tmp_path):
    list(write_clip(presented(two_tracks(tmp_path / "a.mov"), Presentation(90, 1)), 80, 160, tmp_path / "clip.mp4"))
    assert [number_on(np.rot90(frame)) for frame in VideoReader(tmp_path / "clip.mp4").frames()] == [102, 103]

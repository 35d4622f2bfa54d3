import numpy as np
import pytest

from tests.trackers.video.odd_videos import BROKEN_SOUND, beep_starts, with_beeps
from trackers.video.reader import VideoReader
from trackers.video.sound import sound_from


@pytest.mark.parametrize("name", BROKEN_SOUND)
@pytest.mark.parametrize("seconds", [0, 0.9, 1.3, 2.7, 3.2])
def test_sound_is_in_step_after_any_seek(name, seconds, tmp_path):
    video = with_beeps(tmp_path / name, *BROKEN_SOUND[name])
    samples = np.concatenate(list(sound_from(video, VideoReader(video).start_seconds + seconds, 8000)))
    expected = [beep - seconds for beep in (0.5, 1.5, 2.5, 3.5) if beep > seconds]
    assert beep_starts(samples[:, 0], 8000) == pytest.approx(expected, abs=0.03)

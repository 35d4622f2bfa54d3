import pytest

from trackers.hands import tracking


@pytest.fixture
def starts(monkeypatch, synthetic_clip):
    """Puts a tracker that knows the truth in this process, and lists the frames from which it is run."""
    frames = []

    def track(_video, _settings, start=0, stop=None, warn=None, measures=()):
        frames.append(start)
        for first in range(start, stop or 200, 50):
            yield synthetic_clip[0].tracks.cut(first, min(first + 50, stop or 200))

    monkeypatch.setattr(tracking, "track", track)
    return frames

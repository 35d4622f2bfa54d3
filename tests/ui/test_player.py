import wave

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from app.document.edits.links import set_time_origin
from app.ui import playback as playback_module
from app.ui.playback import Playback
from app.ui.player import sound
from app.ui.player.clock_text import clock_text, parse_time
from app.ui.player.sound_track import SAMPLE_RATE, read_sound
from resources.messages import UserError
from tests.bad_videos import video_with_beep
from tests.ui.driving import open_file, press, wait_for_jobs, wait_for_pictures
from trackers.video.reader import VideoReader


def first_loud_second(content):
    return np.argmax(np.abs(np.frombuffer(content, np.int16)[::2]) > 3000) / SAMPLE_RATE


def test_keys_step_to_exactly_the_frame_shown(qtbot, window, synthetic_video):
    open_file(qtbot, window, synthetic_video)
    view = window.stage.views[0]
    with VideoReader(synthetic_video) as reader:
        steps = ("Shift+Right", 25), ("Ctrl+Right", 26), ("Left", 25), ("Ctrl+E", 199), ("Right", 199), ("Ctrl+B", 0)
        for keys, frame in steps:
            press(window, keys)
            wait_for_pictures(qtbot, window)
            assert view.picture.frame == frame
            assert np.array_equal(view.picture.pixels, reader.read(frame))


def test_zoom_keeps_the_place_under_the_pointer(qtbot, window, synthetic_video):
    open_file(qtbot, window, synthetic_video)
    view = window.stage.views[0]
    view.set_zoom(3)
    pointer = QPointF(view.width() * 0.6, view.height() * 0.3)
    before = view.picture.to_pixels(pointer)
    view.set_zoom(6, pointer)
    assert view.picture.to_pixels(pointer) == pytest.approx(before, abs=0.01)


def test_the_clock_follows_the_rate_and_loops(qtbot, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(playback_module, "monotonic", lambda: now[0])
    playback = Playback()
    playback.duration_ms = 5000
    playback.set_rate(0.1)

    def after(seconds, time_ms):
        now[0] += seconds
        qtbot.waitUntil(lambda: playback.time_ms == time_ms)

    playback.play_span(1000, 1400, loop=True)
    after(2, 1200)
    after(2.5, 1000)
    playback.play_span(1000, 1400)
    after(9, 1399)
    assert not playback.playing


@pytest.mark.parametrize("rate", [0.25, 1.0, 2.0])
def test_sound_starts_at_the_time_asked_for(rate, tmp_path):
    content = b"".join(read_sound(video_with_beep(tmp_path, beep_at=2.0), 1.51, rate))
    assert first_loud_second(content) * rate == pytest.approx(0.49, abs=0.002 if rate == 1 else 0.04)


@pytest.mark.parametrize("apart", [False, True], ids=["in the video", "in a linked file"])
def test_sound_follows_the_playhead_and_the_time_origin(qtbot, window, tmp_path, monkeypatch, synthetic_video, apart):
    class Card:
        """Stands in for a sound card, with room for one second."""

        def start(self):
            self.heard = b""
            return self

        def write(self, content):
            self.heard += content
            return len(content)

        def bufferSize(self):
            return SAMPLE_RATE * 4

        def bytesFree(self):
            return self.bufferSize() - len(self.heard)

        reset = stop = lambda self: None

    card = Card()
    monkeypatch.setattr(sound, "open_output", lambda _parent: card)
    monkeypatch.setattr(playback_module, "monotonic", lambda: 0.0)
    beeping = video_with_beep(tmp_path, beep_at=2.0)
    open_file(qtbot, window, synthetic_video if apart else beeping)
    if apart:
        with wave.open(str(tmp_path / "beep.wav"), "wb") as file:
            file.setparams((2, 2, SAMPLE_RATE, 0, "NONE", ""))
            file.writeframes(b"".join(read_sound(beeping, 0, 1)))
        window.session.project.add_media(tmp_path / "beep.wav")
    set_time_origin(window.session.document, int(apart), 500)
    wait_for_jobs(qtbot, window)
    window.session.seek(1200)
    press(window, "Space")
    qtbot.waitUntil(lambda: bool(getattr(card, "heard", b"")))
    assert first_loud_second(card.heard) == pytest.approx(0.3, abs=0.002)


def test_times_as_typed_and_shown():
    assert [parse_time(text) for text in ("1:02:03.5", "02:03,25", " 7 ")] == [3_723_500, 123_250, 7000]
    shown = {0: "00:00.000", 123_250: "02:03.250", 3_723_500: "1:02:03.500", 36_000_000: "10:00:00.000"}
    assert {time_ms: clock_text(time_ms) for time_ms in shown} == shown
    assert [parse_time(text) for text in shown.values()] == list(shown)
    assert clock_text(-500) == "-00:00.500"
    with pytest.raises(UserError, match="soon"):
        parse_time("soon")


def test_an_overlay_switched_on_late_stays_under_those_added_after_it(qtbot, window, synthetic_video):
    drawn = []
    under = window.add_overlay("under", "Under", lambda *_: drawn.append("under"), visible=False)
    window.add_overlay("over", "Over", lambda *_: drawn.append("over"))
    open_file(qtbot, window, synthetic_video)
    under.trigger()
    window.stage.grab()
    assert drawn[-2:] == ["under", "over"]

"""Plays the sound of the first video that has any, or else of a linked sound file, in step with the playhead."""

from collections.abc import Generator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QIODevice, QObject, QTimer

from app.formats.eaf.media import locate
from app.formats.eaf.videos import is_sound
from app.ui.session import Session

FEED_MS = 20
BUFFER_SECONDS = 0.15
MOST_DRIFT_MS = 120


def open_output(parent: QObject) -> Any:
    """A QAudioSink, or None where there is no sound device or no sound library."""
    from app.ui.player.sound_track import BYTES_A_SAMPLE, SAMPLE_RATE

    try:
        from PySide6.QtMultimedia import QAudioFormat, QAudioSink, QMediaDevices
    except ImportError:
        return None
    if QMediaDevices.defaultAudioOutput().isNull():
        return None
    form = QAudioFormat()
    form.setSampleRate(SAMPLE_RATE)
    form.setChannelCount(2)
    form.setSampleFormat(QAudioFormat.SampleFormat.Int16)
    sink = QAudioSink(form, parent)
    sink.setBufferSize(round(SAMPLE_RATE * BUFFER_SECONDS) * BYTES_A_SAMPLE)
    return sink


class Sound(QObject):
    def __init__(self, session: Session, enabled: bool) -> None:
        super().__init__(session)
        self._session = session
        self._enabled = enabled
        self._output: Any = None
        self._looked_for_output = False
        self._device: QIODevice | None = None
        self._blocks: Generator[bytes, None, None] | None = None
        self._unsent = b""
        self._began_ms = 0
        self._sent = 0
        self._feeder = QTimer(self, interval=FEED_MS)
        self._feeder.timeout.connect(self._feed)
        self._restarter = QTimer(self, singleShot=True, interval=0)
        self._restarter.timeout.connect(self._restart)
        for signal in (session.playback.jumped, session.playback.state_changed, session.videos_changed):
            signal.connect(self._restarter.start)

    def set_enabled(self, enabled: bool) -> None:
        self._enabled = enabled
        self._restart()

    def stop(self) -> None:
        self._feeder.stop()
        if self._blocks:
            self._blocks.close()
            self._output.reset()
            self._output.stop()
        self._blocks, self._unsent = None, b""

    def _restart(self) -> None:
        self.stop()
        playback = self._session.playback
        if not (self._enabled and playback.playing) or (source := self._source()) is None:
            return
        if not self._looked_for_output:
            self._output, self._looked_for_output = open_output(self), True
        if self._output is None:
            return
        from app.ui.player.sound_track import read_sound

        self._began_ms, self._sent = playback.time_ms, 0
        path, start_seconds = source
        self._blocks = read_sound(path, start_seconds + playback.time_ms / 1000, playback.rate)
        self._device = self._output.start()
        self._feeder.start()
        self._feed()

    def _source(self) -> tuple[Path, float] | None:
        """A file with sound, and the time on its container's clock at which the document starts."""
        for video in self._session.videos:
            if video.has_audio:
                return video.path, video.start_seconds + video.origin_ms / 1000
        project = self._session.project
        for media in filter(is_sound, self._session.document.media):
            if project and (path := locate(media, project.path)):
                return path, media.origin / 1000
        return None

    def _feed(self) -> None:
        import av

        from app.ui.player.sound_track import BYTES_A_SAMPLE, SAMPLE_RATE

        if self._blocks is None or self._device is None:
            return
        playback, room = self._session.playback, self._output.bytesFree()
        heard_ms = (self._sent - (self._output.bufferSize() - room)) / BYTES_A_SAMPLE / SAMPLE_RATE * 1000
        if abs((playback.time_ms - self._began_ms) / playback.rate - heard_ms) > MOST_DRIFT_MS + BUFFER_SECONDS * 1000:
            # The sound card's clock has drifted from ours, or the window was busy and the card ran dry.
            self._restarter.start()
            return
        try:
            while len(self._unsent) < room:
                self._unsent += next(self._blocks)
        except (StopIteration, av.FFmpegError):
            self._feeder.stop()
        written = max(self._device.write(self._unsent[:room]), 0)
        self._unsent, self._sent = self._unsent[written:], self._sent + written

"""Files that are offered as videos and cannot be used."""

import av
import numpy as np

from trackers.synthetic import write_frames

KINDS = ("missing", "empty", "truncated", "audio-only", "text")


def write_tone(container, seconds, beep_at=None):
    """Adds a sound track: a steady tone, or silence with a tenth of a second of tone at one time."""
    stream = container.add_stream("pcm_s16le", rate=48_000, layout="mono")
    times = np.arange(round(48_000 * seconds)) / 48_000
    samples = 12_000 * np.sin(2 * np.pi * 440 * times)
    if beep_at is not None:
        samples *= (times >= beep_at) & (times < beep_at + 0.1)

    def packets():
        for start in range(0, len(samples), 960):
            frame = av.AudioFrame.from_ndarray(samples[None, start : start + 960].astype(np.int16), "s16", "mono")
            frame.sample_rate, frame.pts = 48_000, start
            yield from stream.encode(frame)
        yield from stream.encode()

    return packets()


def bad_video(kind, folder, good):
    path = folder / f"{kind}.{'mkv' if kind == 'audio-only' else 'mp4'}"
    if kind == "audio-only":
        with av.open(str(path), "w") as container:
            container.mux(list(write_tone(container, 0.5)))
    elif kind != "missing":
        whole = good.read_bytes()
        path.write_bytes({"empty": b"", "truncated": whole[: len(whole) // 2], "text": b"not a video\n" * 50}[kind])
    return path


def empty_room(folder):
    path = folder / "empty-room.mp4"
    wall = np.linspace((60, 90, 140), (90, 120, 160), 240).astype(np.uint8)[:, None].repeat(320, axis=1)
    write_frames(path, (wall for _ in range(30)), 25)
    return path


def video_with_beep(folder, beep_at):
    path = folder / "beep.mkv"
    with av.open(str(path), "w") as container:
        video = container.add_stream("mpeg4", rate=25, width=64, height=48)
        sound = write_tone(container, 3, beep_at)
        for number in range(75):
            container.mux(video.encode(av.VideoFrame.from_ndarray(np.full((48, 64, 3), number, np.uint8), "rgb24")))
        container.mux(video.encode())
        container.mux(list(sound))
    return path

"""The fused tracker beside MediaPipe Holistic: `python -m tests.benchmarks.tracking [PART...]`.

speed       whole processes on a minute of 720x576 LSF video: Holistic, track (fused, colour) and analyse (the default)
accuracy    the reference scorer on the labelled clips, with no clicks; --peer also runs Holistic on them
filters     the same scores with a constant-velocity Kalman filter in place of each particle filter
large       1080p against its decoding
correction  a click in the middle of a ten-minute video
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path

import av
import numpy as np
import psutil

from tests.benchmarks.holistic import CACHE, holistic_command
from tests.shared import DATA, ROOT, score

RATE = 25
SIGNLOOM = [sys.executable, "-c", "import sys; from app.cli.main import main; sys.exit(main())"]
DECODE = "import av, sys; c = av.open(sys.argv[1]); c.streams.video[0].thread_type = 'AUTO'\nfor f in c.decode(video=0): f.to_ndarray(format='rgb24')"  # noqa: E501


def dialogue(seconds, size=(720, 576)):
    """The two LSF dialogue clips in turn, at 16:9 with side bars when the size asks for it."""
    path = CACHE / f"dialogue-{seconds}s-{size[1]}.mp4"
    if path.exists():
        return path
    CACHE.mkdir(parents=True, exist_ok=True)
    clips = [DATA / "video" / f"lsf-dialogue-{number}.mp4" for number in (1, 2)]
    width = size[0] if size[1] == 576 else size[1] * 787 // 576 // 2 * 2
    unfinished = path.with_suffix(".part.mp4")
    with av.open(unfinished, "w") as output:
        stream = output.add_stream("libx264", RATE, {"crf": "20", "preset": "veryfast"})
        stream.width, stream.height = size
        stream.sample_aspect_ratio = stream.codec_context.sample_aspect_ratio = Fraction(
            *(128, 117) if width == 720 else (1, 1)
        )
        frames = (frame for clip in cycle(clips) for frame in av.open(clip).decode(video=0))
        for frame in islice(frames, seconds * RATE):
            picture = frame.to_ndarray(format="rgb24", width=width, height=size[1])
            bar = (size[0] - width) // 2
            picture = np.pad(picture, ((0, 0), (bar, size[0] - width - bar), (0, 0)))
            output.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "rgb24")))
        output.mux(stream.encode())
    return unfinished.replace(path)


def repeated(video, times, path):
    with av.open(path, "w") as output:
        stream = None
        for turn in range(times):
            with av.open(video) as source:
                original = source.streams.video[0]
                stream = stream or output.add_stream_from_template(original)
                for packet in source.demux(original):
                    if packet.dts is not None:
                        packet.pts += turn * original.duration
                        packet.dts += turn * original.duration
                        packet.stream = stream
                        output.mux(packet)
    return path


def measure(label, command, frames):
    """Run a whole process, print its figures, and return its wall time."""
    before, start, peak = os.times(), time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen([str(word) for word in command], cwd=ROOT, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        wall, after = time.perf_counter() - start, os.times()
        if process.returncode:
            log.seek(0)
            sys.exit(f"{label} failed:\n{log.read().decode()}")
    busy = after.children_user + after.children_system - before.children_user - before.children_system
    print(
        f"{label:24}{wall:6.1f} s {frames / wall:6.0f} frames/s {1000 * busy / frames:6.1f} ms of CPU a frame"
        f" {peak / 2**20:5.0f} MB",
        flush=True,
    )
    return wall


def warm_up(folder):
    """numba compiles once for an installation, which is not what is timed."""
    for method in ("fused", "colour"):
        command = [*SIGNLOOM, "analyse", DATA / "video" / "lsf-bare-arms-1.webm", "--method", method]
        subprocess.run([*command, "--out", folder / method], cwd=ROOT, capture_output=True, check=False)


def speed(folder, options):
    video, frames = dialogue(options.seconds), options.seconds * RATE
    peer = measure("Holistic", holistic_command(folder, [video]), frames)
    ratios = {
        " ".join(words): peer / measure(" ".join(words), [*SIGNLOOM, *words, video, "--out", folder], frames)
        for words in (["track"], ["track", "--method", "colour"], ["analyse"])
    }
    print("Times as fast as Holistic: " + ", ".join(f"{name} {ratio:.1f}" for name, ratio in ratios.items()))


def labelled_videos():
    return [path for path in sorted((DATA / "video").iterdir()) if path.suffix not in (".csv", ".tsv")]


def show_scores(name, folder):
    report = score("tracks", DATA / "video" / "positions.csv", folder)
    print(f"{name:24}", *(f"{key} {value:.3f}" for key, value in report.items() if isinstance(value, float)))
    return report


def accuracy(folder, options):
    videos = labelled_videos()
    commands = {"fused": [*SIGNLOOM, "track", *videos, "--out", folder / "fused"]}
    if options.peer:
        commands["Holistic, gaps filled"] = holistic_command(folder / "Holistic, gaps filled", videos)
    for name, command in commands.items():
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        report = show_scores(name, folder / name)
        if name == "fused":
            print("  wrong:", *report["wrong"])


class ConstantVelocity:
    """A Kalman filter with a `PartFilter`'s dynamics. It cannot use colour and motion, which have several peaks."""

    def __init__(self, dynamics, unit, first, rng):
        self.agility, self.unit, self.follows_sighting = dynamics.agility, unit, False
        self.state = np.array([first.place, (0, 0)], float)
        self.covariance = np.diag([first.error, 0.04 * dynamics.agility]) ** 2

    @property
    def place(self):
        return self.state[0].copy()

    @property
    def spread(self):
        return float(np.sqrt(self.covariance[0, 0]))

    def predict(self, lapse):
        move, kick = np.array([[1, lapse], [0, 1]]), np.array([lapse, 1]) * self.agility * 0.2 * np.sqrt(2 * lapse)
        self.state, self.covariance = move @ self.state, move @ self.covariance @ move.T + np.outer(kick, kick)

    def look(self, appearance):
        pass

    def measure(self, measured):
        gain = self.covariance[0] / (self.covariance[0, 0] + measured.error**2)
        self.state = self.state + np.outer(gain, measured.place - self.state[0])
        self.covariance = self.covariance - np.outer(gain, self.covariance[0])


def filters(folder, options):
    from unittest.mock import patch

    from app.analysis.tracks.csv_files import write_tracks_csv
    from app.analysis.tracks.sources import track_video
    from trackers.hands.fused import follower
    from trackers.hands.settings import TrackSettings
    from trackers.tracks import State

    for name, kind in (("particle filters", follower.PartFilter), ("constant velocity", ConstantVelocity)):
        (folder / name).mkdir()
        states = []
        with patch.object(follower, "PartFilter", kind):
            for video in labelled_videos():
                tracks = track_video(video, TrackSettings())
                write_tracks_csv(tracks, folder / name / f"{video.stem}.csv")
                states.append(tracks.state[:, 1:])
        show_scores(name, folder / name)
        print(f"  hands seen by the network: {np.mean(np.concatenate(states) == State.SEEN):.3f}")


def large(folder, options):
    seconds = 20
    small, video, frames = dialogue(seconds), dialogue(seconds, (1920, 1080)), seconds * RATE
    measure("decoding 576p", [sys.executable, "-c", DECODE, small], frames)
    measure("track 576p", [*SIGNLOOM, "track", small, "--out", folder], frames)
    measure("decoding 1080p", [sys.executable, "-c", DECODE, video], frames)
    measure("track 1080p", [*SIGNLOOM, "track", video, "--out", folder], frames)


def correction(folder, options):
    """The video repeats itself every 20 s, so the tracks of its first 20 s serve for all ten minutes."""
    from dataclasses import replace

    from trackers.hands.correction import retrack_around
    from trackers.hands.settings import Click, TrackSettings
    from trackers.hands.tracking import track
    from trackers.tracks import join
    from trackers.video.reader import VideoReader

    video = repeated(dialogue(20), 30, folder / "ten-minutes.mp4")
    first = join(list(track(video, TrackSettings(), 0, 20 * RATE)))
    with VideoReader(video) as reader:
        tracks = replace(join([first] * 30), time_ms=reader.times_ms)
    lapses = []
    for frame in (7560, 7690, 7745, 7850, 7980):
        x, y = tracks.position[frame, 1].tolist()
        start = time.perf_counter()
        retrack_around(video, TrackSettings(points=(Click(frame, "right", x - 70, y),)), tracks, frame, frame + 1)
        lapses.append(time.perf_counter() - start)
    print("A correction in ten minutes:", *(f"{lapse:.2f}" for lapse in lapses), "s")


def main():
    parts = {part.__name__: part for part in (speed, accuracy, filters, large, correction)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", default=["speed"])
    parser.add_argument("--seconds", type=int, default=60, help="the length of the video for speed")
    parser.add_argument("--peer", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"unknown parts: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        warm_up(Path(folder))
        for name in options.parts:
            parts[name](Path(folder), options)


if __name__ == "__main__":
    main()

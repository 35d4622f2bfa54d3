"""The video reader beside cv2.VideoCapture: steps and jumps in 1080p H.264, and opening an hour-long file.

python -m tests.benchmarks.video [VIDEO]
"""

import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import av
import cv2
import numpy as np

from trackers.synthetic import SyntheticSigner, demo_script
from trackers.video.reader import VideoReader


def write_1080p(path, count):
    """One group of pictures with B-frames, and grain that takes it to 8 Mbit/s."""
    signer = SyntheticSigner(demo_script(), (1920, 1080), frame_count=count)
    grain = np.random.default_rng(0).integers(0, 9, (1620 + count, 1920), np.uint8)
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", 25, {"preset": "superfast", "x264-params": "keyint=250:scenecut=0"})
        stream.width, stream.height, stream.bit_rate = 1920, 1080, 8_000_000
        for number, picture in enumerate(signer.frames()):
            planes = cv2.add(cv2.cvtColor(picture, cv2.COLOR_RGB2YUV_I420), grain[number : number + 1620])
            container.mux(stream.encode(av.VideoFrame.from_ndarray(planes, "yuv420p")))
        container.mux(stream.encode(None))
    return path


def repeat(source, path, seconds):
    """The source's packets again and again, with no encoding."""
    with av.open(str(source)) as original, av.open(str(path), "w") as container:
        stream = container.add_stream_from_template(original.streams.video[0])
        packets = [packet for packet in original.demux(video=0) if packet.size]
        tick = packets[0].time_base
        period = int(len(packets) * Fraction(1, 25) / tick)
        for shift in range(0, int(seconds / tick), period):
            for packet in packets:
                copy = av.Packet(bytes(packet))
                copy.pts, copy.dts, copy.time_base = packet.pts + shift, packet.dts + shift, tick
                copy.is_keyframe, copy.stream = packet.is_keyframe, stream
                container.mux(copy)
    return path


class Capture:
    def __init__(self, path):
        self.capture, self.next = cv2.VideoCapture(str(path)), 0

    def read(self, number):
        if number != self.next:
            self.capture.set(cv2.CAP_PROP_POS_FRAMES, number)
        self.next = number + 1
        return cv2.cvtColor(self.capture.read()[1], cv2.COLOR_BGR2RGB)


def milliseconds(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return 1000 * (time.perf_counter() - start)


def moves(video):
    with VideoReader(video) as reader:
        count, middle = reader.frame_count, reader.frame_count // 2
        print(f"{video.name}, {reader.size[0]}x{reader.size[1]}, {count} frames: median (slowest) in ms")
        jumps = np.random.default_rng(0).integers(count, size=22).tolist()
        orders = {"step forwards": range(middle), "step back": range(count - 1, middle, -1), "jump": jumps}
        for label, order in orders.items():
            cells = []
            for name, source, most in (("Signloom", reader, 120), ("cv2.VideoCapture", Capture(video), 12)):
                times = [milliseconds(source.read, number) for number in order[:most]][1:]
                cells.append(f"{name} {np.median(times):6.1f} ({max(times):.0f})")
            print(f"  {label:14}", " | ".join(cells), flush=True)


def opening(folder):
    with av.open(str(source := folder / "small.mp4"), "w") as container:
        stream = container.add_stream("libx264", 25, {"preset": "veryfast", "b": "1M"})
        stream.width, stream.height = 720, 576
        for picture in SyntheticSigner(demo_script(), frame_count=100).frames():
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "rgb24")))
        container.mux(stream.encode(None))
    print("Opening an hour of 720x576 and reading its last frame, in ms")
    for extension in ("mp4", "mkv"):
        video = repeat(source, folder / f"hour.{extension}", 3600)
        first, again, peer = (
            milliseconds(lambda kind, path: kind(path).read(89_999), kind, video)
            for kind in (VideoReader, VideoReader, Capture)
        )
        size = video.stat().st_size / 2**20
        print(f"  {extension}, {size:.0f} MB: Signloom {first:.0f}, a second reader {again:.0f} | cv2 {peer:.0f}")
        video.unlink()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) > 1:
            moves(Path(sys.argv[1]))
        else:
            for length in (50, 250):  # a camera's or a phone's groups, then x264's default
                group = write_1080p(Path(scratch) / "group.mp4", length)
                moves(repeat(group, Path(scratch) / f"groups-of-{length}.mp4", 60))
            opening(Path(scratch))

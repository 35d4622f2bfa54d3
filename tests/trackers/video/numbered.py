"""Videos whose frames show their own number, in every shape that the reader must cope with."""

from dataclasses import dataclass, field
from fractions import Fraction

import av
import numpy as np

BITS = 8


def picture(number, size):
    """The number as black and white bars in the upper half, a red corner at the bottom left, and something moving."""
    width, height = size
    image = np.full((height, width, 3), 110, np.uint8)
    image[: height // 2] = (255 * (number >> np.arange(width) * BITS // width & 1))[:, None]
    image[height // 2 : 3 * height // 4] = (np.arange(width) * 3 + number * 5)[:, None] % 200
    image[3 * height // 4 :, : width // 4] = (220, 30, 30)
    return image


def number_on(image):
    height, width = image.shape[:2]
    bars = image[height // 4, ((np.arange(BITS) + 0.5) * width / BITS).astype(int), 1]
    return int(((bars > 127) << np.arange(BITS)).sum())


@dataclass(frozen=True)
class Clip:
    extension: str
    codec: str = "libx264"
    options: dict = field(default_factory=dict)
    container_options: dict = field(default_factory=dict)
    rate: Fraction = Fraction(25)
    count: int = 70
    size: tuple = (128, 96)
    pixel_format: str = "yuv420p"
    first_tick: int = 0
    variable: bool = False
    rotation: int = 0
    aspect: Fraction | None = None
    audio: str | None = None

    @property
    def ticks(self):
        steps = np.random.default_rng(0).integers(1, 5, self.count) if self.variable else np.ones(self.count, int)
        return np.cumsum(steps) - steps[0]

    @property
    def times_ms(self):
        return self.ticks * 1000 / float(self.rate)

    def write(self, folder, name="clip"):
        path = folder / f"{name}.{self.extension}"
        with av.open(f"file:{path}", "w", options=self.container_options) as container:
            stream = container.add_stream(self.codec, self.rate, {"threads": "1"} | self.options)
            stream.width, stream.height = self.size
            stream.pix_fmt, stream.bit_rate = self.pixel_format, 600_000
            if self.aspect:
                stream.codec_context.sample_aspect_ratio = self.aspect
            if self.rotation:
                stream.set_display_rotation(self.rotation)
            if self.audio:
                write_silence(container, self.audio, self.times_ms[-1] / 1000 + 0.5)
            for number, tick in enumerate(self.ticks):
                frame = av.VideoFrame.from_ndarray(picture(number, self.size), "rgb24")
                frame.pts, frame.time_base = int(tick) + self.first_tick, 1 / self.rate
                container.mux(stream.encode(frame))
            container.mux(stream.encode(None))
        return path


def write_silence(container, codec, seconds):
    stream = container.add_stream(codec, 48000)
    frame = av.AudioFrame.from_ndarray(np.zeros((2, int(48000 * seconds)), np.int16), "s16p", "stereo")
    frame.sample_rate, frame.pts = 48000, 0
    container.mux(stream.encode(frame) + stream.encode(None))


def x264(parameters):
    return {"preset": "veryfast", "x264-params": f"scenecut=0:b-adapt=0:{parameters}"}


B_FRAMES = x264("keyint=12:bframes=3")
OPEN_GOP = x264("keyint=14:bframes=3:open-gop=1")
MPEG = {"g": "12", "bf": "2", "sc_threshold": "1000000000"}
NTSC = Fraction(30000, 1001)
VPX = {"g": "16", "deadline": "good", "cpu-used": "5", "auto-alt-ref": "1", "lag-in-frames": "12"}

CLIPS = {
    "mp4 B-frames": Clip("mp4", options=B_FRAMES, audio="aac"),
    "mp4 long GOP": Clip("mp4", options=x264("keyint=250:bframes=3"), count=200),
    "mp4 open GOP": Clip("mp4", options=OPEN_GOP),
    "mp4 29.97": Clip("mp4", options=B_FRAMES, rate=NTSC),
    "mp4 variable rate": Clip("mp4", options=B_FRAMES, variable=True),
    "mp4 late start": Clip("mp4", options=B_FRAMES, first_tick=37),
    "mp4 fragmented": Clip("mp4", options=B_FRAMES, container_options={"movflags": "frag_keyframe+empty_moov"}),
    "mp4 negative delays": Clip("mp4", options=B_FRAMES, container_options={"movflags": "negative_cts_offsets"}),
    "mp4 HEVC": Clip("mp4", "libx265", {"preset": "ultrafast", "x265-params": "keyint=14:log-level=none:pools=none"}),
    "mov ProRes": Clip("mov", "prores", pixel_format="yuv422p10le", count=30),
    "mov RGB": Clip("mov", "png", pixel_format="rgb24", count=30),
    "mov odd size": Clip("mov", "mjpeg", pixel_format="yuvj444p", size=(131, 97), count=30),
    "mkv variable rate, late start": Clip("mkv", options=B_FRAMES, variable=True, first_tick=50),
    "mkv open GOP": Clip("mkv", options=OPEN_GOP, rate=NTSC, audio="aac"),
    "webm VP8": Clip("webm", "libvpx", VPX, variable=True),
    "webm VP9": Clip("webm", "libvpx-vp9", VPX),
    "webm live": Clip("webm", "libvpx", VPX, container_options={"live": "1"}),
    "avi MPEG-4 B-frames": Clip("avi", "mpeg4", MPEG, audio="mp2"),
    "avi H.264 B-frames": Clip("avi", options=B_FRAMES),
    "avi H.264 open GOP": Clip("avi", options=OPEN_GOP),
    "avi dropped frames": Clip("avi", "mjpeg", pixel_format="yuvj420p", variable=True),
    "avi DV": Clip("avi", "dvvideo", size=(720, 576), count=14, aspect=Fraction(16, 15)),
    "dv": Clip("dv", "dvvideo", size=(720, 576), count=14, aspect=Fraction(16, 15)),
    "mpg MPEG-1": Clip("mpg", "mpeg1video", MPEG, audio="mp2"),
    "mpg MPEG-2 interlaced": Clip("mpg", "mpeg2video", MPEG | {"flags": "+ildct+ilme"}, rate=NTSC),
    "mts interlaced": Clip("mts", options=x264("keyint=12:bframes=2:tff=1"), first_tick=900, audio="ac3"),
    "mts open GOP": Clip("mts", options=OPEN_GOP, rate=NTSC),
    "mts clock wraps": Clip("mts", options=B_FRAMES, first_tick=2**33 // 3600 - 30),
}

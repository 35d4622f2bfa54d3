"""Videos with an unusual matrix, colours, tracks or sound."""

import av
import numpy as np

from tests.trackers.video.numbered import picture

SIZE = (128, 96)


def write_pictures(path, tracks, matrix=None, **tags):
    """`tracks` holds each video track's RGB pictures or frames. `tags` are set on the encoder."""
    with av.open(str(path), "w") as container:
        streams = []
        for pictures in tracks:
            frames = [
                av.VideoFrame.from_ndarray(each, "rgb24") if isinstance(each, np.ndarray) else each for each in pictures
            ]
            stream = container.add_stream("libx264", 25, {"preset": "ultrafast", "crf": "8", "threads": "1"})
            stream.width, stream.height = frames[0].width, frames[0].height
            stream.pix_fmt = "yuv420p" if frames[0].format.is_rgb else frames[0].format.name
            for name, value in tags.items():
                setattr(stream.codec_context, name, value)
            if matrix:
                a, b, c, d = (round(value * 2**16) for value in matrix)
                stream.set_display_matrix([a, b, 0, c, d, 0, 0, 0, 2**30])
            streams.append((stream, frames))
        for stream, frames in streams:
            for number, frame in enumerate(frames):
                frame.pts = number
                container.mux(stream.encode(frame))
            container.mux(stream.encode())
    return path


def with_matrix(path, matrix):
    return write_pictures(path, [[picture(number, SIZE) for number in range(3)]], matrix)


def two_tracks(path):
    """The first shows the numbers 0 to 9, and the second, which is smaller, 100 to 159."""
    first, second = [picture(n, SIZE) for n in range(10)], [picture(n, (96, 64)) for n in range(100, 160)]
    return write_pictures(path, [first, second])


def on_its_side(path, signer, quarter_turns=1, count=12):
    """The synthetic signer, turned anticlockwise with no flag to say so."""
    from trackers.video.reader import VideoReader

    with VideoReader(signer) as reader:
        return write_pictures(path, [[np.rot90(frame, quarter_turns).copy() for frame in reader.frames(0, count)]])


def with_beeps(path, codec, parts, picture_from=0):
    """Four seconds with a beep at each half second past the second. `parts` gives the layout and rate of each half."""
    with av.open(str(path), "w") as container:
        video = container.add_stream("mpeg2video", 25, width=SIZE[0], height=SIZE[1])
        sound = container.add_stream(codec, parts[0][1], layout=parts[0][0])
        packets = []
        for number in range(picture_from, 100):
            frame = av.VideoFrame.from_ndarray(picture(number, SIZE), "rgb24")
            frame.pts = number
            packets += video.encode(frame)
        packets += video.encode()
        for half, (layout, rate) in enumerate(parts):
            encoder = av.CodecContext.create(codec, "w")
            encoder.sample_rate, encoder.layout, encoder.format = rate, layout, sound.codec_context.format
            times = np.arange(2 * rate) / rate
            samples = 0.4 * np.sin(2 * np.pi * 440 * times) * (times % 1 >= 0.5) * (times % 1 < 0.6)
            frame = av.AudioFrame.from_ndarray(samples[None].astype(np.float32), "flt", "mono")
            frame.sample_rate, frame.pts = rate, half * 2 * rate
            for packet in encoder.encode(frame) + encoder.encode(None):
                packet.stream = sound
                packets.append(packet)
        container.mux(sorted(packets, key=lambda packet: packet.dts * packet.time_base))
    return path


def beep_starts(samples, rate):
    loud = np.flatnonzero(np.abs(samples) > 0.1)
    return (loud[np.diff(loud, prepend=-rate) > rate / 10] / rate).tolist()


BROKEN_SOUND = {
    "cut packets.mpg": ("mp2", [("stereo", 44100), ("stereo", 44100)]),
    "layout changes.ts": ("ac3", [("stereo", 48000), ("5.1(side)", 48000)]),
    "rate changes.ts": ("mp2", [("mono", 32000), ("stereo", 48000)]),
}

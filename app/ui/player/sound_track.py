"""Reads a video's sound from any instant, at any speed, as 16-bit stereo."""

from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path

import av
import numpy as np
from av.filter import Graph

from trackers.video.sound import sound_from

SAMPLE_RATE = 44_100
BYTES_A_SAMPLE = 4
SLOWEST_TEMPO = 0.5  # FFmpeg's atempo goes no slower, so slower speeds chain it


def read_sound(path: Path, container_seconds: float, rate: float) -> Generator[bytes, None, None]:
    """The sound from a time on the container's own clock. Where it starts later than that, silence comes first."""
    graph = _tempo_graph(rate)
    with closing(sound_from(path, container_seconds, SAMPLE_RATE)) as blocks:
        for block in blocks:
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block).reshape(1, -1), "flt", "stereo")
            frame.sample_rate = SAMPLE_RATE
            graph.push(frame)
            yield from _drain(graph)


def _tempo_graph(rate: float) -> Graph:
    graph = Graph()
    nodes = [graph.add_abuffer(sample_rate=SAMPLE_RATE, format="flt", layout="stereo")]
    while rate != 1:
        tempo = max(rate, SLOWEST_TEMPO)
        nodes.append(graph.add("atempo", str(tempo)))
        rate /= tempo
    nodes.append(graph.add("aformat", f"sample_fmts=s16:sample_rates={SAMPLE_RATE}:channel_layouts=stereo"))
    graph.link_nodes(*nodes, graph.add("abuffersink")).configure()
    return graph


def _drain(graph: Graph) -> Iterator[bytes]:
    while True:
        try:
            yield graph.pull().to_ndarray().tobytes()
        except av.error.BlockingIOError:
            return

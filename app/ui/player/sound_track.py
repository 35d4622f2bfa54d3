"""Reads a video's sound from any instant, at any speed, as 16-bit stereo."""

from collections.abc import Generator, Iterator
from pathlib import Path

import av
from av.filter import Graph

from trackers.video.container import open_container

SAMPLE_RATE = 44_100
BYTES_A_SAMPLE = 4
SLOWEST_TEMPO = 0.5  # FFmpeg's atempo goes no slower, so slower speeds chain it
LEAD_IN_SECONDS = 0.3  # codecs need a few packets before the wanted one


def read_sound(path: Path, container_seconds: float, rate: float) -> Generator[bytes, None, None]:
    """The sound from a time on the container's own clock. Where it starts later than that, silence comes first."""
    with open_container(path) as container:
        if not container.streams.audio:
            return
        stream = container.streams.audio[0]
        container.seek(max(round((container_seconds - LEAD_IN_SECONDS) * av.time_base), 0))
        graph, to_skip = None, 0
        for frame in container.decode(stream):
            if graph is None:
                if frame.time is None or frame.time + frame.samples / frame.sample_rate <= container_seconds:
                    continue
                graph = _tempo_graph(frame, rate)
                early = round((container_seconds - frame.time) / rate * SAMPLE_RATE)
                to_skip = max(early, 0) * BYTES_A_SAMPLE
                yield from _silence(-early)
            graph.push(frame)
            for block in _drain(graph):
                yield block[to_skip:]
                to_skip = max(to_skip - len(block), 0)


def _silence(samples: int) -> Iterator[bytes]:
    for start in range(0, samples, SAMPLE_RATE):
        yield bytes(min(samples - start, SAMPLE_RATE) * BYTES_A_SAMPLE)


def _tempo_graph(first: av.AudioFrame, rate: float) -> Graph:
    graph = Graph()
    nodes = [graph.add_abuffer(sample_rate=first.sample_rate, format=first.format.name, layout=first.layout.name)]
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

"""The fused tracker's threads: one decodes and scouts, and the others each track a block."""

import queue
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress

import numpy as np

from trackers.hands.fused.assembly import assemble
from trackers.hands.fused.block import Block, Evidence
from trackers.hands.fused.clicks import apply_clicks
from trackers.hands.fused.follower import Follower
from trackers.hands.fused.networks import HandNetworks
from trackers.hands.fused.scout import BLOCK_ROWS, Scout, block_starts
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import TrackSettings
from trackers.runtime import core_count, use_own_threads
from trackers.tracks import Tracks
from trackers.video.reader import VideoReader

PICTURE_BYTES = 500 * 2**20
"""For all the blocks under way."""
MOST_WORKERS = 8


class FusedTracker:
    """Raises `NetworksUnavailable`. Points and results name the hands as they look, before mirroring and swaps."""

    def __init__(self, reader: VideoReader, settings: TrackSettings, workers: int | None = None) -> None:
        use_own_threads()
        self._reader, self._settings = reader, settings
        self.viewport = Viewport(reader, settings.region)
        self.scout = Scout(reader, self.viewport, settings)
        block_bytes = BLOCK_ROWS * 3 * self.viewport.size[0] * self.viewport.size[1]
        self._workers = workers or max(min(core_count(), MOST_WORKERS, PICTURE_BYTES // block_bytes - 2), 1)
        self._idle_networks: queue.SimpleQueue[HandNetworks] = queue.SimpleQueue()
        self._idle_networks.put(HandNetworks(self.viewport))

    def track(self, start_frame: int, stop_frame: int) -> Generator[Tracks]:
        """The same tracks wherever it starts and stops, since it also tracks the block on either side."""
        starts = [*block_starts(self._reader, self._settings), self._reader.frame_count]
        first = max(int(np.searchsorted(starts, start_frame, "right")) - 2, 0)
        last = min(int(np.searchsorted(starts, stop_frame)) + 1, len(starts) - 1)
        with closing(self.track_blocks(starts[first:last], starts[last])) as chunks:
            for chunk in chunks:
                if len(wanted := chunk.cut(start_frame, stop_frame)):
                    yield wanted

    def track_blocks(self, starts: list[int], stop_frame: int) -> Generator[Tracks]:
        with closing(self._evidence(self.scout.blocks(starts, stop_frame))) as evidence:
            yield from assemble(evidence, self._reader.times_ms, self.viewport)

    def _evidence(self, blocks: Iterator[Block]) -> Generator[Evidence]:
        """In order. No block depends on another's result, so the timing of the threads changes nothing."""
        cancelled = threading.Event()
        results: queue.SimpleQueue[Future[Evidence] | BaseException | None] = queue.SimpleQueue()
        room = threading.Semaphore(self._workers + 1)

        def hand_out() -> None:
            try:
                for block in blocks:
                    room.acquire()
                    if cancelled.is_set():
                        break
                    results.put(pool.submit(self._follow, block, cancelled))
                results.put(None)
            except BaseException as error:
                results.put(error)

        with ThreadPoolExecutor(self._workers, "track") as pool:
            scout = threading.Thread(target=hand_out, name="scout", daemon=True)
            scout.start()
            try:
                while (result := results.get()) is not None:
                    if isinstance(result, BaseException):
                        raise result
                    evidence = result.result()
                    room.release()
                    yield evidence
            finally:
                cancelled.set()
                room.release(2)
                scout.join()

    def _follow(self, block: Block, cancelled: threading.Event) -> Evidence:
        rows = block.empty_rows()
        if any(block.bodies.values()) and not cancelled.is_set():
            networks = None
            with suppress(queue.Empty):
                networks = self._idle_networks.get_nowait()
            follower = Follower(block, networks or HandNetworks(self.viewport), self._settings, cancelled)
            rows = follower.follow()
            apply_clicks(follower)
            _add_outlines(follower)
            self._idle_networks.put(follower.networks)
        block.pictures.clear()
        return Evidence(block.start_frame, block.stop_frame, block.starts_shot, rows)


def _add_outlines(follower: Follower) -> None:
    placed = [pair for pair in zip(follower.rows, follower.block.pictures, strict=True) if all(pair[0].hands)]
    if hands := [(picture, hand.place) for row, picture in placed for hand in row.hands if hand]:
        found = follower.networks.outlines(hands, follower.unit)
        for (row, _), both in zip(placed, found.reshape(len(placed), 2, -1), strict=True):
            row.outlines = both

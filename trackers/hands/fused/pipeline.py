"""The fused tracker's threads: one decodes and locates the signer, one runs any measures, the rest track blocks."""

import queue
import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import groupby

import numpy as np

from trackers.hands.fused.assembly import assemble
from trackers.hands.fused.block import Block, BlockEvidence
from trackers.hands.fused.clicks import apply_clicks
from trackers.hands.fused.follower import Follower
from trackers.hands.fused.locator import BLOCK_ROWS, SignerLocator, block_starts
from trackers.hands.fused.networks import HandNetworks
from trackers.hands.fused.viewport import Viewport
from trackers.hands.settings import Click, TrackSettings
from trackers.measuring import FrameMeasure, watched
from trackers.people.choice import choose_signer
from trackers.runtime import core_count, keep_freed_memory, use_own_threads
from trackers.tracks import Tracks
from trackers.video.reader import VideoReader

PICTURE_BYTES = 500 * 2**20
"""For all the blocks under way."""
MOST_WORKERS = 8


class FusedTracker:
    """Raises `NetworksUnavailable`. Points and results name the hands as they look, before mirroring and swaps."""

    def __init__(
        self, reader: VideoReader, settings: TrackSettings, workers: int | None = None, heads: Sequence[Click] = ()
    ) -> None:
        """`heads` are places of the person to follow, for a stretch too short to deserve a survey."""
        use_own_threads()
        keep_freed_memory()
        self._reader, self._settings = reader, settings
        choice = choose_signer(reader, settings, heads)
        self.viewport = Viewport(reader, choice.view())
        self.locator = SignerLocator(reader, self.viewport, settings, choice)
        block_bytes = BLOCK_ROWS * 3 * self.viewport.size[0] * self.viewport.size[1]
        self._workers = workers or max(min(core_count(), MOST_WORKERS, PICTURE_BYTES // block_bytes - 2), 1)
        self._idle_networks: queue.SimpleQueue[HandNetworks] = queue.SimpleQueue()
        self._idle_networks.put(HandNetworks(self.viewport))

    def track(self, start_frame: int, stop_frame: int, measures: Sequence[FrameMeasure] = ()) -> Generator[Tracks]:
        """The same tracks wherever it starts and stops, since it also tracks the block on either side."""
        starts = [*block_starts(self._reader, self._settings), self._reader.frame_count]
        first = max(int(np.searchsorted(starts, start_frame, "right")) - 2, 0)
        last = min(int(np.searchsorted(starts, stop_frame)) + 1, len(starts) - 1)
        with closing(self.track_blocks(starts[first:last], starts[last], measures)) as chunks:
            for chunk in chunks:
                if len(wanted := chunk.cut(start_frame, stop_frame)):
                    yield wanted

    def track_blocks(
        self, starts: list[int], stop_frame: int, measures: Sequence[FrameMeasure] = ()
    ) -> Generator[Tracks]:
        """By the time that a chunk comes, the measures have read its frames."""
        with closing(self._evidence(self._blocks(starts, stop_frame, measures))) as evidence:
            yield from assemble(evidence, self._reader.times_ms, self.viewport)

    def _blocks(self, starts: list[int], stop_frame: int, measures: Sequence[FrameMeasure]) -> Generator[Block]:
        located = self.locator.frames(starts, stop_frame, any(measure.needs_pictures for measure in measures))
        with closing(watched(located, measures)) as frames:
            for block, its_frames in groupby(frames, lambda frame: frame.block):
                deque(its_frames, maxlen=0)
                yield block

    def _evidence(self, blocks: Generator[Block]) -> Generator[BlockEvidence]:
        """In order. No block depends on another's result, so the timing of the threads changes nothing."""
        cancelled = threading.Event()
        results: queue.SimpleQueue[Future[BlockEvidence] | BaseException | None] = queue.SimpleQueue()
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
            finally:
                blocks.close()

        with ThreadPoolExecutor(self._workers, "track") as pool:
            dealer = threading.Thread(target=hand_out, name="blocks", daemon=True)
            dealer.start()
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
                dealer.join()

    def _follow(self, block: Block, cancelled: threading.Event) -> BlockEvidence:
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
        return BlockEvidence(block.start_frame, block.stop_frame, block.starts_shot, rows)


def _add_outlines(follower: Follower) -> None:
    placed = [pair for pair in zip(follower.rows, follower.block.pictures, strict=True) if all(pair[0].hands)]
    if hands := [(picture, hand.place) for row, picture in placed for hand in row.hands if hand]:
        found = follower.networks.outlines(hands, follower.unit)
        for (row, _), both in zip(placed, found.reshape(len(placed), 2, -1), strict=True):
            row.outlines = both

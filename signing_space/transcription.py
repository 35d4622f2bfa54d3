"""The sequence of intervals, each with the state of the space, that a space's operations give."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import groupby, zip_longest

from signing_space.operations import Operation, Space, SpaceRefused
from signing_space.state import SpaceState


@dataclass
class Interval:
    start_ms: int
    end_ms: int | None  # None for the last one, which lasts to the end of the recording
    state: SpaceState
    operations: tuple[Operation, ...] = ()  # those that open it; none when it opens because something fades


@dataclass(frozen=True)
class Breakage:
    """An operation that is kept but has no effect, because what comes before it forbids it."""

    operation: Operation
    reason: str


class Transcription:
    def __init__(self, space: Space, earlier: Transcription | None = None) -> None:
        """`earlier` only saves time: what comes before the first difference between the two spaces is taken from it."""
        self.space = space
        self.intervals: list[Interval] = []
        self.broken: dict[int, Breakage] = {}  # by operation id
        self._empty = SpaceState(space.settings)
        self._fades_at: dict[str, int] = {}
        self._fade_queue: list[tuple[int, str]] = []
        self._references: list[tuple[int, int, str]] = []  # when, the time at which it fades, and the entity
        self._operations = space.in_time_order()
        from_ms = self._take_over(earlier) if earlier and earlier.space.settings == space.settings else -math.inf
        remaining = (op for op in self._operations if op.start_ms >= from_ms)
        for start_ms, operations in groupby(remaining, key=lambda op: op.start_ms):
            self._fade_until(start_ms)
            self._perform(start_ms, list(operations))
        self._fade_until(math.inf)

    def interval_at(self, time_ms: int) -> Interval | None:
        index = bisect_right(self.intervals, time_ms, key=lambda interval: interval.start_ms)
        return self.intervals[index - 1] if index else None

    def state_at(self, time_ms: int) -> SpaceState:
        interval = self.interval_at(time_ms)
        return interval.state if interval else self._empty

    def last_references(self, time_ms: int) -> dict[str, int]:
        """For each entity, the end of the last sign begun by that time which names it."""
        begun = self._operations[: bisect_right(self._operations, time_ms, key=lambda op: op.start_ms)]
        return {name: op.end_ms for op in begun if op.id not in self.broken for name in op.entities}

    def broken_since(self, earlier: Transcription) -> list[Breakage]:
        """What no longer works here and was not already broken in `earlier`."""
        return [breakage for key, breakage in self.broken.items() if key not in earlier.broken]

    def _take_over(self, earlier: Transcription) -> float:
        """Returns the time up to which this transcription is now made."""
        pairs = zip_longest(self._operations, earlier._operations)
        differing = next(((new, old) for new, old in pairs if new is not old and new != old), ())
        until_ms = min((op.start_ms for op in differing if op), default=math.inf)
        self.intervals = [interval for interval in earlier.intervals if interval.start_ms < until_ms]
        if self.intervals:
            self.intervals[-1] = replace(self.intervals[-1], end_ms=None)
        self.broken = {key: each for key, each in earlier.broken.items() if each.operation.start_ms < until_ms}
        self._references = [reference for reference in earlier._references if reference[0] < until_ms]
        self._fades_at = {entity: due_ms for _, due_ms, entity in self._references}
        self._fade_queue = sorted((due_ms, entity) for entity, due_ms in self._fades_at.items() if due_ms >= until_ms)
        return until_ms

    def _latest(self) -> SpaceState:
        return self.intervals[-1].state if self.intervals else self._empty

    def _open(self, start_ms: int, state: SpaceState, operations: tuple[Operation, ...] = ()) -> None:
        if self.intervals and self.intervals[-1].start_ms == start_ms:
            self.intervals.pop()
        if self.intervals:
            self.intervals[-1].end_ms = start_ms
        self.intervals.append(Interval(start_ms, None, state, operations))

    def _perform(self, start_ms: int, operations: list[Operation]) -> None:
        state, done = self._latest().copy(), []
        for operation in operations:
            played = state.roles.get(operation.signer)
            try:
                referred = state.apply(operation)
            except SpaceRefused as refusal:
                self.broken[operation.id] = Breakage(operation, str(refusal))
                continue
            done.append(operation)
            if played and played != state.roles.get(operation.signer):
                referred = [*referred, played]
            if fade_ms := self.space.settings.fade_ms:
                for entity in referred:
                    self._fades_at[entity] = max(operation.end_ms + fade_ms, self._fades_at.get(entity, 0))
                    heapq.heappush(self._fade_queue, (self._fades_at[entity], entity))
                    self._references.append((start_ms, self._fades_at[entity], entity))
        if done:
            self._open(start_ms, state, tuple(done))

    def _fade_until(self, time_ms: float) -> None:
        while self._fade_queue and self._fade_queue[0][0] <= time_ms:
            due_ms, entity = heapq.heappop(self._fade_queue)
            state = self._latest()
            if self._fades_at[entity] == due_ms and entity not in state.faded and entity not in state.roles.values():
                state = replace(state, active=dict(state.active), faded=set(state.faded))
                state.fade(entity)
                self._open(due_ms, state)

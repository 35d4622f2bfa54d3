"""The sequence of intervals, each with the state of the space, that a space's operations give."""

from __future__ import annotations

import heapq
import math
from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import groupby

from signing_space.operations import Operation, Space, SpaceRefused
from signing_space.state import State


@dataclass
class Interval:
    start_ms: int
    end_ms: int | None  # None for the last one, which lasts to the end of the recording
    state: State
    operations: tuple[Operation, ...] = ()  # those that open it; none when it opens because something fades


@dataclass(frozen=True)
class Breakage:
    """An operation that is kept but has no effect, because what comes before it forbids it."""

    operation: Operation
    reason: str


class Transcription:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.intervals: list[Interval] = []
        self.broken: dict[int, Breakage] = {}  # by operation id
        self._empty = State(space.settings)
        self._fades_at: dict[str, int] = {}
        self._fade_queue: list[tuple[int, str]] = []
        for start_ms, operations in groupby(space.in_time_order(), key=lambda op: op.start_ms):
            self._fade_until(start_ms)
            self._perform(start_ms, list(operations))
        self._fade_until(math.inf)

    def interval_at(self, time_ms: int) -> Interval | None:
        index = bisect_right(self.intervals, time_ms, key=lambda interval: interval.start_ms)
        return self.intervals[index - 1] if index else None

    def state_at(self, time_ms: int) -> State:
        interval = self.interval_at(time_ms)
        return interval.state if interval else self._empty

    def broken_since(self, earlier: Transcription) -> list[Breakage]:
        """What no longer works here and was not already broken in `earlier`."""
        return [breakage for key, breakage in self.broken.items() if key not in earlier.broken]

    def _latest(self) -> State:
        return self.intervals[-1].state if self.intervals else self._empty

    def _open(self, start_ms: int, state: State, operations: tuple[Operation, ...] = ()) -> None:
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

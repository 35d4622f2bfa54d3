"""How long work reports: it is a generator, and each `Progress` that it yields is also a chance to cancel it."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from typing import TypeVar

Step = TypeVar("Step")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Progress:
    fraction: float  # from 0 to 1
    text: str = ""  # translated


def as_part(work: Generator[Step, None, Outcome], start: float, share: float) -> Generator[Step, None, Outcome]:
    """The same work as one part of a longer one: its progress runs from `start` to `start + share`."""
    with closing(work):
        while True:
            try:
                step = next(work)
            except StopIteration as stop:
                outcome: Outcome = stop.value
                return outcome
            yield replace(step, fraction=start + share * step.fraction) if isinstance(step, Progress) else step


def outcome_of(work: Generator[Step, None, Outcome]) -> Outcome:
    """Run work to its end, for a caller that shows no progress."""
    while True:
        try:
            next(work)
        except StopIteration as stop:
            outcome: Outcome = stop.value
            return outcome

"""The lessons laid end to end in one table, with a little of the recording around them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trackers.segmentation.drills import Drill
from trackers.segmentation.lessons import Lesson
from trackers.segmentation.model import Model, Reader
from trackers.segmentation.motion import Motion
from trackers.segmentation.series import Signal, steps
from trackers.series import runs

MARGIN = steps(1.0)  # decoded on either side, so that a lesson's ends give no edge away
PADDING = 12  # steps that a learner may read beyond a passage


@dataclass(frozen=True)
class Passage:
    """Lessons that follow each other in a recording, with their margins."""

    motion: Motion
    first: int  # its first step in the recording
    rows: slice  # in the table; the last one stands for the passage's end
    lessons: list[int]


class Passages:
    def __init__(self, lessons: Sequence[Lesson], reader: Reader, rules: Model) -> None:
        self.lessons = lessons
        self.passages: list[Passage] = []
        self.starts = np.zeros(len(lessons), int)  # the row at which each lesson starts
        tables, scores, nearest, row = [], [], [], 0
        for group in by_recording(lessons):
            evidence = lessons[group[0]].evidence
            table, ruled = reader.read(evidence), rules.scores(evidence)
            covered = np.zeros(len(evidence.motion), bool)
            for index in group:
                covered[max(lessons[index].start - MARGIN, 0) : lessons[index].stop + MARGIN] = True
            for first, last in runs(covered):
                inside = [index for index in group if first <= lessons[index].start < last]
                starts = np.array([lessons[index].start for index in inside])
                padded = np.clip(np.arange(first - PADDING, last + 1 + PADDING), 0, len(table) - 1)
                tables.append(table[padded])
                scores.append(ruled[padded])
                nearest.append(np.array(inside)[np.maximum(np.searchsorted(starts, padded, "right") - 1, 0)])
                self.starts[inside] = starts - first + row + PADDING
                rows = slice(row + PADDING, row + len(padded) - PADDING)
                self.passages.append(Passage(evidence.motion, first, rows, inside))
                row += len(padded)
        self.table: Signal = np.vstack(tables)
        self.rule_scores: Signal = np.vstack(scores)
        self.lesson_of_row: Signal = np.concatenate(nearest)
        self.drills = [Drill.of(lesson, self.table[self.rows_of(index)]) for index, lesson in enumerate(lessons)]

    def rows_of(self, lesson: int) -> slice:
        """Its steps, and one more for its end."""
        start = int(self.starts[lesson])
        return slice(start, start + self.lessons[lesson].stop - self.lessons[lesson].start + 1)

    def signs_of(self, lessons: Sequence[int]) -> Signal:
        """(signs, 2) in rows, not rounded."""
        return np.vstack([self.drills[index].signs + self.starts[index] for index in lessons])


def by_recording(lessons: Sequence[Lesson]) -> list[list[int]]:
    """The indices of each recording's lessons, in order of time."""
    groups: dict[int, list[int]] = {}
    for index in sorted(range(len(lessons)), key=lambda index: lessons[index].start):
        groups.setdefault(id(lessons[index].evidence), []).append(index)
    return list(groups.values())

"""The change that makes a lexicon's examples those of a document as it stands."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from app.analysis.lexicon.comparing import DESCRIPTOR, TrackedSigner
from app.analysis.lexicon.performances import Performance
from app.formats.lexicon.changes import Description, Example, LexiconChange, joined, stating
from app.formats.lexicon.edits import source_noting
from app.formats.lexicon.lexicon import Lexicon, Source

Tracking = Callable[[Performance], TrackedSigner | None]


def source_now(file: Path, tiers: Sequence[str] = ()) -> Source:
    with suppress(OSError):
        status = file.stat()
        return Source(tuple(tiers), status.st_mtime_ns // 1_000_000, status.st_size)
    return Source(tuple(tiers))


class Following:
    """Descriptions that the lexicon has are used again, so re-glossing needs no tracks."""

    def __init__(self, lexicon: Lexicon, document: Path, performances: Sequence[Performance]) -> None:
        self._lexicon, self._document, self._performances = lexicon, document, performances
        self._address = lexicon.address_of(document)
        self._former = _former_address(lexicon, document)
        numbers = lexicon.examples_with("source", self._former or self._address).tolist()
        self._stored = {lexicon.example(number): number for number in numbers}
        self._by_time: dict[tuple[int, int, int], list[Example]] = {}
        for example in self._stored:
            self._by_time.setdefault((example.start, example.end, example.origin), []).append(example)

    def needs_tracks(self, performance: Performance) -> bool:
        examples = performance.examples(self._lexicon, performance.glossed)
        return any(self._described(example) is None for example in examples)

    def change(self, tracking: Tracking) -> LexiconChange:
        wanted = [each for one in self._performances for each in self._examples(one, tracking(one))]
        kept = {example for example, description in wanted if self._has(example, description)}
        stated = stating(((example, description) for example, description in wanted if example not in kept), DESCRIPTOR)
        dropped = [number for example, number in self._stored.items() if example not in kept]
        moved = [fact.id for fact in self._lexicon.source_facts.get(self._former, ())]
        return replace(stated, retracted=[*self._lexicon.ids_of(dropped), *moved])

    def saved_change(self, tracking: Tracking) -> LexiconChange:
        """For a document that is as its file is, which the lexicon then notes."""
        tiers = sorted({mark.tier for performance in self._performances for mark in performance.marks if mark.gloss})
        noted = source_noting(self._lexicon, self._address, source_now(self._document, tiers))
        return joined([self.change(tracking), noted])

    def _examples(
        self, performance: Performance, tracked: TrackedSigner | None
    ) -> list[tuple[Example, Description | None]]:
        examples = []
        for example in performance.examples(self._lexicon, performance.glossed):
            description = None
            if known := self._described(example):
                description = self._lexicon.description(self._stored[known], DESCRIPTOR)
                example = example._replace(box=known.box)
            elif tracked and (described := tracked.described(example)):
                example, description = described
            elif known := next(iter(self._alike(example)), None):
                example = example._replace(box=known.box)
            if known and not example.video:  # missing on this machine, but perhaps not on a colleague's
                example = example._replace(video=known.video, turn=known.turn, track=known.track)
            examples.append((example, description))
        return examples

    def _alike(self, example: Example) -> list[Example]:
        """The stored examples of the same signing, whatever their gloss."""
        return [
            each
            for each in self._by_time.get((example.start, example.end, example.origin), ())
            if (each.tier == example.tier or each.signer == example.signer)
            and (not example.video or os.path.basename(each.video) == os.path.basename(example.video))
        ]

    def _described(self, example: Example) -> Example | None:
        """A newer Signloom's description counts, or two versions would take turns at replacing each other's."""
        descriptors = self._lexicon.descriptors
        return next((each for each in self._alike(example) if descriptors[self._stored[each]] >= DESCRIPTOR), None)

    def _has(self, example: Example, description: Description | None) -> bool:
        number = self._stored.get(example)
        return number is not None and (description is None or self._lexicon.descriptors[number] >= DESCRIPTOR)


def _former_address(lexicon: Lexicon, document: Path) -> str:
    """Where a document was before it was moved: a source of the same name that is no longer there."""
    if (address := lexicon.address_of(document)) in lexicon.source_facts:
        return ""
    namesakes = (each for each in lexicon.source_facts if os.path.basename(each) == os.path.basename(address))
    size = source_now(document).size
    gone = (each for each in namesakes if not os.path.exists(lexicon.file_at(each)))
    return next((each for each in gone if (source := lexicon.source(each)) and source.size == size), "")

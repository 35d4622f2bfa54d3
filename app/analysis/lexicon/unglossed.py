"""The signs of a corpus that wait for a gloss: proposals, and annotations left blank."""

import hashlib
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path

from app.analysis.conventions.preparing import prepare_cast
from app.analysis.corpus.files import documents_in, is_document
from app.analysis.corpus.index import stamp_of
from app.analysis.lexicon.comparing import DESCRIPTOR, TrackedSigner
from app.analysis.lexicon.motions import tracked_signer
from app.analysis.lexicon.performances import Performance, gloss_tiers, performances_in
from app.analysis.lexicon.track_cache import cache_folder
from app.formats.lexicon.changes import (
    DamagedChange,
    LexiconChange,
    joined,
    new_fact,
    read_change,
    stating,
    write_change,
)
from app.formats.lexicon.lexicon import Lexicon
from app.formats.project.project import Project
from resources.messages import UserError
from trackers.progress import Progress


def corpus_documents(lexicon: Lexicon, corpus: Path) -> list[Path]:
    """Those of the corpus folder, and those elsewhere that the lexicon was built from."""
    sources = (file for file in map(lexicon.file_at, lexicon.source_facts) if is_document(file) and file.exists())
    return list(dict.fromkeys([*documents_in([corpus]), *sources]))


def unglossed_of(lexicon: Lexicon, performance: Performance, tracked: TrackedSigner | None) -> LexiconChange:
    """As examples with an empty gloss. Only those that can be compared."""
    signs = map(tracked.described, performance.examples(lexicon, performance.unglossed)) if tracked else ()
    return stating(filter(None, signs), DESCRIPTOR)


def unglossed_in(lexicon: Lexicon, documents: Sequence[Path]) -> Generator[Progress, None, list[LexiconChange]]:
    """Nothing is tracked for this, and a document is read again only once it has changed."""
    changes = []
    for number, path in enumerate(documents):
        yield Progress(number / len(documents), path.name)
        stamp = f"{DESCRIPTOR} {stamp_of(path)} {sorted(lexicon.tier_names)}"
        kept = cache_folder() / f"{hashlib.sha256(repr((lexicon.path, path)).encode()).hexdigest()[:32]}.zip"
        with suppress(OSError, DamagedChange, UserError):
            change = read_change(kept)
            if [fact.value for fact in change.facts] == [stamp]:
                changes.append(change)
                continue
        with suppress(UserError, OSError):  # the corpus view tells which documents cannot be read
            changes.append((yield from _read(lexicon, path)))
            if len(changes[-1].rows):
                changes[-1].facts = [new_fact(path.name, "stamp", stamp)]
                kept.parent.mkdir(parents=True, exist_ok=True)
                write_change(changes[-1], kept)
    return changes


def _read(lexicon: Lexicon, path: Path) -> Generator[Progress, None, LexiconChange]:
    changes = []
    with Project.open(path, read_only=True) as project:
        prepare_cast(project)
        for each in performances_in(project, gloss_tiers(lexicon, project.document), with_proposals=True):
            if each.unglossed:
                changes.append(unglossed_of(lexicon, each, (yield from tracked_signer(project, each, may_track=False))))
    return joined(changes)

"""Puts on their tiers, across a corpus, the spaces that the first release kept in the .signloom alone."""

from collections.abc import Generator
from pathlib import Path

from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.files import documents_in
from app.analysis.space.store import reading_of, store_space
from app.document import Document
from resources.messages import tr
from trackers.progress import Progress


def plan_upgrade(folder: Path) -> Generator[Progress, None, ChangePlan]:
    yield Progress(0.0)
    change = CorpusEdit(tr("Write the spaces on their tiers"), _upgrade)
    change.can_decline = False  # a space with some of its values left out would be another space
    return ChangePlan(change, documents_in([folder]))


def _upgrade(document: Document) -> list[str]:
    if not (reading := reading_of(document)).is_all_on_tiers:
        store_space(document, reading.space, "")
    return []

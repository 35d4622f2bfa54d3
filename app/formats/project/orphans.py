"""A .signloom whose .eaf was renamed without it: finding it for that document, and joining the two again."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from app.document import Status
from app.formats.project.journal import SavedState, saved_state
from app.formats.project.keeping import free_name, kept_note, move_sidecar
from app.formats.project.places import Places
from app.formats.project.project import Project
from app.formats.project.sidecar_state import belongs_to, count_decisions
from app.formats.project.sidecar_values import MALFORMED
from app.formats.project.transfer import looking_at
from resources import system
from resources.messages import UserError


class Orphan(NamedTuple):
    path: Path
    state: SavedState


def candidates_for(project: Project) -> list[Path]:
    """The .signloom files of its folder that have no .eaf. None, if the document has a review of its own."""
    document = project.document
    if (
        project.read_only
        or project.is_new
        or document.count_proposals() > document.count_proposals(status=Status.PENDING)
    ):
        return []
    try:
        files = [project.path.with_name(name) for name in sorted(os.listdir(project.path.parent)) if name[0] != "."]
    except OSError:
        return []
    documents = {system.name_key(file.stem) for file in [project.path, *files] if file.suffix.lower() == ".eaf"}
    sidecars = (file for file in files if file.suffix == ".signloom" and system.name_key(file.stem) not in documents)
    return [file for file in sidecars if file != project.sidecar_path and not system.is_placeholder(file)]


def read_orphan(path: Path) -> Orphan | None:
    """Slow for a large file, and usable from any thread."""
    with suppress(UserError), looking_at(path) as sidecar:
        if state := saved_state(sidecar, None):
            return Orphan(path, state)
    return None


def orphan_of(project: Project, orphans: Iterable[Orphan | None]) -> Path | None:
    """The one that was saved with this document, if it has something that the document lacks."""
    ranked = []
    for path, state in filter(None, orphans):
        with suppress(*MALFORMED):
            is_exact, decisions = state.eaf_digest == project.eaf.digest, count_decisions(state.content)
            adds_something = decisions or project.working.journal.saved is None
            if adds_something and (is_exact or belongs_to(project.document, state.content)):
                ranked.append((is_exact, decisions, path))
    return max(ranked)[-1] if ranked else None


def adopt_orphan(document: Path, orphan: Path) -> list[str]:
    """Rename it after a closed document. Returns notes on the .signloom that it takes the place of."""
    places, notes = Places(document), []
    try:
        places.lock()
        places.lock_folder()
        if os.path.exists(places.beside):
            move_sidecar(places.beside, kept := free_name(places.beside))
            notes.append(kept_note(places.beside, kept))
        move_sidecar(orphan, places.beside)
    finally:
        places.unlock()
    return notes

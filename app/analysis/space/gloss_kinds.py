"""What a gloss says about its sign's use of space, by the corpus's conventions and by the lexicon."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from app.analysis.conventions.usual_names import conventions_in_force
from app.document import Document
from app.formats.lexicon.entries import POINTING
from app.formats.lexicon.folder import LexiconFolder, find_lexicon
from resources.messages import UserError

if TYPE_CHECKING:
    from pathlib import Path

    from app.formats.lexicon.lexicon import Lexicon

OTHER, UNKNOWN = "other", "unknown"
GlossKinds = Callable[[str], str]
"""From a gloss to a kind of lexicon entry, OTHER or UNKNOWN: the values of the rules' fact `gloss`."""


def gloss_kinds(document: Document, lexicon: Lexicon | None, pointing_glosses: Sequence[str] = ()) -> GlossKinds:
    """`pointing_glosses` are patterns beside those of the conventions."""
    conventions = conventions_in_force(document)
    conventions = replace(conventions, pointing_glosses=(*conventions.pointing_glosses, *pointing_glosses))
    # Only a team that lists its pointing glosses has said that the rest are not.
    otherwise = OTHER if document.conventions.pointing_glosses else UNKNOWN

    @cache
    def kind_of(gloss: str) -> str:
        if not gloss.strip():
            return UNKNOWN
        if conventions.is_pointing(gloss):
            return POINTING
        entry = lexicon.entry(gloss) if lexicon else None
        return entry.kind if entry and entry.kind else otherwise

    return kind_of


def lexicon_for(path: Path, document: Document) -> Lexicon | None:
    """The entries alone. A lexicon that cannot be read stops no analysis: its own commands say what is wrong."""
    with suppress(UserError, OSError):
        if folder := find_lexicon(path.parent, document.conventions):
            return LexiconFolder.open(folder, with_examples=False).lexicon
    return None

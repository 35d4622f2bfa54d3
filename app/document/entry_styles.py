"""The key and the colour of a vocabulary's entries. The .eaf has no place for them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from app.document.document import Document
from app.document.records import EditRefused
from app.document.vocabulary import Term
from resources.messages import tr

ENTRY_STYLES = "entry_styles"  # in the document's data: by vocabulary, then by the entry's id
_KEY = re.compile("[A-Z0-9]|F[1-9]|F1[0-2]")


class EntryStyle(NamedTuple):
    key: str | None = None  # a capital, a digit, or F1 to F12
    colour: str | None = None  # as #rrggbb


def is_entry_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text))


def entry_styles(document: Document, vocabulary: str) -> dict[str, EntryStyle]:
    stored = document.get_data(ENTRY_STYLES, {}).get(vocabulary, {})
    return {entry_id: EntryStyle(**style) for entry_id, style in stored.items()}


def set_entry_styles(
    document: Document, vocabulary: str, styles: Mapping[str, EntryStyle], *, checked: bool = True
) -> None:
    """ELAN lets entries share a key, so those that already do, and those that are not `checked`, are let through."""
    keys = [style.key for style in styles.values() if style.key and checked]
    known = [style.key for style in entry_styles(document, vocabulary).values()]
    for colour in [style.colour for style in styles.values() if style.colour and checked]:
        if not re.fullmatch("#[0-9a-f]{6}", colour):
            raise EditRefused(tr("“{colour}” is not a colour.", colour=colour))
    for key in keys:
        if not is_entry_key(key):
            raise EditRefused(tr("“{key}” cannot be an entry's key: choose A to Z, 0 to 9, or F1 to F12.", key=key))
        if keys.count(key) > max(known.count(key), 1):
            raise EditRefused(tr("Two entries of “{name}” have the key {key}.", name=vocabulary, key=key))
    stored = document.get_data(ENTRY_STYLES, {})
    own = {entry_id: style._asdict() for entry_id, style in styles.items() if any(style)}
    if own == stored.get(vocabulary, {}):
        return
    stored[vocabulary] = own
    document.set_data(
        ENTRY_STYLES, {name: each for name, each in stored.items() if each} or None, tr("Change vocabulary")
    )


def styled_entries(document: Document, tier: str) -> list[tuple[tuple[Term, ...], EntryStyle]]:
    """The entries of a tier's vocabulary that have a key or a colour. The term in the tier's language comes first."""
    vocabulary = document.vocabulary_of(tier)
    if vocabulary is None or not (styles := entry_styles(document, vocabulary.name)):
        return []
    preferred = (document.tier(tier).spec.language, *vocabulary.languages)
    entries = (
        ([term for term in vocabulary.entries.get(key, ()) if term.value], style) for key, style in styles.items()
    )
    return [
        (tuple(sorted(terms, key=lambda term: preferred.index(term.language))), style)
        for terms, style in entries
        if terms
    ]

"""Giving tiers a vocabulary, the document's own or an external one, and pointing their annotations at its entries."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from app.document.document import Document
from app.document.edits.hierarchy import put_annotation
from app.document.edits.tiers import DEFAULT_TYPE, change_tier, checked_name, relink_values, set_linguistic_type
from app.document.edits.vocabularies import check_name_is_free
from app.document.store import Table
from app.document.tier import Tier
from app.document.vocabulary import Vocabulary
from resources.messages import tr


class Linked(NamedTuple):
    annotations: int  # that point at an entry
    unknown: Counter[str]  # the values that are no entry, which their annotations keep
    respelt: int = 0  # annotations whose entry is spelt otherwise in the file than it was
    entries: int = 0  # that the document gained


def use_vocabulary(document: Document, name: str, tiers: Iterable[str]) -> Linked:
    """The outcome is that of every tier which has the vocabulary, those that had it already included."""
    chosen = [tier for tier in map(document.tier, tiers) if tier.linguistic_type.vocabulary != name]
    with document.edit(tr("Change vocabulary")):
        for tier in chosen:
            kind = tier.linguistic_type
            sharing = [other for other in document.tiers if other.spec.linguistic_type == kind.name]
            # A team searches its corpus by type, so the type stays unless other tiers need it as it is.
            if kind.name in document.store.types and kind.name != DEFAULT_TYPE and set(sharing) <= set(chosen):
                set_linguistic_type(document, kind.name, kind.constraint, name)
            else:
                change_tier(document, tier.name, constraint=tier.constraint, vocabulary=name)
        for tier in _users(document, name):
            relink_values(document, tier)
    items = [item for tier in _users(document, name) for item in tier.annotations if item.value]
    return Linked(sum(bool(item.cve_ref) for item in items), Counter(item.value for item in items if not item.cve_ref))


def link_external_vocabulary(document: Document, vocabulary: Vocabulary, tiers: Iterable[str] = ()) -> Linked:
    """`vocabulary` has its address and its terms. It takes the place of the document's one of that name.

    Linking the same address again brings the annotations up to date with the file, as opening them in ELAN does.
    """
    name = vocabulary.name
    checked_name(name)
    check_name_is_free(document, name, but=name)
    old, at_hand = document.store.vocabularies.get(name), document.external_vocabularies
    earlier = dict(at_hand)
    at_hand[name] = vocabulary
    try:
        with document.edit(tr("Link vocabulary")):
            respelt = 0
            if old and old.url == vocabulary.url:
                respelt = sum(_respell(document, tier, vocabulary) for tier in _users(document, name))
            else:
                document.put(Table.VOCABULARY, name, Vocabulary(name, url=vocabulary.url))
            return use_vocabulary(document, name, tiers)._replace(respelt=respelt, entries=len(vocabulary.entries))
    except BaseException:
        document.external_vocabularies = earlier
        raise


def _users(document: Document, name: str) -> list[Tier]:
    return [tier for tier in document.tiers if tier.linguistic_type.vocabulary == name]


def _respell(document: Document, tier: Tier, vocabulary: Vocabulary) -> int:
    count = 0
    for item in list(tier.annotations):
        terms = [term for term in vocabulary.entries.get(item.cve_ref or "", ()) if term.value]
        spelt = vocabulary.find(item.value, prefer_id=item.cve_ref)
        if terms and not (spelt and spelt.id == item.cve_ref):
            preferred = (tier.spec.language, *vocabulary.languages)
            put_annotation(
                document, item._replace(value=min(terms, key=lambda term: preferred.index(term.language)).value)
            )
            count += 1
    return count

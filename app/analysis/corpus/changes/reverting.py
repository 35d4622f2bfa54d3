"""Takes a change back from a document that may have been worked on since. Later work always stays."""

from collections.abc import Callable
from dataclasses import replace

from app.analysis.corpus.changes.differences import changes_value_only
from app.document import Annotation, Document, Term, Vocabulary
from app.document.edits.annotations import with_value
from app.document.edits.hierarchy import put_annotation
from app.document.edits.tiers import DEFAULT_TYPE
from app.document.records import TierSpec
from app.document.store import Table, Write
from resources.messages import tr, tr_count


def take_back(document: Document, writes: list[Write]) -> list[str]:
    """Use in an edit. Returns what had to stay, in words."""

    def left(table: Table, revert: Callable[[Document, Write], bool]) -> list[str]:
        return [write.key for write in own[table] if not revert(document, write)]

    own = {table: [write for write in writes if write.table is table] for table in Table}
    own[Table.TIER].sort(key=lambda write: -document.depth(write.key) if document.has_tier(write.key) else 0)
    restored = [found for write in own[Table.ANNOTATION] if (found := _to_restore(document, write))]
    for annotation in restored:
        put_annotation(document, annotation)
    values = len(own[Table.ANNOTATION]) - len(restored) + len(left(Table.PROPOSAL, _revert_proposal))
    names = left(Table.TIER, _revert_tier)
    left(Table.TYPE, _revert_type)  # one stays only with a tier, which is named
    names += left(Table.VOCABULARY, _revert_vocabulary)
    for table in (Table.DATA, Table.ROUTE, Table.LINKS):
        left(table, _revert_whole)
    for annotation in restored:  # its entry may have gone, or have another id by now
        vocabulary = document.vocabulary_of(annotation.tier)
        if annotation.cve_ref and vocabulary and vocabulary.terms and annotation.cve_ref not in vocabulary.entries:
            put_annotation(document, with_value(document, annotation._replace(value=""), annotation.value))
    remarks = []
    if values:
        remarks.append(
            tr_count(
                "{count} annotation was edited since, and stays as it is.",
                "{count} annotations were edited since, and stay as they are.",
                values,
            )
        )
    if names:
        remarks.append(tr("These stay, since they were used or changed since: {names}.", names=", ".join(names)))
    return remarks


def _to_restore(document: Document, write: Write) -> Annotation | None:
    """The annotation with its old value. Another program may have renumbered it, or a person moved it."""
    _, key, old, new = write
    if not changes_value_only(write) or not document.has_tier(new.tier):
        return None
    in_place = [
        each
        for each in document.tier(new.tier).between(new.start, max(new.end, new.start + 1))
        if (each.start, each.end) == (new.start, new.end)
    ]
    namesake = document.store.annotations.get(key)
    candidates = [namesake] if namesake and (namesake in in_place or not in_place) else in_place
    for current in candidates:
        if current.tier == new.tier and current.value in (new.value, old.value):
            return current._replace(value=old.value, cve_ref=old.cve_ref)
    return None


def _revert_whole(document: Document, write: Write) -> bool:
    if (current := document.store.tables[write.table].get(write.key)) == write.new:
        document.put(write.table, write.key, write.old)
    return current in (write.new, write.old)


def _revert_proposal(document: Document, write: Write) -> bool:
    current = document.store.proposals.get(write.key)
    if current is None or _revert_whole(document, write):
        return True
    if changes_value_only(write) and current.value == write.new.value:
        document.put(Table.PROPOSAL, write.key, replace(current, value=write.old.value))
        return current.annotation_id is None
    return False


def _revert_tier(document: Document, write: Write) -> bool:
    _, name, old, new = write
    if not document.has_tier(name):
        return old is None
    if old is not None and not old.provisional:
        return new is not None and old == new._replace(rank=old.rank, position=old.position)
    tier = document.tier(name)
    if tier.annotations or document.child_tiers(name):
        return False
    # Proposals that have come to it meanwhile keep it, outside the .eaf.
    if old is None and document.count_proposals(name):
        old = TierSpec(name, DEFAULT_TYPE, tier.spec.rank, participant=tier.spec.participant, provisional=True)
    document.put(Table.TIER, name, old)
    return True


def _revert_type(document: Document, write: Write) -> bool:
    _, name, old, new = write
    if (current := document.store.types.get(name)) is None or new is None:
        return current == old
    if old is None:
        if any(tier.spec.linguistic_type == name for tier in document.eaf_tiers):
            return False
        document.put(Table.TYPE, name, None)
    elif current.vocabulary == new.vocabulary:
        document.put(Table.TYPE, name, current._replace(vocabulary=old.vocabulary))
    return True


def _revert_vocabulary(document: Document, write: Write) -> bool:
    _, name, old, new = write
    if (current := document.store.vocabularies.get(name)) is None or new is None:
        return current == old
    if _spellings(current) == _spellings(new) and not _uses(document, name) & _gained(old, new):
        if old is None and any(kind.vocabulary == name for kind in document.linguistic_types):
            return False
        document.put(Table.VOCABULARY, name, old)
        return True
    if old is None:
        return False
    document.put(
        Table.VOCABULARY, name, replace(current, terms=_earlier_terms(current, old, new, _uses(document, name)))
    )
    return not _uses(document, name) & _gained(old, new)


def _spellings(vocabulary: Vocabulary) -> list[tuple[str, str]]:
    return sorted((term.value, term.description) for term in vocabulary.terms)


def _gained(old: Vocabulary | None, new: Vocabulary) -> set[str]:
    return {term.value for term in new.terms} - {term.value for term in (old.terms if old else ())}


def _uses(document: Document, name: str) -> set[str]:
    tiers = [tier for tier in document.tiers if tier.linguistic_type.vocabulary == name]
    return {annotation.value for tier in tiers for annotation in tier.annotations}


def _earlier_terms(current: Vocabulary, old: Vocabulary, new: Vocabulary, used: set[str]) -> tuple[Term, ...]:
    """Without the entries that the change brought, unless they are used, and with those that it took away."""
    unwanted, lost = _gained(old, new) - used, _gained(new, old) - {term.value for term in current.terms}
    kept = [term for term in current.terms if term.value not in unwanted]
    taken = {(term.id, term.language) for term in kept}
    back = [term for term in old.identified.terms if term.value in lost]
    back = [term._replace(id=None) if (term.id, term.language) in taken else term for term in back]
    return replace(current, terms=(*kept, *back)).identified.terms

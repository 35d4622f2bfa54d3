"""Editing a document's vocabularies. Annotations follow their entries."""

from dataclasses import replace

from app.document.document import Document
from app.document.edits.hierarchy import put_annotation
from app.document.edits.tiers import check_vocabulary, checked_name, set_linguistic_type
from app.document.entry_styles import entry_styles, set_entry_styles
from app.document.records import Annotation, EditRefused, storable
from app.document.store import Table
from app.document.vocabulary import Term, Vocabulary, composed, new_entry_id
from resources.messages import tr


def set_vocabulary(document: Document, vocabulary: Vocabulary) -> Vocabulary:
    """Add a vocabulary or replace the one of that name. Terms without an id get one, and are each an entry.

    The annotations of a respelt entry are respelt; those of a removed one keep their text.
    """
    name = vocabulary.name if vocabulary.name in document.store.vocabularies else checked_name(vocabulary.name)
    check_name_is_free(document, name, but=name)
    old = document.store.vocabularies.get(name, Vocabulary(name)).identified
    new = _tidied(replace(vocabulary, name=name), old)
    for _, value in new.repeats - old.repeats:
        raise EditRefused(tr("“{value}” is twice in “{name}”: ELAN would drop one entry.", value=value, name=name))
    with document.edit(tr("Change vocabulary")):
        document.put(Table.VOCABULARY, name, new)
        for tier in document.tiers:
            if tier.linguistic_type.vocabulary == name and not new.url:
                for annotation in list(tier.annotations):
                    put_annotation(document, _following(annotation, tier.spec.language, old, new))
    return new


def add_entries(document: Document, offered: Vocabulary) -> tuple[Vocabulary, int]:
    """Give the document's vocabulary of that name, made if need be, the entries that it lacks. Says how many.

    An external one becomes the document's own.
    """
    name = namesake_vocabulary(document, offered.name) or offered.name
    old = document.store.vocabularies.get(name, Vocabulary(name)).identified
    is_one_language = len(old.languages) == len(offered.languages) == 1
    languages = {offered.languages[0]: old.languages[0]} if is_one_language else {}
    spelt, taken = {(term.language, term.value) for term in old.terms}, set(old.entries)
    added: list[Term] = []
    for entry_id, entry in offered.entries.items():
        terms = [term._replace(language=languages.get(term.language, term.language)) for term in entry]
        values = [(term.language, term.value) for term in terms if term.value]
        if values and spelt.isdisjoint(values) and not old.find(values[0][1]):
            own_id = new_entry_id(name, values[0][1], taken) if entry_id in taken else entry_id
            added += [term._replace(id=own_id) for term in terms]
            spelt.update(values)
            taken.add(own_id)
    if not added and name in document.store.vocabularies:
        return old, 0
    descriptions = old.descriptions if old.terms else offered.descriptions
    new = set_vocabulary(document, Vocabulary(name, (*old.terms, *added), None, descriptions))
    return new, len(taken) - len(old.entries)


def namesake_vocabulary(document: Document, name: str) -> str | None:
    """The document's vocabulary that ELAN would take for this one: it ignores case in their names."""
    if name in document.store.vocabularies:
        return name
    return next((other for other in document.store.vocabularies if other.lower() == name.lower()), None)


def rename_vocabulary(document: Document, name: str, new_name: str) -> None:
    """Its entries keep their ids, so annotations still point at them."""
    check_vocabulary(document, name)
    if new_name == name or (new_name := checked_name(new_name)) == name:
        return
    if document.store.vocabularies[name].url:
        raise EditRefused(tr("“{name}” is an external vocabulary: change it in its own file.", name=name))
    check_name_is_free(document, new_name, but=name)
    with document.edit(tr("Change vocabulary")):
        document.put(Table.VOCABULARY, new_name, replace(document.store.vocabularies[name], name=new_name))
        for kind in document.linguistic_types:
            if kind.vocabulary == name:
                document.put(Table.TYPE, kind.name, kind._replace(vocabulary=new_name))
        # Before EAF 2.8 entries have no ids, and those that stand in for them are made from the vocabulary's name.
        ids = dict(zip(*(document.store.vocabularies[each].entries for each in (name, new_name)), strict=True))
        styles = {ids.get(key, key): style for key, style in entry_styles(document, name).items()}
        set_entry_styles(document, new_name, styles, checked=False)
        set_entry_styles(document, name, {})
        document.put(Table.VOCABULARY, name, None)


def delete_vocabulary(document: Document, name: str) -> None:
    with document.edit(tr("Delete vocabulary")):
        for kind in document.linguistic_types:
            if kind.vocabulary == name:
                set_linguistic_type(document, kind.name, kind.constraint, None)
        set_entry_styles(document, name, {})
        document.put(Table.VOCABULARY, name, None)


def check_name_is_free(document: Document, name: str, but: str) -> None:
    if (namesake := namesake_vocabulary(document, name)) not in (None, but):
        raise EditRefused(tr("There is already a vocabulary named “{name}”.", name=namesake))


def _tidied(vocabulary: Vocabulary, old: Vocabulary) -> Vocabulary:
    """With storable texts, a language and an id for each term, and no entry that was left without a value."""
    main = next(filter(None, vocabulary.languages), None)
    given = {term.id for term in vocabulary.terms}
    filled = {term.id for term in vocabulary.terms if term.id and storable(term.value)}
    taken, unchanged = given | old.entries.keys(), set(old.terms)
    terms = []
    for term in vocabulary.terms:
        value = storable(term.value)
        if not (value or term.id in filled or term in unchanged):
            continue
        entry_id = term.id
        if not entry_id:
            known = old.find(value, term.language)
            entry_id = known.id if known and known.id not in given else new_entry_id(vocabulary.name, value, taken)
            given.add(entry_id)
            taken.add(entry_id)
        language = term.language or main
        terms.append(term._replace(value=value, description=storable(term.description), id=entry_id, language=language))
    descriptions = {language or main: storable(text) for language, text in vocabulary.descriptions}
    return replace(vocabulary, terms=tuple(terms), descriptions=tuple(descriptions.items())).identified


def _following(annotation: Annotation, language: str | None, old: Vocabulary, new: Vocabulary) -> Annotation:
    """The annotation once its vocabulary has changed. Where it names no entry, its text says which one it is."""
    spelt = old.find(annotation.value, language, annotation.cve_ref)
    entry_id = annotation.cve_ref if annotation.cve_ref in old.entries else spelt and spelt.id
    before, after = _values(old, entry_id), _values(new, entry_id)
    if before and before == after:
        return annotation
    if spelt and spelt.id == entry_id:
        language = spelt.language
    if language not in before:
        language = next(iter(before), None)
    if language is None and after:  # the vocabulary named no language, and may have been given one
        language = next(iter(after))
    if before and language in after:
        is_same = composed(annotation.value) == composed(after[language])
        return annotation._replace(value=annotation.value if is_same else after[language], cve_ref=entry_id)
    if term := new.find(annotation.value, language):
        return annotation._replace(cve_ref=term.id)
    return annotation._replace(cve_ref=None) if entry_id or annotation.cve_ref in new.entries else annotation


def _values(vocabulary: Vocabulary, entry_id: str | None) -> dict[str | None, str]:
    return {term.language: term.value for term in vocabulary.entries.get(entry_id or "", ()) if term.value}

"""Editing a document's vocabularies."""

import hashlib
from dataclasses import replace

from app.document.document import Document
from app.document.edits.tiers import check_vocabulary, checked_name, set_linguistic_type
from app.document.records import EditRefused, storable
from app.document.store import Table
from app.document.vocabulary import Term, Vocabulary
from resources.messages import tr


def set_vocabulary(document: Document, vocabulary: Vocabulary) -> Vocabulary:
    """Add a vocabulary or replace the one of that name. Terms without an id get one."""
    name = checked_name(vocabulary.name)
    terms = tuple(_identified(term, name) for term in vocabulary.terms if term.value)
    terms = tuple({(term.id, term.language): term for term in terms}.values())
    vocabulary = replace(vocabulary, name=name, terms=terms, description=storable(vocabulary.description))
    with document.edit(tr("Change vocabulary")):
        document.put(Table.VOCABULARY, name, vocabulary)
    return vocabulary


def rename_vocabulary(document: Document, name: str, new_name: str) -> None:
    """Its entries keep their ids, so annotations still point at them."""
    check_vocabulary(document, name)
    if new_name == name or (new_name := checked_name(new_name)) == name:
        return
    if document.store.vocabularies[name].url:
        raise EditRefused(tr("“{name}” is an external vocabulary: change it in its own file.", name=name))
    if new_name in document.store.vocabularies:
        raise EditRefused(tr("There is already a vocabulary named “{name}”.", name=new_name))
    with document.edit(tr("Change vocabulary")):
        document.put(Table.VOCABULARY, new_name, replace(document.store.vocabularies[name], name=new_name))
        for kind in document.linguistic_types:
            if kind.vocabulary == name:
                document.put(Table.TYPE, kind.name, kind._replace(vocabulary=new_name))
        document.put(Table.VOCABULARY, name, None)


def delete_vocabulary(document: Document, name: str) -> None:
    with document.edit(tr("Delete vocabulary")):
        for kind in document.linguistic_types:
            if kind.vocabulary == name:
                set_linguistic_type(document, kind.name, kind.constraint, None)
        document.put(Table.VOCABULARY, name, None)


def _identified(term: Term, vocabulary: str) -> Term:
    value = storable(term.value)
    term_id = term.id or "cveid_" + hashlib.sha256(f"{vocabulary}\n{value}".encode()).hexdigest()[:16]
    return term._replace(value=value, description=storable(term.description), id=term_id)

"""Documents whose gloss tiers have the lexicon's .ecv as their vocabulary, so that annotations carry a CVE_REF."""

from collections.abc import Iterable
from dataclasses import replace

from app.analysis.lexicon.performances import gloss_tiers
from app.document import Document, Media, Vocabulary
from app.document.edits.hierarchy import put_annotation
from app.document.edits.linking import link_external_vocabulary
from app.formats.eaf.media import describe, file_name
from app.formats.lexicon.entries import tidy, usual_key
from app.formats.lexicon.lexicon import Lexicon
from resources.messages import tr

MOST_VALUES_NAMED = 5


def declared_link(document: Document, name: str) -> Vocabulary | None:
    """By the file's name alone, since each machine may reach the corpus by another path."""
    declared = document.store.vocabularies.get(name)
    return declared if declared and declared.url and file_name(Media(declared.url)) == f"{name}.ecv" else None


def refresh_link(document: Document, vocabulary: Vocabulary) -> None:
    """Have a linked document complete and refer with these terms. Its annotations are left as they are."""
    if declared := declared_link(document, vocabulary.name):
        document.external_vocabularies[vocabulary.name] = replace(vocabulary, url=declared.url)


def link_to(lexicon: Lexicon, vocabulary: Vocabulary, document: Document) -> list[str]:
    """Returns remarks for the user."""
    if not (tiers := [tier.name for tier in gloss_tiers(lexicon, document) if not tier.spec.provisional]):
        return []
    declared = declared_link(document, vocabulary.name)
    url = declared.url if declared else describe(lexicon.path / f"{vocabulary.name}.ecv", None).url
    unknown = list(link_external_vocabulary(document, replace(vocabulary, url=url), tiers).unknown)
    named = ", ".join(unknown[:MOST_VALUES_NAMED]) + ", …" * (len(unknown) > MOST_VALUES_NAMED)
    return [tr("Not in the tier's vocabulary: {values}", values=named)] if unknown else []


def refer_new_glosses(document: Document, lexicon: Lexicon, annotation_ids: Iterable[str]) -> None:
    """A gloss that was not in the vocabulary when it was typed is about to be, with an id that is known already."""
    if not declared_link(document, lexicon.name):
        return
    with document.edit(tr("Change value"), undoable=False):
        for annotation in map(document.annotation, filter(document.has_annotation, annotation_ids)):
            is_linked = document.tier(annotation.tier).linguistic_type.vocabulary == lexicon.name
            gloss, entry = annotation.value, lexicon.entry(annotation.value)
            if is_linked and gloss and gloss == tidy(gloss) and not annotation.cve_ref:
                put_annotation(document, annotation._replace(cve_ref=entry.cve_id if entry else usual_key(gloss)))

"""A lexicon as one of ELAN's external vocabularies, and a vocabulary as entries."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from app.document import Term, Vocabulary
from app.formats.eaf.ecv import UNDETERMINED_LANGUAGE, read_ecv
from app.formats.eaf.vocabulary_files import write_ecv
from app.formats.lexicon.entries import CVE_ID, GLOSS, Entry, tidy, usual_key
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import SEPARATOR, split_translations
from resources.messages import UserError


def vocabulary_of(lexicon: Lexicon) -> Vocabulary:
    terms = (
        Term(entry.gloss, SEPARATOR.join(entry.translations), entry.cve_id, UNDETERMINED_LANGUAGE)
        for entry in lexicon.entries
    )
    return Vocabulary(lexicon.name, tuple(terms), descriptions=((UNDETERMINED_LANGUAGE, ""),))


def update_ecv(lexicon: Lexicon, path: Path) -> None:
    """A colleague's .ecv may arrive before her changes do, so the terms that no change knows of stay."""
    vocabulary, written = vocabulary_of(lexicon), None
    with suppress(UserError):  # missing or damaged: it is made anew
        written = next(iter(read_ecv(path).values())).terms
    if written and written != vocabulary.terms:
        facts = [fact for change in lexicon.changes for fact in change.facts]
        glosses = {fact.value for fact in facts if fact.key == GLOSS} | set(lexicon.texts)
        ids = {fact.value if fact.key == CVE_ID else fact.subject for fact in facts} | set(map(usual_key, glosses))
        unknown = {term.value: term for term in written if term.id not in ids and term.value not in glosses}
        vocabulary = replace(vocabulary, terms=(*vocabulary.terms, *unknown.values()))
    if written != vocabulary.terms:
        write_ecv([vocabulary], path)


def entries_in_ecv(path: Path) -> list[Entry]:
    """The gloss is the value in the vocabulary's first language. Other values and descriptions are translations."""
    entries = []
    for vocabulary in read_ecv(path).values():
        for cve_id, terms in vocabulary.entries.items():
            ordered = sorted(terms, key=lambda term: vocabulary.languages.index(term.language))
            if values := [value for term in ordered if (value := tidy(term.value))]:
                described = [each for term in ordered for each in split_translations(term.description)]
                translations = dict.fromkeys([*described, *(each for each in values if each != values[0])])
                entries.append(Entry(values[0], tuple(translations), cve_id=cve_id))
    return entries

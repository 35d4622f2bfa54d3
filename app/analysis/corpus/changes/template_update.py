"""Bringing documents up to date with a template. Nothing of theirs is taken away."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.files import documents_in
from app.document import Document, EditRefused, Tier, Vocabulary
from app.document.edits.tiers import change_tier, set_linguistic_type
from app.document.edits.vocabularies import add_entries, namesake_vocabulary, set_vocabulary
from app.document.participants import participant_of, without_code
from app.document.store import Table
from app.document.tier_order import ordered_tiers
from app.formats.conventions.reading import conventions_for
from app.formats.eaf.etf import read_template
from app.formats.eaf.structure import Structure
from app.formats.project.keeping import is_kept
from resources.messages import tr
from trackers.progress import Progress

SHORTEST_UNIQUE_ID = 16  # ids such as cveid3 only count the entries, and name others in another file
_SEPARATORS = " -_.:@()[]"


class Naming(NamedTuple):
    """How a document calls the template's tiers for one of its participants."""

    name: Callable[[str], str]
    participant: str | None


def corpus_template(folder: Path) -> Path | None:
    """The one that its conventions name, or else the only one in the folder."""
    if named := conventions_for(folder).template:
        return named
    templates = [file for file in folder.glob("[!.]*.etf") if not is_kept(file)]
    return templates[0] if len(templates) == 1 else None


def plan_update(template: Path, place: Path) -> Generator[Progress, None, ChangePlan]:
    yield Progress(0.0)
    edit = partial(bring_up_to_date, read_template(template))
    return ChangePlan(CorpusEdit(tr("Update from {template}", template=template.name), edit), documents_in([place]))


def bring_up_to_date(template: Document, document: Document) -> list[str]:
    structure, remarks = Structure(template, document), []
    for vocabulary in template.vocabularies:
        name = namesake_vocabulary(document, vocabulary.name)
        if name is None:
            structure.add_vocabulary(vocabulary)
        elif not (vocabulary.url or document.store.vocabularies[name].url):
            offered = structure.references.vocabulary(vocabulary)
            _follow_spellings(document, document.store.vocabularies[name], offered)
            add_entries(document, offered)
        elif vocabulary.url != document.store.vocabularies[name].url:
            remarks.append(tr("The vocabulary “{name}” is linked otherwise than in the template.", name=name))
    for kind in template.linguistic_types:
        structure.add_type(kind)
        own = document.store.types.get(kind.name)
        if own and kind.vocabulary and not own.vocabulary and own.constraint == kind.constraint:
            set_linguistic_type(document, own.name, own.constraint, namesake_vocabulary(document, kind.vocabulary))
    roots = [tier for tier in ordered_tiers(template) if not template.has_tier(tier.parent or "")]
    families = [(root, naming) for root in roots for naming in _namings(template, document, root)]
    for root, naming in families:
        remarks += _add_family(template, document, structure, root, naming)
    return list(dict.fromkeys(remarks))


def _follow_spellings(document: Document, own: Vocabulary, offered: Vocabulary) -> None:
    """An entry that was respelt in the template is respelt here, and its annotations with it."""
    spellings = {
        (term.id, term.language): term.value for term in offered.terms if len(term.id or "") >= SHORTEST_UNIQUE_ID
    }
    terms = tuple(
        term._replace(value=new)
        if (new := spellings.get((term.id, term.language))) and not own.find(new) and not offered.find(term.value)
        else term
        for term in own.terms
    )
    if terms != own.terms:
        set_vocabulary(document, replace(own, terms=terms))


def _add_family(template: Document, document: Document, structure: Structure, tier: Tier, naming: Naming) -> list[str]:
    name, parent = naming.name(tier.name), tier.parent and naming.name(tier.parent)
    if not _has_own(document, name):
        try:
            with document.edit(""):
                document.put(Table.TIER, name, None)  # the proposals of a provisional one go to the template's
                structure.add_tier(tier, name, parent)
                participant = document.tier(parent).spec.participant if parent else naming.participant
                if participant or name != tier.name:
                    change_tier(document, name, participant=participant)
        except EditRefused as error:
            return [tr("“{tier}” cannot be added. {cause}", tier=name, cause=error)]
    own = document.tier(name)
    if (own.parent, own.constraint) != (parent, tier.constraint):
        return [tr("“{tier}” depends on other tiers than in the template, and stays as it is.", tier=name)]
    return [
        remark
        for child in template.child_tiers(tier.name)
        for remark in _add_family(template, document, structure, child, naming)
    ]


def _has_own(document: Document, name: str) -> bool:
    return document.has_tier(name) and not document.tier(name).spec.provisional


def _namings(template: Document, document: Document, root: Tier) -> list[Naming]:
    """A tier is added once for each participant whose tiers are named after the template's."""
    plain = Naming(str, None)
    if digits := _digits(root.name):
        return _coded_namings(template, document, digits) or [plain]
    names = [tier.name for tier in template.tiers]
    affixed = _affixed_namings(document, names)
    if _has_own(document, root.name):  # it may be common to all, as a tier of comments is
        return [plain, *(each for each in affixed if _has_own(document, each.name(root.name)))]
    # Where a participant was added beside the template's own tiers, those are somebody's too.
    twins = [
        name
        for name in names
        if _has_own(document, name) and any(_has_own(document, each.name(name)) for each in affixed)
    ]
    if twins:
        return [Naming(str, document.tier(twins[0]).spec.participant), *affixed]
    return affixed or [plain]


def _digits(name: str) -> str:
    """Those of the participant's code in a name: 059 in S059-MD."""
    pattern = without_code(name)
    return name[pattern.index("#") :][: len(name) - len(pattern) + 1] if pattern != name else ""


def _coded_namings(template: Document, document: Document, digits: str) -> list[Naming]:
    """For a template whose names hold a code, where the document may have S059-MD for its S001-MD."""
    patterns = {without_code(tier.name) for tier in template.tiers if _digits(tier.name) == digits}
    alike = [tier for tier in document.eaf_tiers if _digits(tier.name) and without_code(tier.name) in patterns]
    people = {_digits(tier.name): tier.spec.participant for tier in alike}
    if digits in people:
        return [Naming(str, people[digits])]

    def renamed(own_digits: str, name: str) -> str:
        return without_code(name).replace("#", own_digits, 1) if _digits(name) == digits else name

    in_template = {_digits(tier.name) for tier in template.tiers}
    return [Naming(partial(renamed, own), participant) for own, participant in people.items() if own not in in_template]


def _affixed_namings(document: Document, names: list[str]) -> list[Naming]:
    """For a template whose names hold no code, where the document has Glose-MD S2 or Anne-Glose-MD."""
    people: dict[tuple[str, str], str | None] = {}
    for tier in document.eaf_tiers:
        for before, _, after in (tier.name.partition(name) for name in names if name in tier.name):
            mark = (before + after).strip(_SEPARATORS)
            is_code = bool(_digits(mark)) and mark.isalnum()
            if mark and tier.name not in names and (is_code or mark == participant_of(document, tier)):
                people.setdefault((before, after), tier.spec.participant)

    def renamed(before: str, after: str, name: str) -> str:
        return before + name + after

    return [Naming(partial(renamed, *affixes), participant) for affixes, participant in people.items()]

"""Entries, and how facts add up to them. Where two people stated different things at once, both are kept."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter

from app.document.records import storable
from app.document.vocabulary import composed, fold, new_entry_id
from app.formats.lexicon.changes import Fact

GLOSS, TRANSLATION, NOTE, KIND, CVE_ID = "gloss", "translation", "note", "kind", "cve_id"
MERGED, SOURCE = "merged", "source"
FIELD = "field:"  # followed by the name that the team gives it
POINTING, DIRECTIONAL = "pointing", "directional"
KINDS = (POINTING, DIRECTIONAL)
by_time = attrgetter("time", "id")


@dataclass
class Entry:
    gloss: str
    translations: tuple[str, ...] = ()
    note: str = ""
    fields: dict[str, str] = field(default_factory=dict)
    kind: str = ""  # one of KINDS; empty for any other sign
    cve_id: str = ""
    key: str = ""  # the subject of its facts
    former_glosses: tuple[str, ...] = ()  # a document that still has one means this entry
    facts: tuple[Fact, ...] = ()  # none: it lasts only as long as an example has its gloss


def tidy(text: str) -> str:
    """A gloss or a name as the lexicon spells it."""
    return " ".join(composed(storable(" ".join(text.split()))).split())


@lru_cache(maxsize=50_000)
def usual_key(gloss: str) -> str:
    """Made from the gloss, so that two people who add the same one add one entry."""
    return new_entry_id("lexicon", gloss, ())


def free_key(gloss: str, taken: Container[str | None]) -> str:
    return new_entry_id("lexicon", gloss, taken)


def entries_from(facts: Sequence[Fact], glosses: Iterable[str]) -> list[Entry]:
    """In alphabetical order. `facts` are those that stand, by time; `glosses` are those of the examples."""
    by_key: dict[str, list[Fact]] = {}
    for fact in facts:
        if fact.key != SOURCE:
            by_key.setdefault(fact.subject, []).append(fact)
    spellings = {fact.subject: fact.value for fact in facts if fact.key == GLOSS}
    merges = {fact.subject: fact.value for fact in facts if fact.key == MERGED and fact.value in spellings}
    groups: dict[str, tuple[str, list[Fact]]] = {}
    for key in sorted(by_key):
        if (root := _merged_into(key, merges)) in spellings:
            groups.setdefault(spellings[root], (root, []))[1].extend(by_key[key])
    entries = [_entry(gloss, key, sorted(own, key=by_time), merges) for gloss, (key, own) in groups.items()]
    known = {gloss for entry in entries for gloss in (entry.gloss, *entry.former_glosses)}
    for gloss in sorted(set(glosses) - known):
        key = usual_key(gloss) if usual_key(gloss) not in spellings else free_key(gloss, spellings)
        entries.append(Entry(gloss, key=key))
    entries.sort(key=lambda entry: (fold(entry.gloss), entry.gloss))
    _give_unique_ids(entries)
    return entries


def _merged_into(key: str, merges: dict[str, str]) -> str:
    """Two people may each have merged one entry into the other: the least key of the circle then stays."""
    trail = [key]
    while (key := merges.get(key, "")) and key not in trail:
        trail.append(key)
    return min(trail[trail.index(key) :]) if key else trail[-1]


def _entry(gloss: str, key: str, facts: list[Fact], merges: dict[str, str]) -> Entry:
    values: dict[str, dict[str, None]] = {}  # by key, in order and once each
    for fact in facts:
        if fact.key != CVE_ID or fact.subject not in merges:
            values.setdefault(fact.key, {})[fact.value] = None
    return Entry(
        gloss,
        tuple(values.get(TRANSLATION, ())),
        "\n".join(values.get(NOTE, ())),
        {name.removeprefix(FIELD): " | ".join(own) for name, own in values.items() if name.startswith(FIELD)},
        next((kind for kind in reversed(values.get(KIND, {})) if kind in KINDS), ""),
        next(iter(values.get(CVE_ID, ())), ""),
        key,
        tuple(each for each in values[GLOSS] if each != gloss),
        tuple(facts),
    )


def _give_unique_ids(entries: list[Entry]) -> None:
    """Two imported vocabularies may both have a cveid1. The first to be imported keeps it."""

    def imported_at(entry: Entry) -> int:
        return min((fact.time for fact in entry.facts if fact.key == CVE_ID), default=0)

    taken: set[str | None] = set()
    for entry in sorted(entries, key=lambda entry: (not entry.cve_id, entry.cve_id and imported_at(entry))):
        free = (each for each in (entry.cve_id, entry.key) if each and each not in taken)
        entry.cve_id = next(free, "") or free_key(entry.gloss, taken)
        taken.add(entry.cve_id)

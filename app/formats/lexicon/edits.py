"""The changes that editing entries makes. None is written here, and each can be taken back."""

import json
from collections.abc import Iterable
from dataclasses import replace

from app.document.records import storable
from app.formats.lexicon.changes import Fact, LexiconChange, joined, new_fact, new_id, stating
from app.formats.lexicon.entries import (
    CVE_ID,
    FIELD,
    GLOSS,
    KIND,
    MERGED,
    NOTE,
    SOURCE,
    TRANSLATION,
    Entry,
    free_key,
    tidy,
)
from app.formats.lexicon.lexicon import Lexicon, Source
from resources.messages import UserError, tr


def checked_gloss(text: str) -> str:
    if not (gloss := tidy(text)):
        raise UserError(tr("Type a gloss."))
    return gloss


def revision(lexicon: Lexicon, old: Entry, new: Entry) -> LexiconChange:
    """Only what differs is retracted, and only as `old` had it: what a colleague states meanwhile stays."""
    change, time = LexiconChange(_founding(old)), lexicon.latest
    before, after = _statements(old), _statements(new)
    for key in before | after:
        if before.get(key, []) != (values := after.get(key, [])):
            own = [fact for fact in old.facts if fact.key == key]
            change.retracted += [fact.id for fact in own if fact.value not in values]
            for value in (value for value in values if all(fact.value != value for fact in own)):
                change.facts.append(new_fact(old.key, key, value, time))
                time = change.facts[-1].time  # which keeps translations and fields in their order
    return change


def addition(lexicon: Lexicon, offered: Iterable[Entry]) -> LexiconChange:
    """New entries, and for known ones whatever they lack. A field that is offered takes the place of theirs."""
    taken: set[str | None] = {fact.subject for fact in lexicon.facts}
    pairs: dict[str, tuple[Entry, Entry]] = {}
    for entry in offered:
        old = lexicon.entry(entry.gloss) or Entry(entry.gloss, key=free_key(entry.gloss, taken))
        old, new = pairs.get(old.gloss, (old, replace(old, cve_id="")))
        pairs[old.gloss] = (
            old,
            replace(
                new,
                translations=tuple(dict.fromkeys([*new.translations, *entry.translations])),
                note=new.note if entry.note in new.note else f"{new.note}\n{entry.note}".strip(),
                fields=new.fields | entry.fields,
                kind=entry.kind or new.kind,
                cve_id=new.cve_id or entry.cve_id,
            ),
        )
    change = LexiconChange()
    for old, new in pairs.values():
        revised = revision(lexicon, old, new)
        change.facts += revised.facts
        change.retracted += revised.retracted
        if new.cve_id and new.cve_id != old.key and all(fact.key != CVE_ID for fact in old.facts):
            change.facts.append(new_fact(old.key, CVE_ID, new.cve_id, lexicon.latest))
    return change


def new_entry(lexicon: Lexicon, gloss: str) -> LexiconChange:
    """It may take a gloss that another entry once had."""
    gloss = checked_gloss(gloss)
    if (known := lexicon.entry(gloss)) and known.gloss == gloss:
        raise UserError(tr("“{gloss}” is already in the lexicon.", gloss=gloss))
    return LexiconChange(_founding(Entry(gloss, key=free_key(gloss, {fact.subject for fact in lexicon.facts}))))


def renaming(lexicon: Lexicon, entry: Entry, gloss: str) -> LexiconChange:
    """To the gloss of another entry, this is a merge into that one."""
    gloss, other = checked_gloss(gloss), lexicon.entry(gloss)
    if gloss == entry.gloss:
        raise UserError(tr("Type another gloss."))
    if other is None or other.gloss != gloss:
        keys = _own_keys(entry)
        return LexiconChange([*_founding(entry), *(new_fact(key, GLOSS, gloss, lexicon.latest) for key in keys)])
    merges = [new_fact(key, MERGED, other.key, lexicon.latest) for key in _own_keys(entry)]
    return LexiconChange([*_founding(entry), *_founding(other), *merges])


def removal(lexicon: Lexicon, entry: Entry) -> LexiconChange:
    """With its dictionary videos. One that documents use would come back with them."""
    numbers = lexicon.examples_of(entry.gloss)
    if any(lexicon.example(number).tier for number in numbers):
        raise UserError(tr("Documents use “{gloss}”: re-gloss those signs, or merge it.", gloss=entry.gloss))
    return joined(
        [LexiconChange(retracted=[fact.id for fact in entry.facts]), example_removal(lexicon, numbers.tolist())]
    )


def example_removal(lexicon: Lexicon, numbers: list[int]) -> LexiconChange:
    """A source goes with its last example."""
    sources = {lexicon.example(number).source for number in numbers}
    emptied = [each for each in sources if set(lexicon.examples_with("source", each).tolist()) <= set(numbers)]
    facts = [fact.id for each in emptied for fact in lexicon.source_facts.get(each, ())]
    return LexiconChange(retracted=[*lexicon.ids_of(numbers), *facts])


def relabelling(lexicon: Lexicon, numbers: list[int], gloss: str, descriptor: int) -> LexiconChange:
    examples = ((lexicon.example(n)._replace(gloss=gloss), lexicon.description(n, descriptor)) for n in numbers)
    return replace(stating(examples, descriptor), retracted=lexicon.ids_of(numbers))


def source_noting(lexicon: Lexicon, address: str, source: Source) -> LexiconChange:
    if lexicon.source(address) == source:
        return LexiconChange()
    fact = new_fact(address, SOURCE, json.dumps(source._asdict(), ensure_ascii=False), lexicon.latest)
    return LexiconChange([fact], [each.id for each in lexicon.source_facts.get(address, ())])


def inverse(before: Lexicon, change: LexiconChange, descriptor: int) -> LexiconChange:
    """Retracts what a change stated, and states anew what it retracted."""
    gone = set(change.retracted)
    numbers = [number for number, each in enumerate(before.rows["id"].tolist()) if each in gone]
    undoing = stating(((before.example(each), before.description(each, descriptor)) for each in numbers), descriptor)
    facts = [fact._replace(id=new_id()) for fact in before.facts if fact.id in gone]
    return replace(undoing, facts=facts, retracted=change.ids)


def _founding(entry: Entry) -> list[Fact]:
    """Dated before everything, so that it cannot undo a renaming that has yet to arrive."""
    return [] if entry.facts else [Fact(new_id(), 0, entry.key, GLOSS, entry.gloss)]


def _own_keys(entry: Entry) -> set[str]:
    """Several, if people came to the same gloss by different ways."""
    merged = {fact.subject for fact in entry.facts if fact.key == MERGED}
    return {fact.subject for fact in entry.facts} - merged | {entry.key}


def _statements(entry: Entry) -> dict[str, list[str]]:
    texts = {NOTE: entry.note, KIND: entry.kind} | {FIELD + tidy(name): text for name, text in entry.fields.items()}
    statements = {key: [value] for key, text in texts.items() if (value := storable(text).strip())}
    return {TRANSLATION: list(dict.fromkeys(filter(None, map(tidy, entry.translations))))} | statements

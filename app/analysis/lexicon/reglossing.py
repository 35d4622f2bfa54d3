"""Changes of glosses that reach the lexicon and the corpus's documents together, and are undone together."""

import math
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from app.analysis.corpus.changes.editing import CorpusEdit, Edit
from app.analysis.corpus.changes.replacing import Replacement
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.index import Index
from app.analysis.corpus.search import Filter
from app.analysis.lexicon.comparing import DESCRIPTOR
from app.analysis.lexicon.linking import link_to, refresh_link
from app.analysis.lexicon.performances import gloss_tiers, is_same_sign
from app.analysis.lexicon.unglossed import corpus_documents
from app.analysis.review import decisions, items
from app.analysis.signs.owners import signers_by_tier
from app.document import Document, Proposal, Vocabulary
from app.formats.lexicon import edits
from app.formats.lexicon.changes import Example, LexiconChange, joined
from app.formats.lexicon.entries import Entry, tidy
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.vocabulary import vocabulary_of
from resources.messages import UserError, tr
from trackers.progress import Progress


@dataclass
class GlossChange:
    title: str
    lexicon: Lexicon
    corpus: Path
    change: LexiconChange  # of the lexicon itself
    edit: Callable[[Path, Document], list[str]]
    documents: list[Path] | None = None  # None: any of the corpus
    glosses: Sequence[str] = ()  # if given, only documents that hold one of them are opened

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """As it will be."""
        return vocabulary_of(self.lexicon.with_changes(self.change))

    def covers(self, path: Path) -> bool:
        if self.documents is not None:
            return path in self.documents
        return path.is_relative_to(self.corpus) or self.lexicon.address_of(path) in self.lexicon.source_facts

    def plan(self) -> Generator[Progress, None, ChangePlan]:
        yield Progress(0.0)
        paths = corpus_documents(self.lexicon, self.corpus) if self.documents is None else self.documents
        if self.glosses:
            digests = yield from Index(paths).refresh()
            wanted = set(self.glosses)
            paths = [each.path for each in digests if each.error or not wanted.isdisjoint(map(tidy, each.values))]
        return ChangePlan(_GlossEdit(self), paths)


class _GlossEdit(CorpusEdit):
    def __init__(self, change: GlossChange) -> None:
        super().__init__(change.title, lambda _: [])
        self._change = change

    def edit_of(self, path: Path) -> Edit:
        def edit(document: Document) -> list[str]:
            refresh_link(document, self._change.vocabulary)
            return self._change.edit(path, document)

        return edit


def renaming(lexicon: Lexicon, corpus: Path, entry: Entry, gloss: str) -> GlossChange:
    """A merge, if that is another entry's gloss. Only gloss tiers change: a translation may have the same word."""
    change, gloss = edits.renaming(lexicon, entry, gloss), tidy(gloss)
    own = lexicon.rank_of(entry.gloss)
    old = [each for each in (entry.gloss, *entry.former_glosses) if lexicon.rank_of(each) == own and each != gloss]

    def edit(_: Path, document: Document) -> list[str]:
        remarks = []
        for tier in gloss_tiers(lexicon, document):
            values = {each.value for each in items.items_between(document, tier.name, 0, math.inf)}
            for value in sorted(each.strip() for each in values if tidy(each) in old):
                remarks += Replacement(Filter(value, "exact", tier.name), gloss, True, True, True).edit(document)
        return list(dict.fromkeys(remarks))

    is_merge = (other := lexicon.entry(gloss)) is not None and other.gloss == gloss
    title = tr("Merge “{old}” into “{new}”") if is_merge else tr("Rename “{old}” to “{new}”")
    return GlossChange(title.format(old=entry.gloss, new=gloss), lexicon, corpus, change, edit, glosses=old)


def reglossing(lexicon: Lexicon, corpus: Path, numbers: Sequence[int], gloss: str) -> GlossChange:
    """Of some examples, be they in documents or dictionary videos."""
    gloss, examples = edits.checked_gloss(gloss), {number: lexicon.example(number) for number in numbers}
    clips = edits.relabelling(lexicon, [n for n, each in examples.items() if not each.tier], gloss, DESCRIPTOR)
    glossed = glossing(lexicon, corpus, [each for each in examples.values() if each.tier], gloss)
    glossed.title, glossed.change = tr("Re-gloss as “{gloss}”", gloss=gloss), joined([glossed.change, clips])
    return glossed


def glossing(lexicon: Lexicon, corpus: Path, signs: Sequence[Example], gloss: str) -> GlossChange:
    """Gives signs a gloss, on both hands' tiers, and accepts those that are proposals."""
    gloss = edits.checked_gloss(gloss)
    by_document: dict[Path, list[Example]] = {}
    for sign in signs:
        by_document.setdefault(lexicon.file_at(sign.source), []).append(sign)

    def edit(path: Path, document: Document) -> list[str]:
        owners, remarks = signers_by_tier(document, gloss_tiers(lexicon, document)), []
        for sign in by_document[path]:
            tiers = [name for name, owner in owners.items() if owner == owners.get(sign.tier)]
            try:
                _gloss_sign(document, list(_hands_of(lexicon, document, sign, tiers)), gloss)
            except UserError as refusal:
                remarks.append(str(refusal))
        return list(dict.fromkeys(remarks))

    is_known = (entry := lexicon.entry(gloss)) is not None and entry.gloss == gloss
    change = LexiconChange() if is_known else edits.new_entry(lexicon, gloss)
    return GlossChange(tr("Gloss as “{gloss}”", gloss=gloss), lexicon, corpus, change, edit, list(by_document))


def linking(lexicon: Lexicon, corpus: Path) -> GlossChange:
    vocabulary = vocabulary_of(lexicon)

    def edit(_: Path, document: Document) -> list[str]:
        return link_to(lexicon, vocabulary, document)

    return GlossChange(tr("Link the gloss tiers to the lexicon"), lexicon, corpus, LexiconChange(), edit)


def _hands_of(lexicon: Lexicon, document: Document, sign: Example, tiers: list[str]) -> Iterator[items.Item]:
    """None if the sign has been moved or given another gloss since it was shown."""

    def is_as_shown(item: items.Item) -> bool:
        entry = lexicon.entry(sign.gloss) if sign.gloss else None
        is_sign = not isinstance(item, Proposal) or item.kind == "sign"
        return is_sign and (
            tidy(item.value) == sign.gloss or (entry is not None and lexicon.entry(item.value) is entry)
        )

    span = sign.start, sign.end
    near = [each for tier in tiers for each in items.items_between(document, tier, *span) if is_as_shown(each)]
    if any((each.tier, each.start, each.end) == (sign.tier, *span) for each in near):
        for each in near:
            times = each.start, each.end
            if times == span or (each.tier != sign.tier and is_same_sign(times, span)):
                yield each


def _gloss_sign(document: Document, hands: list[items.Item], gloss: str) -> None:
    if not hands:
        raise UserError(tr("A sign has changed since it was shown, and is left as it is."))
    with document.edit(""):
        for hand in hands:
            items.set_value(document, hand, gloss)
        decisions.accept_all(document, [document.proposal(each.id) for each in hands if isinstance(each, Proposal)])

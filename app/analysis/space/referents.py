"""Tables of the referents of documents: their mentions, counts of those, and the loci used."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.analysis.corpus.files import short_name
from app.analysis.run.progress import Progress
from app.analysis.space.store import reading_of, transcription_of
from app.document import Document
from app.formats.project.project import Project
from resources.messages import UserError, tr, tr_count, tr_later
from signing_space.entities import ReferentType
from signing_space.mentions import Activation, Mention, mentions_of
from signing_space.operations import Settings, Space
from signing_space.transcription import Transcription

COUNT_COLUMNS = {
    "document": tr_later("Document"),
    "referent": tr_later("Referent"),
    "type": tr_later("Type"),
    "signer": tr_later("Signer"),
    "mentions": tr_later("Mentions"),
    "first": tr_later("First mentions"),
    "continued": tr_later("Continued mentions"),
    "returns": tr_later("Returns"),
}
Table = list[Sequence[object]]


@dataclass(frozen=True)
class DocumentSpace:
    """It does not follow its document, so any thread may read it."""

    path: Path
    space: Space
    names: dict[str, str]  # of the referents, homonyms told apart
    remark: str = ""  # why it could not be read, or that part of it could not

    @classmethod
    def of(cls, document: Document, path: Path) -> DocumentSpace:
        try:
            reading = reading_of(document)
        except UserError as error:
            return cls(path, Space(), {}, f"{path.name}: {error}")
        faults = len(reading.problems) or len(transcription_of(document).broken)
        remark = tr_count(
            "{file}: its signing space has a fault, which may change the counts.",
            "{file}: its signing space has {count} faults, which may change the counts.",
            faults,
            file=path.name,
        )
        return cls(path, reading.space, reading.referents, remark if faults else "")


@dataclass(frozen=True)
class Discourse:
    """A document's mentions."""

    path: Path
    title: str
    settings: Settings
    names: dict[str, str]
    mentions: list[Mention]

    def signer(self, key: str) -> str:
        return self.settings.name_of(key)


@dataclass(frozen=True)
class Count:
    """Of one referent's mentions by one signer."""

    discourse: Discourse
    entity: str
    type: ReferentType
    signer: str
    by_activation: Counter[Activation]

    @property
    def cells(self) -> tuple[object, ...]:
        """In the order of `COUNT_COLUMNS`."""
        who = self.discourse.names[self.entity], self.type.value, self.discourse.signer(self.signer)
        counts = self.by_activation
        return self.discourse.title, *who, counts.total(), *(counts[activation] for activation in Activation)


def read_spaces(paths: Sequence[Path]) -> Generator[Progress, None, list[DocumentSpace]]:
    spaces = []
    for number, path in enumerate(paths):
        yield Progress(number / len(paths), path.name)
        try:
            with Project.open(path, read_only=True) as project:
                spaces.append(DocumentSpace.of(project.document, path))
        except UserError as error:
            spaces.append(DocumentSpace(path, Space(), {}, str(error)))
    return spaces


def discourses_of(spaces: Iterable[DocumentSpace], folder: Path | None, continued_ms: int) -> list[Discourse]:
    """Of the documents that have a referent."""
    found = []
    for each in spaces:
        unfading = replace(each.space, settings=replace(each.space.settings, fade_ms=0))  # quicker, and the same
        if mentions := mentions_of(Transcription(unfading), continued_ms):
            found.append(Discourse(each.path, short_name(each.path, folder), each.space.settings, each.names, mentions))
    return found


def count_mentions(discourses: Iterable[Discourse]) -> list[Count]:
    counts = []
    for discourse in discourses:
        types = {each.referent.id: each.referent.type for each in discourse.mentions}
        own: defaultdict[str, defaultdict[str, Counter[Activation]]] = defaultdict(lambda: defaultdict(Counter))
        for mention in discourse.mentions:
            own[mention.referent.id][mention.signer][mention.activation] += 1
        for entity, by_signer in own.items():
            counts += [Count(discourse, entity, types[entity], signer, each) for signer, each in by_signer.items()]
    return counts


def count_table(discourses: Iterable[Discourse]) -> Table:
    return [list(COUNT_COLUMNS), *(count.cells for count in count_mentions(discourses))]


def mention_table(discourses: Iterable[Discourse]) -> Table:
    heading = "document start_ms end_ms referent type signer operation activation pause_ms space_of column row layer"
    return [heading.split()] + [
        (
            *(discourse.title, each.start_ms, each.end_ms, discourse.names[each.referent.id], each.referent.type.value),
            *(discourse.signer(each.signer), each.operation.value, each.activation.value),
            "" if each.pause_ms is None else each.pause_ms,
            *_place(discourse, each),
        )
        for discourse in discourses
        for each in discourse.mentions
    ]


def locus_table(discourses: Iterable[Discourse]) -> Table:
    rows: Table = [("document", "space_of", "column", "row", "layer", "referents", "mentions")]
    for discourse in discourses:
        held = defaultdict(list)
        for mention in discourse.mentions:
            if mention.has_locus:
                held[_place(discourse, mention)].append(mention.referent.id)
        rows += [(discourse.title, *place, len(set(named)), len(named)) for place, named in held.items()]
    return rows


TABLES = {"referents": count_table, "mentions": mention_table, "loci": locus_table}


def totals_text(counts: Sequence[Count]) -> str:
    total = sum((count.by_activation for count in counts), Counter[Activation]())
    return tr(
        "First mentions: {first} · continued: {continued} · returns: {returns}",
        first=total[Activation.FIRST],
        continued=total[Activation.CONTINUED],
        returns=total[Activation.RETURN],
    )


def _place(discourse: Discourse, mention: Mention) -> tuple[object, ...]:
    """Whose space, then the column, the row and, if it was seen, the layer."""
    referent = mention.referent
    if not (referent.point and mention.has_locus):
        return "", "", "", ""
    column, row, layer = discourse.settings.grid.cell_at(referent.point)
    return discourse.signer(referent.signer), column + 1, row + 1, layer + 1 if referent.depth_seen else ""

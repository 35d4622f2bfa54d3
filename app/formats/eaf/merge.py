"""Merging a colleague's document: its tiers with their types and vocabularies, then its annotations."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from app.document import Annotation, Document, EditRefused, Tier, fold
from app.document.edits.copying import Copier, unused_name
from app.document.edits.merging import Conflict, Keep, Merger
from app.document.edits.tiers import show_only
from app.document.edits.vocabularies import add_entries, namesake_vocabulary
from app.document.store import Table
from app.document.tier_order import ordered_tiers
from app.document.vocabulary import composed
from app.formats.eaf.files import read_eaf
from app.formats.eaf.media import file_name
from app.formats.eaf.pfsx import take_layout
from app.formats.eaf.structure import Structure
from app.formats.eaf.writer import remainder_of
from resources.messages import tr


@dataclass
class MergeReport:
    """What a merge does. Tiers go by their names in the other document."""

    targets: dict[str, str] = field(default_factory=dict)  # the tier that receives each
    new_tiers: list[str] = field(default_factory=list)  # by their names here
    types: list[str] = field(default_factory=list)
    vocabularies: list[str] = field(default_factory=list)
    entries: int = 0  # added to the vocabularies that both have
    added: Counter[str] = field(default_factory=Counter)
    same: Counter[str] = field(default_factory=Counter)
    contested: Counter[str] = field(default_factory=Counter)
    conflicts: list[Conflict] = field(default_factory=list)
    removed: int = 0  # annotations of this document, deleted or given another value
    remarks: list[str] = field(default_factory=list)  # what cannot be merged, or calls for care


def read_for_merging(path: Path) -> Document:
    """With the colours and keys of its .pfsx. No tier is hidden, so that nothing arrives out of sight."""
    other = read_eaf(path)
    take_layout(other, path)
    show_only(other, other.store.tiers)
    return other


def merge_document(
    document: Document, other: Document, label: str, keep: Keep = Keep.BOTH, tiers: Iterable[str] | None = None
) -> MergeReport:
    """One edit. `tiers` brings those only, with their ancestors. `label` marks the tiers that need another name."""
    chosen = _with_ancestors(other, tiers)
    if not chosen:
        raise EditRefused(tr("Choose at least one tier."))
    report = MergeReport(remarks=_remarks(document, other))
    tables = [document.store.tables[table] for table in (Table.TIER, Table.TYPE, Table.VOCABULARY)]
    before = [set(table) for table in tables]
    structure = Structure(other, document)

    def adapt(annotation: Annotation, tier: str) -> Annotation:
        attributes = structure.references.among(annotation.attributes)
        return annotation._replace(cve_ref=_entry_id(document, other, annotation, tier), attributes=attributes)

    def add_apart(tier: Tier, targets: dict[str, str]) -> None:
        name = unused_name(document, f"{tier.name} ({label})", other.store.tiers)
        targets[tier.name] = structure.add_tier(tier, name, targets.get(tier.parent or "")).name

    with document.edit(tr("Merge a file")):
        own = {composed(tier.name): tier for tier in document.tiers}
        for tier in chosen:
            report.entries += _bring_vocabulary(document, other, tier, structure)
            parent = report.targets.get(tier.parent or "")
            namesake = document.store.tiers.get(tier.name) or own.get(composed(tier.name))
            if namesake is None:
                report.targets[tier.name] = structure.add_tier(tier, tier.name, parent).name
            elif (namesake.parent, namesake.constraint) == (parent, tier.constraint):
                report.targets[tier.name] = namesake.name
            else:
                add_apart(tier, report.targets)
        merger = Merger(document, other, report.targets, keep, adapt)
        for root in [tier for tier in chosen if tier.parent is None]:
            contested = [item for item in root.annotations if merger.merge(item)]
            if contested and keep is Keep.BOTH:
                apart: dict[str, str] = {}
                for tier in (root, *other.descendant_tiers(root.name)):
                    if tier in chosen:
                        add_apart(tier, apart)
                Copier(document, other, apart, adapt).copy(contested)
    report.new_tiers, report.types, report.vocabularies = (
        [name for name in now if name not in old] for now, old in zip(tables, before, strict=True)
    )
    report.added, report.same, report.contested = merger.added, merger.same, merger.contested
    report.conflicts, report.removed = merger.conflicts, merger.removed
    met = merger.added + merger.same + merger.contested
    if orphans := sum(max(len(tier.annotations) - met[tier.name], 0) for tier in chosen):
        report.remarks.append(tr("Dependent annotations left out because they have no parent: {count}.", count=orphans))
    return report


def _with_ancestors(other: Document, tiers: Iterable[str] | None) -> list[Tier]:
    wanted = set(other.store.tiers if tiers is None else tiers)
    for tier in reversed(listed := ordered_tiers(other)):
        if tier.name in wanted and tier.parent:
            wanted.add(tier.parent)
    return [tier for tier in listed if tier.name in wanted]


def _bring_vocabulary(document: Document, other: Document, tier: Tier, structure: Structure) -> int:
    """Returns how many entries one of the document's own vocabularies gained."""
    theirs = other.store.vocabularies.get(tier.linguistic_type.vocabulary or "")
    if theirs is None:
        return 0
    name = namesake_vocabulary(document, theirs.name)
    if name is None:
        structure.add_vocabulary(theirs)
    elif not (theirs.url or document.store.vocabularies[name].url):
        return add_entries(document, structure.references.vocabulary(theirs))[1]
    return 0


def _entry_id(document: Document, other: Document, annotation: Annotation, tier: str) -> str | None:
    """The same id may be another entry here, so the text decides wherever the entries are at hand."""
    mine, theirs = document.vocabulary_of(tier), other.vocabulary_of(annotation.tier)
    if mine is None:
        return None
    is_shared = bool(mine.url and theirs and theirs.url and theirs.name == mine.name)
    if is_shared and annotation.cve_ref:
        return annotation.cve_ref
    term = mine.find(annotation.value, document.tier(tier).spec.language, annotation.cve_ref)
    return term.id if term else None


def _remarks(document: Document, other: Document) -> list[str]:
    mine, theirs = ({fold(file_name(each)): each.origin for each in one.media} for one in (document, other))
    remarks = []
    if mine and theirs and not mine.keys() & theirs.keys():
        remarks.append(tr("That file annotates another video: {file}.", file=file_name(other.media[0])))
    if any(theirs.get(name, origin) != origin for name, origin in mine.items()):
        remarks.append(tr("That file starts the video at another time: its annotations may need shifting."))
    if remainder_of(other).skeleton.find("REF_LINK_SET/*") is not None:
        remarks.append(tr("The links between its annotations are not merged."))
    return remarks

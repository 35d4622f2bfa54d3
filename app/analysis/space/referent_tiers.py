"""A copy of a document with a tier for each referent, and under it the activation of each mention."""

from collections import defaultdict
from pathlib import Path

from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.space.store import reading_of, transcription_of
from app.analysis.space.tiers.lanes import free_tier_name
from app.document import Constraint, Document, Vocabulary
from app.document.edits.annotations import add_annotation, add_child
from app.document.edits.tiers import add_tier
from app.document.edits.vocabularies import add_entries
from app.document.vocabulary import Term
from app.formats.eaf.files import write_eaf
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.io.text import file_error
from resources import system
from resources.messages import tr, tr_in, tr_later
from signing_space.mentions import CONTINUED_MS, Activation, Mention, mentions_of

STATUSES = {Activation.FIRST: "new", Activation.CONTINUED: "giv-active", Activation.RETURN: "giv-inactive"}
"""As the LSFB corpus codes them."""
_VOCABULARY = "Activation_status"


def export_referent_tiers(document: Document, source: Path, target: Path, continued_ms: int = CONTINUED_MS) -> None:
    """`source` is the document's own file, which is left alone: these tiers would not follow later edits."""
    if source.exists() and system.same_file(source, target):
        raise file_error(target, tr("the output would replace its own source"))
    transcription, names = transcription_of(document), reading_of(document).referents
    by_referent: defaultdict[str, list[Mention]] = defaultdict(list)
    for mention in mentions_of(transcription, continued_ms):
        by_referent[mention.referent.id].append(mention)
    if not by_referent:
        raise file_error(source, tr("its signing space has no referent"))
    copy, language = parse_eaf(serialise_eaf(document), source), conventions_in_force(document).language
    settings = transcription.space.settings
    terms = tuple(Term(status, activation.label) for activation, status in STATUSES.items())
    vocabulary = add_entries(copy, Vocabulary(_VOCABULARY, terms))[0].name

    def tier_under(parent: str, title: str, entries: str | None = None) -> str:
        name = free_tier_name(copy, f"{parent} – {tr_in(language, title)}")
        return add_tier(copy, name, parent, Constraint.SYMBOLIC_ASSOCIATION, vocabulary=entries).name

    for entity, mentions in by_referent.items():
        tier = add_tier(copy, free_tier_name(copy, f"{tr_in(language, tr_later('Referent'))} – {names[entity]}")).name
        statuses = tier_under(tier, tr_later("activation"), vocabulary)
        signers = tier_under(tier, tr_later("signer")) if len(settings.signers) > 1 else None
        for mention, start_ms, end_ms in _one_at_a_time(mentions):
            annotation = add_annotation(copy, tier, start_ms, end_ms, names[entity])
            add_child(copy, annotation.id, statuses, STATUSES[mention.activation])
            if signers:
                add_child(copy, annotation.id, signers, settings.name_of(mention.signer))
    write_eaf(copy, target)


def _one_at_a_time(mentions: list[Mention]) -> list[tuple[Mention, int, int]]:
    """Both partners may point at once. A mention then ends where the next starts, and keeps a millisecond at least."""
    spans, free_ms = [], 0
    for mention, following in zip(mentions, [*mentions[1:], None], strict=True):
        start_ms = max(mention.start_ms, free_ms)
        free_ms = max(min(mention.end_ms, following.start_ms) if following else mention.end_ms, start_ms + 1)
        spans.append((mention, start_ms, free_ms))
    return spans

"""Puts the tiers that Signloom named, and that only hold proposals, in another language."""

from dataclasses import replace

from app.analysis.conventions.kinds import HEAD_SUBJECT, all_kinds, variant_of
from app.analysis.conventions.routing import Router
from app.analysis.conventions.usual_names import LANGUAGE_KEY, conventions_in_force
from app.analysis.conventions.values import own_wording
from app.analysis.signers.roster import signers_of
from app.document import Document
from app.document.store import Table, Write
from resources.messages import tr, tr_in


def choose_language(document: Document, language: str) -> None:
    """For this document alone. A language in the corpus's conventions comes first."""
    former = conventions_in_force(document).language
    with document.edit(tr("Translate tiers")):
        document.set_data(LANGUAGE_KEY, language)
        translate_tiers(document, former)


def translate_tiers(document: Document, former: str) -> None:
    """From the former language to the one in force. Names and values that a person chose stay."""
    conventions = conventions_in_force(document)
    if (language := conventions.language) == former:
        return
    with document.edit(tr("Translate tiers")):
        for signer in signers_of(document):
            before, after = Router(document, signer, replace(conventions, language=former)), Router(document, signer)
            names = {before.own_name(kind.label): after.own_name(kind.label) for kind in all_kinds()}
            for tier in document.tiers:
                if not tier.spec.provisional or not (name := _translated(tier.name, names, former, language)):
                    continue
                if tier.participant == before.participant:
                    document.put(Table.TIER, tier.name, tier.spec._replace(participant=after.participant))
                _translate_values(document, tier.name, former, language)
                if not document.has_tier(name):
                    # Not `rename_tier`, which would tie the proposals to this tier whatever the conventions say later.
                    document.history.write(Write(Table.RENAME, "", tier.name, name))


def _translated(name: str, names: dict[str, str], former: str, language: str) -> str | None:
    """A name may end with the region that is followed."""
    kind, _, subject = name.rpartition(" – ")
    if name in names or kind not in names:
        return names.get(name)
    return f"{names[kind]} – {tr_in(language, HEAD_SUBJECT) if subject == tr_in(former, HEAD_SUBJECT) else subject}"


def _translate_values(document: Document, tier: str, former: str, language: str) -> None:
    for proposal in document.proposals(tier):
        kind, variant = proposal.kind, variant_of(proposal.kind, proposal.details)
        if variant and proposal.value == proposal.original_value == own_wording(former, kind, variant, ""):
            value = own_wording(language, kind, variant, "")
            document.put(Table.PROPOSAL, proposal.id, replace(proposal, value=value, original_value=value))

"""What is said before an analysis: whom it leaves out, the rules that it cannot follow, and what it has guessed."""

from collections.abc import Iterator
from pathlib import Path

from app.analysis.conventions.cast import signing_participants, video_names
from app.analysis.conventions.kinds import VARIANTS, all_kinds
from app.analysis.conventions.people import People
from app.analysis.conventions.routing import Router
from app.analysis.conventions.usual_names import own_names
from app.analysis.run.findings import sign_destinations
from app.analysis.signers.roster import signers_of
from app.analysis.signs.analyses import SIGNS
from app.document import Document
from app.document.edits.fitting import fitting_value
from app.formats.io.text import located
from resources.messages import tr
from trackers.depth.calibration import CALIBRATION_KEY


def guess_in_words(document: Document) -> str:
    """Each signer's video and tiers of signs. Empty when the corpus has a file, or there was nothing to guess."""
    if document.conventions.path:
        return ""
    signers, videos, people, parts = signers_of(document), video_names(document), People(document), []
    for signer in signers:
        router = Router(document, signer)
        ruled = (place.tier for place in sign_destinations(router, signer, SIGNS).values() if place.rule)
        tiers = [
            name
            for name in dict.fromkeys(ruled)
            if not document.has_tier(name) or people.words_of(document.tier(name)) not in own_names()
        ]
        if len(videos) > 1 and signer.video < len(videos):
            parts.append(f"{videos[signer.video]} → {', '.join(tiers) or signer.label}")
        elif tiers:
            parts.append(f"{tr('Signs')} → {', '.join(tiers)}")
    return tr("The corpus has no conventions, so Signloom guessed: {guess}.", guess=" · ".join(parts)) if parts else ""


def remarks_on(document: Document) -> list[str]:
    """Whom and what an analysis leaves out, and the rules that cannot be followed in this document."""
    faults = dict.fromkeys(_faults_of_rules(document))
    return [*_left_out(document), *(located(document.conventions.path or Path(), fault) for fault in faults)]


def _left_out(document: Document) -> Iterator[str]:
    signers, people = signers_of(document), People(document)
    unseen = [name for index, name in enumerate(video_names(document)) if all(each.video != index for each in signers)]
    # Calibrated cameras serve the signer of another video.
    if unseen and not document.get_data(CALIBRATION_KEY):
        yield tr("Not analysed, as no participant is assigned to it: {videos}.", videos=", ".join(unseen))
    tracked = {people.name_of(signer.name) for signer in signers}
    absent = [name for name in signing_participants(document, people) if name not in tracked]
    if absent and "" in tracked:
        text = tr("Nothing tells who is in the video ({names}), so the proposals do not go to their tiers.")
        yield text.format(names=", ".join(absent))
    elif absent:
        yield tr("Not analysed, as no video is assigned to them: {names}.", names=", ".join(absent))


def _faults_of_rules(document: Document) -> Iterator[str]:
    conventions, known = document.conventions, {kind.name for kind in all_kinds()}
    known |= {source.split("/")[2] for source in document.sources if source.count("/") > 1}  # a lab's spatial rules
    for kind in (*conventions.unwanted, *(rule.kind for rule in conventions.proposals)):
        if kind not in known:
            yield tr("there is no kind of proposal “{kind}”", kind=kind)
    for rule in conventions.proposals:
        for variant in sorted(rule.values.keys() - VARIANTS.get(rule.kind, {}).keys()):
            yield tr("“{kind}” has no variant “{variant}”", kind=rule.kind, variant=variant)
    for signer in signers_of(document) if conventions.proposals else ():
        router = Router(document, signer)
        for rule in conventions.proposals:
            place = router.team_tier(rule.kind, rule.hand)
            for value in filter(None, (rule.value, *rule.values.values())) if place and place.rule == rule else ():
                if place and not fitting_value(document, place.tier, value):
                    text = tr("“{value}” is not in the vocabulary of “{tier}”, so those proposals have no value")
                    yield text.format(value=value, tier=place.tier)

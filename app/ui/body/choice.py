"""Ticking one of the two analyses as a side effect of pointing at something."""

from dataclasses import replace

from app.analysis.run.catalogue import all_analyses, analyses_of
from app.analysis.signers.signer import Signer
from app.ui.workbench import Workbench
from resources.messages import tr


def is_ticked(signer: Signer, name: str) -> bool:
    return any(analysis.name == name for analysis in analyses_of(signer))


def ticked(signer: Signer, name: str, wanted: bool = True) -> Signer:
    if is_ticked(signer, name) == wanted:
        return signer
    chosen = {analysis.name for analysis in analyses_of(signer)} ^ {name}
    return replace(signer, analyses=tuple(analysis.name for analysis in all_analyses() if analysis.name in chosen))


def offer_tracking(workbench: Workbench, text: str) -> None:
    """Once a signer has tracks, the window itself offers to measure what is out of date."""
    if workbench.session.signer.key in workbench.session.tracks:
        workbench.notify(text)
    else:
        workbench.banner.say(text, brief=True, button=(tr("Track"), workbench.commands["analysis.track"].trigger))

"""Offers to track, once the expert has pointed at something to follow."""

from app.ui.workbench import Workbench
from resources.messages import tr


def offer_tracking(workbench: Workbench, text: str) -> None:
    """Once a signer has tracks, the window itself offers to measure what is out of date."""
    if workbench.session.signer.key in workbench.session.tracks:
        workbench.notify(text)
    else:
        workbench.banner.say(text, brief=True, button=(tr("Track"), workbench.commands["analysis.track"].trigger))

"""Each video's turn and track. They are kept in the `.signloom`, since ELAN has no place for them."""

from dataclasses import asdict
from itertools import takewhile

from app.analysis.signers.options import PLACES
from app.analysis.signers.roster import signers_of, store_signers
from app.analysis.signers.signer import Signer
from app.document import Document, Media
from app.formats.eaf.media import file_name
from app.formats.eaf.videos import video_links
from resources.messages import tr
from trackers.video.presentation import Presentation

PRESENTATIONS = "video_presentations"  # by the address of the video


def presentation_for(document: Document, link: Media) -> Presentation:
    """An address changes when its video is found elsewhere, here or in ELAN, and then the file's name tells."""
    stored = document.get_data(PRESENTATIONS, {})
    if stored and link.url not in stored:
        linked = {medium.url for medium in document.media}
        former = [url for url in stored if url not in linked and file_name(Media(url)) == file_name(link)]
        nearest = max(former, key=lambda url: _shared_ending(url, link.url), default=None)
        return Presentation(**stored.get(nearest, {}))
    return Presentation(**stored.get(link.url, {}))


def _shared_ending(first: str, second: str) -> int:
    """Cameras often write the same names into different folders."""
    pairs = zip(reversed(first.split("/")), reversed(second.split("/")), strict=False)
    return len(list(takewhile(lambda names: names[0] == names[1], pairs)))


def store_presentations(document: Document, changed: dict[str, Presentation]) -> None:
    """Those of the other videos are stored again under today's addresses."""
    links = [link for _, link in video_links(document)]
    chosen = {link.url: changed.get(link.url) or presentation_for(document, link) for link in links}
    document.set_data(PRESENTATIONS, {url: asdict(presentation) for url, presentation in chosen.items()})


def present_video(document: Document, video_index: int, presentation: Presentation) -> bool:
    """One undo step. Returns whether it dropped regions or clicks, which were places in the former picture."""
    link = video_links(document)[video_index][1]
    former = presentation_for(document, link)
    if presentation == former:
        return False
    signers = signers_of(document)
    cleared = [_without_places(signer) if signer.video == video_index else signer for signer in signers]
    with document.edit(tr("Turn the picture") if presentation.track == former.track else tr("Choose a video track")):
        store_presentations(document, {link.url: presentation})
        if cleared != signers:
            store_signers(document, cleared)
    return cleared != signers


def _without_places(signer: Signer) -> Signer:
    for option in PLACES:
        signer = option.set(signer, None)
    return signer.on_another_video(signer.video)

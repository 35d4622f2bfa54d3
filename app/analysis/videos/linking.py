"""Links files that have proved to be videos, whatever their names."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from app.analysis.run.plan import linked_videos
from app.analysis.videos.presentations import presentation_for, store_presentations
from app.document import Media, fold
from app.document.edits.links import add_media, replace_media, set_media
from app.formats.eaf.media import describe, locate
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.videos import as_video, is_declared, is_video, video_links
from resources import system
from resources.messages import tr
from trackers.video.presentation import Presentation

if TYPE_CHECKING:
    from app.formats.project.project import Project

UNLINKED_VIDEO = "unlinked_video"


def link_video(project: Project, file: Path) -> None:
    document = project.document
    with document.edit(tr("Add a video")):
        for index, (link, found) in enumerate(zip(document.media, project.media_paths(), strict=True)):
            if found and not is_video(link) and system.same_file(found, file):
                replace_media(document, index, as_video(link))
                return
        # Undeclared videos rank last, so the new one would pass before them and take their signers.
        last = max((index for index, link in video_links(document) if is_declared(link)), default=-1)
        for index, link in video_links(document):
            if index > last:
                replace_media(document, index, as_video(link))
        add_media(document, as_video(describe(file, project.path)))


def take_back_link(project: Project, video: Path) -> None:
    """Leave the document with the links of its .eaf, which only a person changes, and note the video for them."""
    document, saved = project.document, parse_eaf(project.eaf.content, project.path).media
    if document.media != saved:
        with document.edit(tr("Change media"), undoable=False):
            set_media(document, saved)
            document.set_data(UNLINKED_VIDEO, describe(video, project.path)[:2])


def unlinked_video(project: Project) -> Path | None:
    """The video that was analysed for a document that still shows none."""
    addresses = project.document.get_data(UNLINKED_VIDEO)
    if not addresses or any(video.path for video in linked_videos(project)):
        return None
    return locate(Media(*addresses), project.path)


def relink_video(project: Project, media_index: int, file: Path) -> None:
    """A missing video that is found again keeps its turn and track, under any name. Another video starts afresh."""
    document = project.document
    old = document.media[media_index]
    former = presentation_for(document, old)
    is_missing = project.media_paths()[media_index] is None
    with document.edit(tr("Change media")):
        project.relink_media(media_index, file)
        new = document.media[media_index]
        replace_media(document, media_index, as_video(new))
        if former != Presentation() and new.url != old.url:
            store_presentations(document, {new.url: former if is_missing else Presentation()})


def show_videos(project: Project, videos: list[Path]) -> None:
    """Make sure that a document shows the videos it was opened with."""
    for video in videos:
        linked = linked_videos(project)
        if any(known.path and system.same_file(known.path, video) for known in linked):
            continue
        missing = [known for known in linked if known.path is None and fold(Path(known.name).stem) == fold(video.stem)]
        if missing:
            relink_video(project, missing[0].media_index, video)
        else:
            link_video(project, video)

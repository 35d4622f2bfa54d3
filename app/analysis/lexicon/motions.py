"""Finds the motion of a document's signer or of a dictionary video, and describes its signs."""

from __future__ import annotations

from collections.abc import Generator
from pathlib import Path
from typing import TYPE_CHECKING

from app.analysis.corpus.files import files_under
from app.analysis.lexicon.comparing import TrackedSigner
from app.analysis.lexicon.performances import Performance
from app.analysis.lexicon.track_cache import cached_tracks
from app.analysis.run.plan import linked_videos, plan_for
from app.analysis.signs.owners import unknown_video
from app.analysis.tracks.csv_files import read_tracks_csv
from app.analysis.videos.folders import FolderMedia, sort_media
from app.formats.clip_mark import is_clip
from app.formats.io.text import file_error
from app.formats.lexicon.changes import Description, Example
from app.formats.lexicon.lexicon import Lexicon
from resources.messages import tr
from trackers.hands.settings import TrackSettings
from trackers.likeness.clips import signs_in_clip
from trackers.progress import Progress
from trackers.video.reader import VideoReader

if TYPE_CHECKING:
    from app.formats.project.project import Project

LONGEST_CLIP_MS = 30_000


def tracked_signer(
    project: Project, performance: Performance, may_track: bool
) -> Generator[Progress, None, TrackedSigner | None]:
    """From the .signloom, the video, or NAME.csv beside the document. If it may track, it raises rather than fail."""
    if (signer := performance.signer) is None:
        if may_track:
            raise unknown_video(project.path, performance.name)
        return None
    plan, beside = plan_for(project, signer, needs_video=False), project.path.with_suffix(".csv")
    tracks = plan.store.read() if plan.store.complete and plan.store_is_current else None
    if not tracks and plan.video:
        tracks = yield from cached_tracks(plan.video, signer.tracking, may_track)
    elif not tracks and beside.exists():
        tracks = read_tracks_csv(beside)
    elif not tracks and may_track:
        if videos := linked_videos(project)[signer.video :]:
            raise file_error(project.path, tr("its video, {video}, cannot be found", video=videos[0].name))
        raise file_error(project.path, tr("it links no video"))
    return TrackedSigner(tracks) if tracks else None


def sign_videos_in(folder: Path) -> FolderMedia:
    """Clips that Signloom cut from a recording count too."""
    media = sort_media(files_under(folder))
    clips = list(filter(is_clip, media.left_out))
    return FolderMedia(
        sorted(media.videos + clips), {f: cause for f, cause in media.left_out.items() if f not in clips}
    )


def signs_of_video(
    lexicon: Lexicon, video: Path, gloss: str
) -> Generator[Progress, None, list[tuple[Example, Description]]]:
    """Each production of the sign in a dictionary video, without the rests. A folder stands for one signer."""
    with VideoReader(video) as reader:
        if reader.duration_ms > LONGEST_CLIP_MS:
            raise file_error(video, tr("it lasts over 30 s, too long for a video of one sign"))
    signs = []
    if tracks := (yield from cached_tracks(video, TrackSettings(), may_track=True)):
        tracked, address = TrackedSigner(tracks), lexicon.address_of(video)
        for span in signs_in_clip(tracks):
            if sign := tracked.described(Example(address, "", gloss, lexicon.address_of(video.parent), address, *span)):
                signs.append(sign)
    if not signs:
        raise file_error(video, tr("no signing was seen in it"))
    return signs

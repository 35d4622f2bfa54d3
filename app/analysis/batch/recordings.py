"""From what the user names to the recordings to analyse, each with a document that no other one takes."""

import glob
import hashlib
import os
import re
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from app.analysis.corpus.digest import Digest, read_digest
from app.analysis.corpus.files import DOCUMENT, files_under, is_document
from app.analysis.corpus.index import Index
from app.analysis.run.progress import Progress
from app.analysis.tracks.store import fingerprint
from app.analysis.videos.folders import left_out_lines, sort_media
from resources import system


@dataclass(frozen=True)
class Recording:
    source: Path  # a document, or a video that has none
    target: Path  # the document that receives the proposals
    video: Path | None = None  # the video to link, where the source does not already
    from_folder: bool = False
    video_bytes: int = field(default=0, compare=False)  # a cheap stand-in for its length

    @property
    def workspace(self) -> Path:
        """A hidden folder for unfinished work, beside the target so that every node of a cluster sees it."""
        digest = hashlib.sha256(os.fsencode(self.source)).hexdigest()[:8]
        return self.target.with_name(f".{self.target.stem[:60]}.{digest}.signloom-work")


def recordings_in(folder: Path, digests: Sequence[Digest]) -> tuple[list[Recording], dict[Path, str]]:
    """A folder's documents, and its videos that none of them links, each to be analysed where it is.

    With them come the other files that look like media, and why each is left out.
    """
    linked: set[str] = set()
    without_video = {}
    recordings = {}
    for digest in digests:
        videos = [path for path, _ in digest.videos() if path]
        linked.update(map(system.path_key, [*videos, *digest.other_files()]))
        recordings[digest.path] = Recording(digest.path, digest.path, None, True, _size(videos[:1]))
        if not videos:
            without_video[_key(digest.path)] = digest.path
    media = sort_media(
        file for file in files_under(folder) if not is_document(file) and system.path_key(file) not in linked
    )
    for video in media.videos:
        source = without_video.pop(_key(video), video)
        target = source if is_document(source) else video.with_suffix(DOCUMENT)
        recordings[source] = Recording(source, target, video, True, _size([video]))
    return [recordings[source] for source in sorted(recordings)], media.left_out


def find_recordings(
    inputs: Sequence[Path], out: Path | None, warn: Callable[[str], object] = lambda _line: None
) -> Generator[Progress, None, list[Recording]]:
    """Under `out`, a folder's recordings keep their subfolders."""
    out = out and Path(os.path.abspath(out))
    found: dict[str, Recording] = {}
    for place in (Path(os.path.abspath(given)) for given in inputs):
        if place.is_dir():
            folder, results = place, out if out and out != place and out.is_relative_to(place) else None
            digests = yield from Index([place]).refresh()
            digests = [digest for digest in digests if not (results and digest.path.is_relative_to(results))]
            recordings, left_out = recordings_in(place, digests)
            for line in left_out_lines(left_out):
                warn(line)
        elif is_document(place):
            size = _size(_videos_of(place)[:1]) if len(inputs) > 1 else 0
            folder, recordings = place.parent, [Recording(place, place, video_bytes=size)]
        else:
            folder, recordings = (
                place.parent,
                [Recording(place, place.with_suffix(DOCUMENT), place, False, _size([place]))],
            )
        for recording in recordings:
            target = out / recording.target.relative_to(folder) if out else recording.target
            found.setdefault(system.path_key(recording.source), replace(recording, target=target))
    return with_distinct_targets(_without_repeats(list(found.values())))


def _without_repeats(recordings: list[Recording]) -> list[Recording]:
    """A video and its own document, both named as by `*`, are one recording."""
    by_source = {recording.source: recording for recording in recordings}
    for video in [source for source in by_source if not is_document(source)]:
        if document := by_source.get(video.with_suffix(DOCUMENT)):
            own = [document.video] if document.video else _videos_of(document.source)
            if not own:
                by_source[document.source] = replace(document, video=video)
            if not own or any(_same_video(video, linked) for linked in own):
                del by_source[video]
    return list(by_source.values())


def with_distinct_targets(recordings: Sequence[Recording]) -> list[Recording]:
    """NAME.eaf goes to the recording that it already describes, or else the first; the others get NAME-2.eaf..."""
    settled = {recording: recording.target for recording in recordings if recording.source == recording.target}
    taken = set(map(_key, settled.values()))
    for candidates in (_earlier_results, _own_name, _numbered_names):
        for recording in recordings:
            free = (path for path in candidates(recording) if _key(path) not in taken)
            if recording not in settled and (target := next(free, None)):
                settled[recording] = target
                taken.add(_key(target))
    return [replace(recording, target=settled[recording]) for recording in recordings]


def document_for(videos: Sequence[Path], open_documents: dict[Path, list[Path]]) -> Path:
    """The document that a recording's videos open, as a batch would name it: never that of another video.

    `open_documents` gives the videos of those that the disk does not show as they are.
    """

    def is_theirs(document: Path) -> bool:
        linked = open_documents[document] if document in open_documents else _videos_of(document)
        return any(_same_video(a, b) for a in videos for b in linked) or (document == plain and not linked)

    plain = videos[0].with_suffix(DOCUMENT)
    taken = [path for path in dict.fromkeys([plain, *_numbered_like(plain)]) if path.exists()]
    taken += [path for path in open_documents if path.parent == plain.parent and _is_named_like(path, plain)]
    if plain not in taken:
        return plain
    free = (path for path in _numbered_names(Recording(plain, plain)) if path not in taken)
    return next(filter(is_theirs, dict.fromkeys([plain, *taken])), None) or next(free)


def _is_named_like(document: Path, plain: Path) -> bool:
    return re.fullmatch(rf"{re.escape(plain.stem)}(-\d+)?", document.stem) is not None


def _numbered_like(target: Path) -> list[Path]:
    return sorted(target.parent.glob(f"{glob.escape(target.stem)}-[0-9]*{DOCUMENT}"))


def _earlier_results(recording: Recording) -> Iterator[Path]:
    target = recording.target
    numbered = _numbered_like(target) if target.exists() else []
    for candidate in filter(Path.exists, [target, *numbered]):
        own = [recording.video] if recording.video else _videos_of(recording.source)
        theirs = _videos_of(candidate)
        if any(_same_video(a, b) for a in own for b in theirs) or (candidate == target and not theirs):
            yield candidate


def _own_name(recording: Recording) -> Iterator[Path]:
    if not recording.target.exists():
        yield recording.target


def _numbered_names(recording: Recording) -> Iterator[Path]:
    numbered = (recording.target.with_stem(f"{recording.target.stem}-{number}") for number in count(2))
    return (path for path in numbered if not path.exists())


def _videos_of(document: Path) -> list[Path]:
    return [Path(path) for path, _ in read_digest(document).videos() if path]  # the files, however they are turned


def _size(videos: Sequence[Path]) -> int:
    return sum(video.stat().st_size for video in videos if os.path.isfile(video))


def _same_video(first: Path, second: Path) -> bool:
    try:
        return system.same_file(first, second) or (
            first.name == second.name and fingerprint(first) == fingerprint(second)
        )
    except OSError:
        return False


def _key(path: Path) -> str:
    """Names that a disk may take for the same one."""
    return system.name_key(str(path.with_suffix("")))

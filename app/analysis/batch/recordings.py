"""From what the user names to the recordings to analyse, each with a document that no other one takes."""

import glob
import hashlib
import os
import unicodedata
from collections.abc import Generator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from app.analysis.corpus.digest import Digest, read_digest
from app.analysis.corpus.files import DOCUMENT, VIDEO_SUFFIXES, files_under, is_document
from app.analysis.corpus.index import Index
from app.analysis.progress import Progress
from app.analysis.track_store import fingerprint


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


def recordings_in(folder: Path, digests: Sequence[Digest]) -> list[Recording]:
    """A folder's documents, and its videos that none of them links, each to be analysed where it is."""
    linked: set[str] = set()
    without_video = {}
    recordings = {}
    for digest in digests:
        videos = [path for path, _ in digest.videos() if path]
        linked.update(map(os.path.realpath, videos))
        recordings[digest.path] = Recording(digest.path, digest.path, None, True, _size(videos[:1]))
        if not videos:
            without_video[_key(digest.path)] = digest.path
    for video in files_under(folder, VIDEO_SUFFIXES):
        if os.path.realpath(video) not in linked:
            source = without_video.pop(_key(video), video)
            target = source if is_document(source) else video.with_suffix(DOCUMENT)
            recordings[source] = Recording(source, target, video, True, _size([video]))
    return [recordings[source] for source in sorted(recordings)]


def find_recordings(inputs: Sequence[Path], out: Path | None) -> Generator[Progress, None, list[Recording]]:
    """Under `out`, a folder's recordings keep their subfolders."""
    out = out and Path(os.path.abspath(out))
    found: dict[str, Recording] = {}
    for place in (Path(os.path.abspath(given)) for given in inputs):
        if place.is_dir():
            folder, results = place, out if out and out != place and out.is_relative_to(place) else None
            digests = yield from Index([place]).refresh()
            digests = [digest for digest in digests if not (results and digest.path.is_relative_to(results))]
            recordings = recordings_in(place, digests)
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
            found.setdefault(os.path.realpath(recording.source), replace(recording, target=target))
    return with_distinct_targets(list(found.values()))


def with_distinct_targets(recordings: Sequence[Recording]) -> list[Recording]:
    """NAME.eaf goes to the recording that it already describes, or else the first; the others get NAME-2.eaf..."""
    settled: dict[Recording, Path | None] = {}
    taken: set[str] = set()

    def claim(recording: Recording, target: Path) -> None:
        # A video and its own document, both named, are one recording.
        is_repeat = _key(target) in taken and not is_document(recording.source)
        if _key(target) not in taken or is_repeat:
            settled[recording] = None if is_repeat else target
            taken.add(_key(target))

    for recording in recordings:
        if recording.source == recording.target:
            claim(recording, recording.target)
    for recording in recordings:
        if recording not in settled and (earlier := _earlier_result(recording, taken)):
            claim(recording, earlier)
    for recording in recordings:
        if recording not in settled and not recording.target.exists() and _key(recording.target) not in taken:
            claim(recording, recording.target)
    for recording in recordings:
        if recording not in settled:
            numbered = (recording.target.with_stem(f"{recording.target.stem}-{number}") for number in count(2))
            claim(recording, next(path for path in numbered if not path.exists() and _key(path) not in taken))
    return [replace(recording, target=target) for recording in recordings if (target := settled[recording])]


def _earlier_result(recording: Recording, taken: set[str]) -> Path | None:
    target = recording.target
    numbered = target.parent.glob(f"{glob.escape(target.stem)}-[0-9]*{DOCUMENT}")
    candidates = [target, *sorted(path for path in numbered if path.stem[len(target.stem) + 1 :].isdecimal())]
    if not (candidates := [path for path in candidates if path.exists()]):
        return None
    own = [recording.video] if recording.video else _videos_of(recording.source)
    for candidate in candidates:
        theirs = _videos_of(candidate)
        if _key(candidate) in taken:
            if candidate.parent == recording.source.parent and any(_same_file(a, b) for a in own for b in theirs):
                return candidate
        elif any(_same_video(a, b) for a in own for b in theirs) or (candidate == target and not theirs):
            return candidate
    return None


def _videos_of(document: Path) -> list[Path]:
    return [path for path, _ in read_digest(document).videos() if path]


def _size(videos: Sequence[Path]) -> int:
    return sum(video.stat().st_size for video in videos if os.path.isfile(video))


def _same_file(first: Path, second: Path) -> bool:
    return os.path.realpath(first) == os.path.realpath(second)


def _same_video(first: Path, second: Path) -> bool:
    try:
        return _same_file(first, second) or (first.name == second.name and fingerprint(first) == fingerprint(second))
    except OSError:
        return False


def _key(path: Path) -> str:
    """Names that a disk may take for the same one."""
    return unicodedata.normalize("NFC", str(path.with_suffix(""))).casefold()

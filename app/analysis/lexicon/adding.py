"""Adds videos, documents, vocabularies and tables to a lexicon. What is already there costs nothing again."""

import os
import time
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.analysis.conventions.preparing import prepare_cast
from app.analysis.corpus.files import documents_in, is_document
from app.analysis.lexicon.comparing import DESCRIPTOR, TrackedSigner
from app.analysis.lexicon.following import Following, source_now
from app.analysis.lexicon.motions import sign_videos_in, signs_of_video, tracked_signer
from app.analysis.lexicon.performances import NoGlossTier, performances_in, tiers_to_read
from app.analysis.videos.folders import left_out_lines
from app.errors import explain
from app.formats.io.text import file_error, located
from app.formats.lexicon.changes import LexiconChange, joined, stating
from app.formats.lexicon.edits import addition, source_noting
from app.formats.lexicon.entries import Entry, tidy
from app.formats.lexicon.folder import LexiconFolder
from app.formats.lexicon.lexicon import Lexicon, Source
from app.formats.lexicon.tables import TABLE_SUFFIXES, read_entry_table
from app.formats.lexicon.vocabulary import entries_in_ecv
from app.formats.project.project import Project
from resources.messages import UserError, tr, tr_count
from trackers.progress import Progress, as_part

WRITE_SECONDS = 15  # between two writes: all that a kill can cost, beside tracks that the cache has


class Input(NamedTuple):
    path: Path
    gloss: str = ""  # of a video that is not named by it
    is_named: bool = True  # by the user, and not found in a folder


@dataclass
class Additions:
    """One run. An input that fails leaves the others to be added."""

    folder: LexiconFolder
    tiers: Sequence[str] = ()
    encoding: str | None = None
    may_track: bool = True
    keeps_tiers: bool = True  # whether `tiers` come on top of those that a document was added with
    only_videos: bool = False  # whether a folder stands for its videos even if it holds documents
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    written: list[LexiconChange] = field(default_factory=list)
    _waiting: list[LexiconChange] = field(default_factory=list)

    def add(self, places: Iterable[Path]) -> Generator[Progress, None, None]:
        inputs: dict[Path, list[Input]] = {}
        for place in dict.fromkeys(Path(os.path.abspath(each)) for each in places):
            yield Progress(0.0, place.name)
            try:
                inputs[place] = self._inputs_in(place)
            except (UserError, OSError) as error:
                self._fail(place, error)
        yield from self._take([each for own in inputs.values() for each in own])
        for place, own in inputs.items():
            if own and not own[0].is_named:
                self._check_has_served(place, own)

    def catch_up(self) -> Generator[Progress, None, None]:
        """With documents saved since, in ELAN for instance, and with descriptions of an earlier kind."""
        lexicon = self.folder.lexicon
        outdated = outdated_sources(lexicon)
        inputs = []
        for address in lexicon.source_facts:
            file, noted = lexicon.file_at(address), lexicon.source(address)
            # An earlier file is not followed: in a synced folder, the later one has yet to arrive.
            is_later = is_document(file) and noted and _is_later(source_now(file, noted.tiers), noted)
            if (is_later or address in outdated) and (is_document(file) or self.may_track) and os.path.exists(file):
                inputs.append(Input(file, is_named=False))
        yield from self._take(inputs)

    def _inputs_in(self, place: Path) -> list[Input]:
        """Tables and vocabularies are taken at once, since they are quick and may name videos."""
        if place.is_dir():
            if not self.only_videos and (documents := documents_in([place])):  # its videos are then recordings
                return [Input(each, is_named=False) for each in documents]
            media = sign_videos_in(place)
            self.notes += left_out_lines(media.left_out)
            if not media.videos:
                raise file_error(place, tr("there is neither a video nor an .eaf document in it"))
            return list(map(Input, media.videos))
        if place.suffix.lower() == ".ecv":
            self._add_entries(entries_in_ecv(place))
            return []
        if place.suffix.lower() in TABLE_SUFFIXES:
            table = read_entry_table(place, self.encoding)
            self._add_entries(table.entries)
            self.notes += table.notes
            return [Input(Path(os.path.abspath(video)), gloss) for gloss, video in table.videos]
        return [Input(place)]

    def _check_has_served(self, folder: Path, documents: list[Input]) -> None:
        """One stray document makes a folder of sign videos pass for a corpus, which must not go unsaid."""
        lexicon = self.folder.lexicon
        has_served = any(len(lexicon.examples_with("source", lexicon.address_of(each.path))) for each in documents)
        if not has_served:
            cause = tr(
                "no gloss came from its documents, and videos beside documents are taken for recordings;"
                " to add videos of one sign, name them"
            )
            self.failures.append(located(folder, cause))

    def _add_entries(self, entries: list[Entry]) -> None:
        self._waiting.append(addition(self.folder.lexicon, entries))
        self._write()

    def _take(self, inputs: list[Input]) -> Generator[Progress, None, None]:
        inputs, written_at = list({each.path: each for each in inputs}.values()), time.monotonic()
        try:
            for number, each in enumerate(inputs):
                yield Progress(number / len(inputs), each.path.name)
                work = self._document(each.path) if is_document(each.path) else self._video(each)
                try:
                    yield from as_part(work, number / len(inputs), 1 / len(inputs))
                except NoGlossTier as error:
                    (self.failures if each.is_named else self.notes).append(str(error))
                except (UserError, OSError) as error:
                    self._fail(each.path, error)
                if time.monotonic() - written_at > WRITE_SECONDS:
                    self._write()
                    written_at = time.monotonic()
        finally:
            self._write()

    def _video(self, video: Input) -> Generator[Progress, None, None]:
        lexicon, source = self.folder.lexicon, source_now(video.path)
        address = lexicon.address_of(video.path)
        numbers, known = lexicon.examples_with("source", address), lexicon.source(address)
        is_current = len(numbers) and (lexicon.descriptors[numbers] >= DESCRIPTOR).all()
        if is_current and known and known.size == source.size:
            return
        # One that is described again keeps the gloss that it may have been given since.
        gloss = video.gloss or (lexicon.example(numbers[0]).gloss if len(numbers) else tidy(video.path.stem))
        signs = yield from signs_of_video(lexicon, video.path, gloss or video.path.name)
        replaced = LexiconChange(retracted=lexicon.ids_of(numbers.tolist()))
        self._waiting += [stating(signs, DESCRIPTOR), replaced, source_noting(lexicon, address, source)]

    def _document(self, path: Path) -> Generator[Progress, None, None]:
        lexicon = self.folder.lexicon
        with Project.open(path, read_only=True) as project:
            prepare_cast(project)
            tiers = tiers_to_read(lexicon, project.document, path, self.tiers)
            if self.keeps_tiers and (source := lexicon.source(lexicon.address_of(path))):
                tiers = [tier for tier in project.document.tiers if tier in tiers or tier.name in source.tiers]
            performances = performances_in(project, tiers)
            following, tracking = Following(lexicon, path, performances), dict[tuple[str, ...], TrackedSigner | None]()
            for number, each in enumerate(needy := list(filter(following.needs_tracks, performances))):
                try:
                    work = tracked_signer(project, each, self.may_track)
                    tracking[each.tiers] = yield from as_part(work, number / len(needy), 1 / len(needy))
                except UserError as error:
                    cause = str(error).rstrip(".")
                    self.failures.append(
                        tr("{cause}. Its glosses are added, but cannot be suggested yet.", cause=cause)
                    )
            self._waiting.append(following.saved_change(lambda performance: tracking.get(performance.tiers)))

    def _write(self) -> None:
        change = joined(self._waiting)
        self.folder.commit(change)
        self._waiting = []
        self.written += [change] if change else []

    def _fail(self, path: Path, error: Exception) -> None:
        text = explain(error)
        self.failures.append(text if path.name in text else f"{path}: {text}")


def _is_later(now: Source, noted: Source) -> bool:
    return now != noted and now.modified >= noted.modified


def outdated_sources(lexicon: Lexicon) -> set[str]:
    """Those with examples that an earlier Signloom described, which cannot be compared until that is done again."""
    is_outdated = (lexicon.descriptors > 0) & (lexicon.descriptors < DESCRIPTOR)
    return {lexicon.texts[each] for each in np.unique(lexicon.rows["source"][is_outdated])}


def size_text(lexicon: Lexicon) -> str:
    entries = tr_count("{count} entry", "{count} entries", len(lexicon.entries))
    return entries + ", " + tr_count("{count} example", "{count} examples", len(lexicon.rows))

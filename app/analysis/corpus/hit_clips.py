"""A video clip for each hit of a search, in one folder, with a table that says which is which."""

from collections.abc import Generator, Sequence
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from app.analysis.corpus.files import short_name
from app.analysis.corpus.search import CSV_HEADER, Hit, Hits
from app.analysis.export.clips import CLIP_SUFFIXES, clip_stem, write_clip
from app.formats.clip_mark import is_clip
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import WriteError, atomic_write, check_writable, os_cause, write_error
from resources import system
from resources.messages import UserError, tr, tr_count
from trackers.progress import Progress, as_part

TABLE = "clips.csv"


class Cutting(NamedTuple):
    summary: str
    problems: list[str]


def write_hit_clips(
    hits: Hits, folder: Path | None, target: Path, margin_ms: int = 0, limit: int | None = None
) -> Generator[Progress, None, Cutting]:
    """Each comes from its participant's video. If it is stopped, the table lists the clips that were made."""
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(target, os_cause(error)) from error
    check_writable(target / TABLE)
    total, taken = len(hits) if limit is None else min(len(hits), limit), set[str]()
    rows: list[Sequence[object]] = []
    problems: dict[str, None] = {}
    try:
        for number, hit in enumerate(islice(hits, total)):
            yield Progress(number / total)
            if (video := hit.digest.video_showing(hit.participant)) is None:
                cause = tr("This document's video cannot be found.")
                problems[tr("{file}: {cause}", file=short_name(hit.digest.path, folder), cause=cause)] = None
                continue
            clip, start, end = _free_name(hit, target, taken), hit.entry.start + video[1], hit.entry.end + video[1]
            try:
                yield from as_part(
                    write_clip(video[0], start - margin_ms, end + margin_ms, clip), number / total, 1 / total
                )
            except WriteError:
                raise  # a full disk fails them all
            except UserError as error:
                problems[str(error)] = None
            else:
                rows.append((*hit.csv_row(folder), clip.name))
    finally:
        if rows:
            atomic_write(target / TABLE, render_csv([(*CSV_HEADER, "clip"), *rows]))
    return Cutting(
        tr_count("{count} clip in {folder}.", "{count} clips in {folder}.", len(rows), folder=target), list(problems)
    )


def _free_name(hit: Hit, target: Path, taken: set[str]) -> Path:
    """It may be that of a clip from an earlier run, and never that of another file."""
    stem = clip_stem(hit.digest.path, hit.entry.value, hit.entry.start)
    paths = (target / f"{stem}{f'-{number}' if number > 1 else ''}{CLIP_SUFFIXES[0]}" for number in count(1))
    path = next(
        each for each in paths if system.name_key(each.name) not in taken and (not each.exists() or is_clip(each))
    )
    taken.add(system.name_key(path.name))
    return path

"""A lexicon's examples as looping clips."""

from pathlib import PurePosixPath

from app.analysis.lexicon.consulting import Consultation
from app.analysis.lexicon.performances import Performance, video_of
from app.analysis.lexicon.suggesting import Match
from app.formats.lexicon.changes import Example
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import SEPARATOR
from app.ui.loops.clips import Clip
from app.ui.player.clock_text import clock_text
from resources.messages import tr

CONTEXT_MS = 120


def clip_of(lexicon: Lexicon, example: Example, caption: str, detail: str) -> Clip:
    left, top, width, height = example.box
    box, times = (left, top, width, height) if width else None, (example.start, example.end)
    start, end = (each + example.origin for each in times)
    return Clip(video_of(lexicon, example), start, end, box, CONTEXT_MS, caption, detail or " ")


def occurrence_clip(lexicon: Lexicon, number: int) -> Clip:
    """Named by where it is."""
    example = lexicon.example(number)
    signer = "" if example.signer.startswith(example.source) else example.signer
    detail = f"{clock_text(example.start)}  {signer}" if example.tier else tr("Dictionary video")
    return clip_of(lexicon, example, PurePosixPath(example.source).stem, detail)


def entry_clip(lexicon: Lexicon, match: Match, key: str = "") -> Clip:
    """Named by its gloss, after the key that takes it."""
    entry = lexicon.entries[match.entry]
    caption, detail = f"{key}  {entry.gloss}".strip(), SEPARATOR.join(entry.translations)
    if (number := lexicon.showpieces[match.entry] if match.example is None else match.example) < 0:
        return Clip(None, caption=caption, detail=detail or " ")
    return clip_of(lexicon, lexicon.example(number), caption, detail)


def own_clip(consultation: Consultation, performance: Performance, span: tuple[int, int]) -> Clip:
    """A stretch of the open document."""
    start, end = (each + performance.origin_ms for each in span)
    box = consultation.box(performance, span)
    return Clip(performance.video, start, end, box, CONTEXT_MS, tr("This sign"), clock_text(span[0]))

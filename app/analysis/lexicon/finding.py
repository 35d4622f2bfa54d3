"""Looks up the sign of a video, or the signs of a document's tier, whose values are not read."""

from collections.abc import Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from app.analysis.conventions.preparing import prepare_cast
from app.analysis.lexicon.comparing import Ranker, profile_from
from app.analysis.lexicon.motions import signs_of_video, tracked_signer
from app.analysis.lexicon.performances import performances_in, tiers_to_read
from app.analysis.lexicon.suggesting import COUNT, own_examples
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.formats.lexicon.changes import DOMINANT_HANDS, Description, Example
from app.formats.lexicon.lexicon import Lexicon, Numbers
from app.formats.project.project import Project
from trackers.likeness.signers import SignerProfile
from trackers.progress import Progress


class SignQuery(NamedTuple):
    sign: Example  # without a gloss
    productions: list[Description]  # none where no hand is seen
    leave_out: Numbers | None = None


def queries_in_video(lexicon: Lexicon, video: Path) -> Generator[Progress, None, list[SignQuery]]:
    signs = yield from signs_of_video(lexicon, video, "")
    return [SignQuery(signs[0][0]._replace(end=signs[-1][0].end), [description for _, description in signs])]


def queries_in_document(
    lexicon: Lexicon, path: Path, tiers: Sequence[str]
) -> Generator[Progress, None, list[SignQuery]]:
    """If the document is in the lexicon, no sign is matched with itself."""
    queries = []
    with Project.open(path, read_only=True) as project:
        prepare_cast(project)
        for each in performances_in(project, tiers_to_read(lexicon, project.document, path, tiers)):
            tracked = (yield from tracked_signer(project, each, may_track=True)) if each.marks else None
            for sign in each.examples(lexicon, [mark._replace(gloss="") for mark in each.marks]):
                described = tracked.described(sign) if tracked else None
                itself = own_examples(lexicon, project.path, sign.signer, (sign.start, sign.end))
                queries.append(SignQuery(sign, [described[1]] if described else [], itself))
    return sorted(queries, key=lambda query: (query.sign.start, query.sign.end))


def profiles_of(queries: Sequence[SignQuery]) -> dict[str, SignerProfile | None]:
    """By signer, from all their signs."""
    by_signer: dict[str, list[SignQuery]] = {}
    for query in queries:
        by_signer.setdefault(query.sign.signer, []).append(query)
    return {
        signer: profile_from((each for q in own for each in q.productions), DOMINANT_HANDS[own[0].sign.dominant])
        for signer, own in by_signer.items()
    }


def write_answers(
    ranker: Ranker, queries: Sequence[SignQuery], profiles: dict[str, SignerProfile | None], path: Path
) -> Generator[Progress, None, None]:
    rows: list[list[object]] = [["start_ms", "end_ms", *(f"gloss_{rank + 1}" for rank in range(COUNT))]]
    for number, (sign, productions, leave_out) in enumerate(queries):
        yield Progress(number / len(queries), path.name)
        matches = ranker.rank(productions, profiles[sign.signer], leave_out) if productions else []
        glosses = [ranker.lexicon.entries[match.entry].gloss for match in matches]
        rows.append([sign.start, sign.end, *glosses, *[""] * (COUNT - len(glosses))])
    atomic_write(path, render_csv(rows))

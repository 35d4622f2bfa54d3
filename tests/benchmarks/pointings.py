"""Pointings in real signing: `python -m tests.benchmarks.pointings [PART...] --tracks DIR`."""

import argparse
import csv
import tempfile
from collections import Counter
from pathlib import Path

from app.analysis.run.analysis import Inputs
from app.analysis.signers.signer import Signer
from app.analysis.signs.analyses import MODEL_KEY
from app.analysis.signs.learning import AnnotatedTracks, learn_from
from app.analysis.space.analyses import SIGNS_KNOWN, STEP, propose
from app.analysis.space.known_signs import Sign, SignsKnown
from app.analysis.space.learning import PointingExamples
from tests.benchmarks.signs_data import SETS, kept_tracks, load
from tests.shared import DATA, score
from trackers.progress import outcome_of
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Marks

AIMS = dict.fromkeys(("él", "ella", "ellos", "ese", "eso", "esos", "este", "ahí", "aquí"), "locus")
AIMS |= {"yo": "self", "tú": "addressee", "tu": "addressee", "ustedes": "addressee"}
DICTIONARY_POINTINGS = {"moi", "eux", "nous"}
"""Model-labelled, from the entries' names and frames."""
FOLDS = 3


def proposed(tracks, model=None, signs=()):
    known = SignsKnown([Sign(*span) for span in signs])
    return propose(Inputs(None, tracks, Signer(), {MODEL_KEY: model, SIGNS_KNOWN: known}))


def learnt_from(clips):
    def annotated(clip):
        examples = [(Sign(*span), gloss in AIMS) for span, gloss in zip(clip.signs, clip.glosses, strict=True)]
        return AnnotatedTracks(clip.tracks, None, Marks(clip.signs, [], []), PointingExamples(examples))

    return outcome_of(learn_from(list(map(annotated, clips)), None, SignSettings())).model


def report(title, name, clips, models):
    for edges in ("proposed", "annotated"):
        aims = Counter()
        with tempfile.TemporaryDirectory() as folder:
            for clip, model in zip(clips, models, strict=True):
                events = proposed(clip.tracks, model, clip.signs if edges == "annotated" else ())
                lines = ["start_ms,end_ms,kind", *(f"{each.start_ms},{each.end_ms},{each.kind}" for each in events)]
                Path(folder, f"{clip.name}.csv").write_text("\n".join(lines))
                glosses = dict(zip(clip.signs, clip.glosses, strict=True))
                for each in events:
                    if each.kind == "pointing" and (aim := AIMS.get(glosses.get((each.start_ms, each.end_ms)))):
                        aims[aim == each.details[STEP].get("aim", "locus")] += 1
            verdict = score("pointings", SETS / f"{name}.csv", folder)
        print(f"{name}, {title}, {edges} edges: {verdict}", f"aim right {aims[True]}/{aims.total()}" if aims else "")


def continuous(arguments):
    clips = load("lsp-learn", arguments.tracks)
    report("built in", "lsp-learn", clips, [None] * len(clips))
    by_fold = [learnt_from([clip for n, clip in enumerate(clips) if n % FOLDS != fold]) for fold in range(FOLDS)]
    report("cross-validated", "lsp-learn", clips, [by_fold[n % FOLDS] for n in range(len(clips))])


def check(arguments):
    clips, model = load("lsp-check", arguments.tracks), learnt_from(load("lsp-learn", arguments.tracks))
    report("built in", "lsp-check", clips, [None] * len(clips))
    report("learnt", "lsp-check", clips, [model] * len(clips))


def tokens(arguments):
    """Another signer, one sign a clip."""
    with (SETS / "lsp-tokens.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["signer"] == "b"]
    for title, model in (("built in", None), ("learnt", learnt_from(load("lsp-learn", arguments.tracks)))):
        counts = Counter()
        for row in rows:
            tracks = kept_tracks(SETS / "lsp-tokens" / f"{row['clip']}.mp4", arguments.tracks / "lsp-tokens")
            events = proposed(tracks, model, [(0, int(tracks.time_ms[-1]) + 33)])
            counts[row["gloss"].strip() in AIMS, any(each.kind == "pointing" for each in events)] += 1
        print(
            f"signer b, {title}: {(counts[True, True] + counts[False, False]) / len(rows):.3f} of {len(rows)} classed "
            f"rightly; {counts[True, True]} pointings found, {counts[True, False]} missed, {counts[False, True]} false"
        )


def dictionary(arguments):
    videos = sorted((DATA / "lexicon" / "lsf-dictionary").iterdir())
    kinds = {
        video.stem: {each.kind for each in proposed(kept_tracks(video, arguments.tracks / "lsf-dictionary"))}
        for video in videos
    }
    others = {name: found for name, found in kinds.items() if name not in DICTIONARY_POINTINGS}
    print("pointings:", {name: sorted(kinds[name]) for name in sorted(DICTIONARY_POINTINGS)})
    for wanted in ({"pointing"}, {"placement", "locus_reuse"}, {"pointing", "placement", "locus_reuse"}):
        wrong = [name for name, found in others.items() if found & wanted]
        print(f"{' or '.join(sorted(wanted))}: {len(wrong)} of {len(others)} other signs: {', '.join(wrong)}")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (continuous, check, tokens, dictionary)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--tracks", type=Path, required=True, help="the folder in which tracks are kept between runs")
    options = parser.parse_args()
    for chosen in options.parts if DATA.is_dir() else ():
        parts[chosen](options)

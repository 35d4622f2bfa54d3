"""Gloss suggestions on the reference sets, through `signloom lexicon add` and `find`, beside a blind peer.

    python -m tests.benchmarks.glosses [--tracks FOLDER] [--only PART...]

The first run tracks 1,000 videos, which takes about a quarter of an hour; their tracks are then kept in FOLDER.
"""

import argparse
import csv
import tempfile
from collections import Counter
from functools import cache
from pathlib import Path
from unittest.mock import patch

from app.cli.main import main as signloom
from tests.benchmarks.signs_data import SETS, kept_tracks
from tests.shared import DATA, score
from trackers.progress import Progress

TIER = ("--tier", "Gloss")
DESIGN_RUN = 20  # every other run of this many clips of signer b was looked at while the method was designed


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return [row | {"gloss": row["gloss"].strip()} for row in csv.DictReader(file)]


class Trials:
    def __init__(self, folder):
        self.folder = folder
        self.lexicon = cache(self._lexicon)

    def _lexicon(self, source, *options):
        path = self.folder / f"{source.name}.signlex"
        signloom(["lexicon", "add", str(path), str(source), *options])
        return path

    def find(self, lexicon, inputs, *options):
        out = tempfile.mkdtemp(dir=self.folder)
        signloom(["lexicon", "find", str(lexicon), *map(str, inputs), *options, "--out", out])
        return out

    def report(self, label, truth, answers, examples):
        """Of the signs whose gloss is among the examples."""
        counts = Counter(examples)
        known, commonest = [row for row in truth if row["gloss"] in counts], dict(counts.most_common(5))
        with (path := self.folder / "truth.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(known[0]))
            writer.writeheader()
            writer.writerows(known)
        found, blind = score("glosses", path, answers), sum(row["gloss"] in commonest for row in known) / len(known)
        print(f"{label:36} {found['signs']:4} signs: first {found['first']:.3f}, top five {found['top_5']:.3f}", end="")
        print(f" (five commonest {blind:.3f})", flush=True)


def glosses_of(name):
    return [row["gloss"] for row in rows_of(SETS / f"{name}.csv")]


def same_signer(trials, name="lsp"):
    answers = trials.find(trials.lexicon(SETS / f"{name}-learn", *TIER), [SETS / f"{name}-check"], *TIER)
    trials.report(f"{name}-check", rows_of(SETS / f"{name}-check.csv"), answers, glosses_of(f"{name}-learn"))


def without_handshapes(trials):
    same_signer(trials, "asl")


def other_signer(trials):
    lexicon, examples = trials.lexicon(SETS / "lsp-learn", *TIER), glosses_of("lsp-learn")
    tokens = [row for row in rows_of(SETS / "lsp-tokens.csv") if row["signer"] == "b"]
    known = [row for row in tokens if row["gloss"] in examples]
    for label, given in (("those in the lexicon", known), ("all", tokens)):
        answers = trials.find(lexicon, [SETS / "lsp-tokens" / f"{row['clip']}.mp4" for row in given])
        trials.report(f"signer b, given {label}", known, answers, examples)
        for half, name in enumerate(("seen in design", "held apart")):
            part = [row for row in known if int(row["clip"][1:]) // DESIGN_RUN % 2 == half]
            trials.report(f"  {name}", part, answers, examples)


def dictionary(trials):
    videos, queries = DATA / "lexicon" / "lsf-dictionary", DATA / "lexicon" / "lsf-queries"
    answers = trials.find(trials.lexicon(videos), [queries])
    trials.report(
        "lsf-queries", rows_of(queries.with_suffix(".csv")), answers, [v.stem for v in sorted(videos.iterdir())]
    )


PARTS = {part.__name__: part for part in (same_signer, without_handshapes, other_signer, dictionary)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tracks", type=Path, default=Path(tempfile.gettempdir(), "signloom-benchmark-tracks"))
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()

    def tracks(video, *_, **__):
        yield Progress(0.0)
        return kept_tracks(video, arguments.tracks)

    with tempfile.TemporaryDirectory() as folder, patch("app.analysis.lexicon.motions.cached_tracks", tracks):
        trials = Trials(Path(folder))
        for name in arguments.only:
            PARTS[name](trials)


if __name__ == "__main__":
    main()

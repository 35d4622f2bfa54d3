"""What reviewing costs: keys a sign on the reference sets, and the time of a key on an hour of signing.

    python -m tests.benchmarks.review [--tracks FOLDER] [--sets learn] [--only keys speed]

It replays the review as `signloom evaluate` does, on tracks that are kept in FOLDER.
"""

import argparse
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from app.analysis.evaluation.replay import Finished, Replay, analysed
from app.analysis.review import keys, reviewing
from app.analysis.signers.signer import Signer
from app.analysis.signs.learning import AnnotatedTracks, learn_from
from tests.benchmarks.signs_data import judge, load
from tests.trackers.segmentation.signing import finish, improviser
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Marks
from trackers.tracks import join

MINUTE_MS = 60_000


def cost(title, clips, model, learns):
    replay = Replay(model, learns)
    results = [finish(replay.review(Finished(clip.name, "1", clip.tracks, 0, None, clip.signs))) for clip in clips]
    signs, presses = sum(len(each.signs) for each in results), Counter(key for each in results for key in each.keys)
    by_hand = sum(each.keys_by_hand for each in results)
    print(
        f"{title:<42} {presses.total() / signs:.2f} keys a sign, {by_hand / signs:.1f}"
        f" by hand; {signs} signs in {len(clips)} documents, {sum(len(each.unreachable) for each in results)} left out,"
        f" {sum(each.left_pending for each in results)} proposals left, {replay.models_adopted} models adopted"
    )
    print("   ", ", ".join(f"{key} {count}" for key, count in presses.most_common()), flush=True)
    return {clip.name: each.signs for clip, each in zip(clips, results, strict=True)}


def count_keys(folder, sets):
    for corpus in ("lsp", "asl"):
        taught, clips = load(f"{corpus}-learn", folder), load(f"{corpus}-{sets}", folder)
        if sets == "learn":
            taught, clips = taught[::2], clips[1::2]
        annotated = [AnnotatedTracks(clip.tracks, None, Marks(clip.signs)) for clip in taught]
        model = finish(learn_from(annotated, None, SignSettings())).model
        for title, start, learns in (
            ("built-in model, no learning", None, False),
            ("built-in model", None, True),
            (f"model of {corpus}-learn", model, True),
        ):
            accepted = cost(f"{corpus}-{sets}, {title}", clips, start, learns)
            if sets == "check":
                print("    accepted signs, by the reference scorer:", judge(f"{corpus}-check", accepted))


def time_keys():
    minute = improviser(60, 1).tracks
    minute = minute.cut(0, int(np.searchsorted(minute.time_ms, MINUTE_MS)))
    for minutes in (1, 60):
        pieces = [
            replace(minute, time_ms=minute.time_ms + number * MINUTE_MS, first_frame=number * len(minute))
            for number in range(minutes)
        ]
        cursor = analysed(Finished("", "1", join(pieces), 0, None, ()), Signer(), None)
        began = time.process_time()
        reviewing.start(cursor)
        print(
            f"{minutes} min, {cursor.left_to_review()} signs: starts in {1000 * (time.process_time() - began):.0f} ms"
        )
        spent = {key: [] for key in (keys.EDGE_KEYS["end_likely_later"], keys.ACCEPT, keys.REJECT)}
        for _ in range(20):
            for key, times in spent.items():
                began = time.process_time()
                key.run(cursor)
                cursor.row_counts()
                times.append(1000 * (time.process_time() - began))
        print("   ", ", ".join(f"{key.name} {np.percentile(times, 95):.1f} ms" for key, times in spent.items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tracks", type=Path, default=Path(tempfile.gettempdir(), "signloom-benchmark-tracks"))
    parser.add_argument(
        "--sets", choices=("check", "learn"), default="check", help="with learn, half teaches and half is reviewed"
    )
    parser.add_argument("--only", nargs="+", choices=("keys", "speed"), default=("keys", "speed"))
    arguments = parser.parse_args()
    if "keys" in arguments.only:
        count_keys(arguments.tracks, arguments.sets)
    if "speed" in arguments.only:
        time_keys()


if __name__ == "__main__":
    main()

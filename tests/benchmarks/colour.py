"""The colour tracker: the paper's measures on the synthetic signer, hits on the reference clips, and speed.

python -m tests.benchmarks.colour [synthetic] [clips] [speed] [skin]
"""

import csv
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

from tests.shared import DATA, score
from trackers.hands.colour import track_colour
from trackers.hands.colour.shot import ColourMethod
from trackers.hands.settings import TrackSettings
from trackers.synthetic import SyntheticSigner, random_script
from trackers.tracks import PARTS, SCALE, join
from trackers.video.reader import VideoReader

LABELS = DATA / "video" / "positions.csv"


def link_measures(found, truth, tolerance):
    """For each part: precision, the two sensitivities and the global one, over links between consecutive frames.

    A link is good when both its ends are on the part. Otherwise the true link is missed: for another part (1), or
    for the background (2). A link from one part to another matches no true link, and counts against precision.
    """
    distances = np.nan_to_num(np.linalg.norm(found[:, :, None] - truth[:, None], axis=-1), nan=np.inf)
    measures = {}
    for part, name in enumerate(PARTS):
        near = distances[:, part] <= tolerance
        target = np.where(near[:, part], part, np.where(near.any(axis=1), distances[:, part].argmin(axis=1), -1))
        ends = np.stack([target[:-1], target[1:]])[:, np.isfinite(truth[:-1, part, 0] + truth[1:, part, 0])]
        on_parts = (ends >= 0).all(axis=0)
        good = (ends == part).all(axis=0).sum()
        false = (on_parts & (ends[0] != ends[1])).sum()
        confused, dropped = on_parts.sum() - good, (~on_parts).sum()
        measures[name] = [good / max(good + bad, 1) for bad in (false, confused, dropped, confused + dropped)]
    return measures


def synthetic(folder):
    signer = SyntheticSigner(random_script(120, seed=0), frame_count=3000)
    video = signer.write_video(folder / "synthetic.mp4")
    print("3,000 synthetic frames, within a quarter of the shoulder width: precision, sensitivities 1 and 2, global")
    methods = {
        "plain filters alone": ColourMethod(annealed=False, linked=False),
        "annealed filters alone": ColourMethod(linked=False),
        "plain, linked": ColourMethod(annealed=False),
        "annealed, linked (default)": ColourMethod(),
    }
    for label, method in methods.items():
        tracks = join(list(track_colour(video, TrackSettings(), method=method)))
        measures = link_measures(tracks.position, signer.tracks.position, signer.tracks.channels[SCALE][0] / 4)
        cells = (f"{part} " + " ".join(f"{value:.3f}" for value in values) for part, values in measures.items())
        print(f"  {label:27}", " | ".join(cells), flush=True)


def score_clips(folder, settings):
    """The reference scorer's report, and the number of labelled hands in each clip."""
    with LABELS.open() as file:
        labels = list(csv.DictReader(file))
    hands = {f"{row['clip']}:{row['frame']}:{row['part']}" for row in labels if row["x"] and row["part"] != "head"}
    for clip in {row["clip"] for row in labels}:
        tracks = join(list(track_colour(next(LABELS.parent.glob(f"{clip}.*")), settings)))
        with (folder / f"{clip}.csv").open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["frame", *(f"{part}_{axis}" for part in PARTS for axis in "xy")])
            for frame, places in enumerate(tracks.position):
                writer.writerow([frame, *("" if np.isnan(value) else value for value in places.ravel())])
    return score("tracks", LABELS, folder), hands


def summary(report):
    return ", ".join(f"{group} {value:.3f}" for group, value in report.items() if isinstance(value, float))


def clips(folder):
    report, hands = score_clips(folder, TrackSettings())
    totals, misses = (Counter(key.split(":")[0] for key in keys) for keys in (hands, hands & set(report["wrong"])))
    print("Reference clips, no clicks:", summary(report))
    for clip, total in sorted(totals.items()):
        print(f"  {clip:18} hands {total - misses[clip]:2}/{total:2} = {1 - misses[clip] / total:.2f}")


def skin(folder):
    for model in ("histogram", "mixture", "gaussian", "rule"):
        print(f"Skin model {model:9}", summary(score_clips(folder, TrackSettings(skin_model=model))[0]), flush=True)


def timed(label, frame_count, results):
    wall, processor = time.perf_counter(), time.process_time()
    for _ in results:
        pass
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    print(
        f"  {label:15} {frame_count / wall:5.0f} frames/s, {1000 * processor / frame_count:.1f} ms of processor a frame"
    )


def speed(folder):
    large = SyntheticSigner(random_script(10), (1920, 1080), frame_count=250).write_video(
        folder / "synthetic-1080p.mp4"
    )
    next(track_colour(large, TrackSettings(), 0, 1))  # loads the compiled kernels
    for video in (*LABELS.parent.glob("lsf-dialogue-1.*"), large):
        with VideoReader(video) as reader:
            print(video.name, "{}x{}".format(*reader.size))
            timed("decoding to RGB", reader.frame_count, reader.frames())
            timed("tracking", reader.frame_count, track_colour(video, TrackSettings()))


if __name__ == "__main__":
    for name in sys.argv[1:] or ["synthetic", "clips", "speed"]:
        if name in ("clips", "skin") and not LABELS.exists():
            print(f"{name}: skipped, since the reference data in ../shared is absent")
            continue
        with tempfile.TemporaryDirectory() as scratch:
            {"synthetic": synthetic, "clips": clips, "speed": speed, "skin": skin}[name](Path(scratch))

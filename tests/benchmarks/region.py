"""The region tracker: through crossings, changes of size and dashes, and on the head of every real clip."""

import argparse
import csv
import time
from functools import partial

import cv2
import numpy as np

from tests.benchmarks.face_clips import video_of
from tests.shared import DATA
from tests.trackers.region import scenes
from trackers.progress import Progress
from trackers.region.boxes import UNSURE_BELOW, Column, Region
from trackers.region.region_pass import follow_region

SCENES = {
    "another head crosses in front": scenes.crossing,
    "its twin crosses in front": partial(scenes.crossing, other=scenes.FIRST),
    "its twin crosses behind": partial(scenes.crossing, other=scenes.FIRST, in_front=False),
    "doubles in size": scenes.zoom,
    "halves in size": partial(scenes.zoom, scales=(2, 1)),
    "dashes": scenes.dashes,
}


def camshift(frames, truth):
    """OpenCV's colour tracker, as the peer."""
    x, y, width, height = window = scenes.drawn_box(truth[0])
    ranges, colours = [0, 256] * 3, [cv2.cvtColor(frame, cv2.COLOR_RGB2YCrCb) for frame in frames]
    histogram = cv2.calcHist([colours[0][y : y + height, x : x + width]], [0, 1, 2], None, [8, 32, 32], ranges)
    histogram = cv2.Mat(255 * histogram / histogram.max(), wrap_channels=False)
    rows = []
    for picture in colours:
        likeness = cv2.calcBackProject([picture], [0, 1, 2], histogram, ranges, 1)
        x, y, width, height = window = cv2.CamShift(likeness, window, (3, 10, 1))[1]
        rows.append((x + width / 2, y + height / 2, width, height, 1))
    return np.array(rows)


def drawn_scenes(seeds):
    print("scene                            kept  overlap  final size | CamShift kept")
    for name, scene in SCENES.items():
        figures = []
        for seed in range(seeds):
            frames, truth = scene(seed)
            rows, peer = scenes.follow(frames, truth, seed), camshift(frames, truth)
            kept = [np.hypot(*(each[-5:, :2] - truth[-5:, :2]).T).max() < truth[-1, 2] / 3 for each in (rows, peer)]
            figures.append((*kept, scenes.overlap(rows, truth).mean(), rows[-1, Column.WIDTH] / truth[-1, 2]))
        kept, peer_kept, overlap, size = np.array(figures).T
        own = f"{kept.sum():.0f}/{seeds} {overlap.mean():8.2f} {np.nanmean(size):11.2f}"
        print(f"{name:32} {own} | {peer_kept.sum():.0f}/{seeds}")


def real_heads(seed):
    """The box is put on each clip's first labelled head, and that label is left out of the score."""
    labels = {}
    with (DATA / "video" / "positions.csv").open() as file:
        for row in csv.DictReader(file):
            if row["part"] == "head" and row["x"]:
                labels.setdefault(row["clip"], []).append([float(row[key]) for key in ("frame", "x", "y", "tolerance")])
    print("clip               within tolerance  error/tolerance  unsure frames")
    hits, frame_count, began = [], 0, time.process_time()
    for name, clip_labels in labels.items():
        (frame, x, y, tolerance), *others = sorted(clip_labels)
        box = scenes.drawn_box(np.array([x, y, 1.6 * tolerance, 2 * tolerance]))
        chunks = follow_region(video_of(name), Region(name, {int(frame): box}), seed=seed)
        rows = np.concatenate([chunk for chunk in chunks if not isinstance(chunk, Progress)])
        truth = np.array(others)
        errors = np.hypot(*(rows[truth[:, 0].astype(int), :2] - truth[:, 1:3]).T) / truth[:, 3]
        unsure = np.mean(rows[:, Column.SURE] < UNSURE_BELOW)
        print(f"{name:18} {(errors <= 1).sum():10}/{len(errors):<5} {np.nanmean(errors):16.2f} {unsure:14.1%}")
        hits += (errors <= 1).tolist()
        frame_count += len(rows)
    speed = frame_count / (time.process_time() - began)
    print(f"all: {sum(hits)}/{len(hits)}; {speed:.0f} frames a second of processor time, decoding included")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    drawn_scenes(arguments.seeds)
    if DATA.is_dir():
        real_heads(arguments.seeds)


if __name__ == "__main__":
    main()

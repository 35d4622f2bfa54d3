"""Who is signing: `python -m tests.benchmarks.people [CASE...] [--faults DIR] [--sheets DIR]`.

Each case is a composition of reference clips, tracked with no region and no click. A frame is right when the tracked
head is within 12 % of a tile's height of the signer's, which comes from tracking her clip alone. `--faults` is the
folder where ../shared/faults/videos.sh wrote its videos. `--sheets` writes frames with the tracks drawn on them.
"""

import argparse
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from tests.benchmarks.holistic import CACHE
from tests.shared import DATA
from trackers.hands.review import unsure_stretches
from trackers.hands.settings import TrackSettings
from trackers.hands.tracking import track
from trackers.people.survey import survey_of
from trackers.synthetic import write_frames
from trackers.tracks import HEAD, State, join
from trackers.video.reader import VideoReader

FRAMES = 100
NEAR = 0.12  # of a tile's height


class Tile(NamedTuple):
    clip: str
    box: object  # from a frame's number to the x, y, width and height of the whole clip there
    signs: bool = True  # otherwise one frame is held


def at(*box):
    return lambda frame: box


def swapping(frame, before, after):
    return lambda number: before if number < frame else after


def entering(frame):
    return max(480, 1000 - max(frame / 25 - 0.2, 0) * 900) - 134, 0, 788, 576


ONE, TWO = "lsf-dialogue-1.mp4", "lsf-dialogue-2.mp4"
HALVES = (0, 0, 525, 384), (525, 0, 525, 384)
FAULTS = {
    "late-signer": [Tile(TWO, entering)],
    "inset": [Tile(TWO, at(1560, 810, 328, 240))],
    "tiles-swap": [Tile(ONE, swapping(50, *HALVES)), Tile(TWO, swapping(50, *HALVES[::-1]))],
    "side-by-side": [Tile(ONE, at(0, 0, 788, 576)), Tile(TWO, at(788, 0, 788, 576))],
}
NEWS, ORANGE, SLEEVES, LSFB = "lsf-news.mp4", "orange-wall-2.mp4", "short-sleeves.mp4", "lsfb-1.mp4"
SMALL = "lsf-small-figure.mp4"
SQUARES = (0, 0, 400, 400), (400, 0, 400, 400)
COMPOSED = {
    "other-late": (
        (1100, 450),
        [
            Tile(ORANGE, at(-80, 0, 675, 450), False),
            Tile(NEWS, lambda f: (max(620, 1100 - 14 * max(f - 22, 0)), 0, 450, 450)),
        ],
    ),
    "other-inset": ((1280, 720), [Tile(NEWS, at(400, 0, 720, 720), False), Tile(LSFB, at(30, 30, 250, 200))]),
    "other-swap": ((800, 400), [Tile(NEWS, swapping(37, *SQUARES)), Tile(SLEEVES, swapping(37, *SQUARES[::-1]))]),
    "other-cut": (
        (1280, 720),
        [
            Tile(SMALL, swapping(55, (-200, 0, 1280, 720), (800, 400, 480, 270)), False),
            Tile(ORANGE, swapping(55, (860, 420, 405, 270), (0, 100, 780, 520))),
        ],
    ),
}


def compose(path, size, tiles):
    readers = [VideoReader(DATA / "video" / tile.clip) for tile in tiles]

    def picture(frame):
        canvas = np.full((size[1], size[0], 3), 90, np.uint8)
        for tile, reader in zip(tiles, readers, strict=True):
            x, y, width, height = tile.box(frame)
            source = cv2.resize(reader.read(frame if tile.signs else 20), (width, height), interpolation=cv2.INTER_AREA)
            shift = np.float32([[1, 0, x], [0, 1, y]])
            cv2.warpAffine(source, shift, size, canvas, cv2.INTER_NEAREST, cv2.BORDER_TRANSPARENT)
        return canvas

    return write_frames(path, map(picture, range(FRAMES)))


def tracked(video):
    return join(list(track(video, TrackSettings(), 0, FRAMES)))


@cache
def heads_alone(clip):
    """In fractions of the clip's picture."""
    stored = CACHE / f"heads-{clip}.npy"
    if not stored.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        tracks = tracked(DATA / "video" / clip)
        np.save(stored, tracks.position[:, HEAD] / tracks.size)
    return np.load(stored)


def judge(tracks, tile):
    """The share of right frames among those that show the signer's head, and the frames on somebody else."""
    boxes = np.array([tile.box(frame) for frame in range(FRAMES)], float)
    truth = boxes[:, :2] + heads_alone(tile.clip) * boxes[:, 2:]
    is_in_view = ((truth >= 0) & (truth < tracks.size)).all(axis=1)
    error = np.linalg.norm(tracks.position[:, HEAD] - truth, axis=1) / boxes[:, 3]
    return float((error[is_in_view] < NEAR).mean()), int((error > 3 * NEAR).sum())


def write_sheet(path, video, tracks):
    pictures = []
    with VideoReader(video) as reader:
        for frame in np.linspace(0, FRAMES - 1, 12).astype(int).tolist():
            picture = reader.read(frame)[..., ::-1].copy()
            for place, colour in zip(tracks.position[frame], ((0, 255, 255), (0, 0, 255), (255, 0, 0)), strict=True):
                if np.isfinite(place).all():
                    cv2.circle(picture, place.astype(int).tolist(), reader.size[0] // 60, colour, reader.size[0] // 300)
            pictures.append(
                cv2.resize(picture, (480, 480 * reader.size[1] // reader.size[0]), interpolation=cv2.INTER_AREA)
            )
    cv2.imwrite(str(path), np.vstack([np.hstack(pictures[start : start + 4]) for start in (0, 4, 8)]))


def report(name, video, tiles, sheets):
    began = time.process_time()
    survey = survey_of(video)
    surveyed = time.process_time() - began
    tracks = tracked(video)
    right, elsewhere = max(judge(tracks, tile) for tile in tiles if tile.signs)
    shares = ", ".join(f"{person.signing_moments / len(survey.moments):.0%}" for person in survey.company)
    print(
        f"{name:14} right person {right:.2f}, on another {elsewhere} frames,"
        f" hands seen {(tracks.state[:, 1:] == State.SEEN).mean():.2f},"
        f" unsure {[s[:2] for s in unsure_stretches(tracks)]};"
        f" {len(survey.signers)} of {len(survey.company)} sign ({shares});"
        f" survey {surveyed:.1f} s of processor time",
        flush=True,
    )
    if sheets:
        write_sheet(sheets / f"{name}.png", video, tracks)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--faults", type=Path, metavar="DIR")
    parser.add_argument("--sheets", type=Path, metavar="DIR")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in options.cases or [*(FAULTS if options.faults else ()), *COMPOSED]:
            if name in FAULTS:
                report(name, options.faults / f"{name}.mp4", FAULTS[name], options.sheets)
            else:
                size, tiles = COMPOSED[name]
                report(name, compose(Path(folder) / f"{name}.mp4", size, tiles), tiles, options.sheets)


if __name__ == "__main__":
    main()

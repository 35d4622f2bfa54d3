"""Non-manual proposals on the labelled clips, by the reference scorer, and the processor time of their measures."""

import argparse
import csv
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from app.analysis.nonmanual import ANALYSES
from app.analysis.run.analysis import Inputs
from app.analysis.signers.signer import Signer
from tests.benchmarks.face_clips import LABELLED, Clip, video_of
from tests.shared import DATA, score
from trackers.hands.settings import TrackSettings
from trackers.hands.tracking import track
from trackers.tracks import Tracks, join

ROUTES = (("nonmanual",), ("nonmanual", "face"), ("face",))


def with_channels(tracks, chunks):
    chunks = list(chunks)
    added = {key: np.concatenate([chunk[key] for chunk in chunks]) for key in chunks[0]}
    return replace(tracks, channels=tracks.channels | added)


def clocks():
    return np.array([time.process_time(), time.perf_counter()])


def measured(name, tracks):
    """The tracks with the channels of every route, and the seconds of processor and wall time of each analysis."""
    spent = {}
    for analysis in ANALYSES[:2]:
        started = clocks()
        tracks = with_channels(tracks, analysis.measure(Inputs(video_of(name), tracks, Signer(), {}), 0))
        spent[analysis.name] = clocks() - started
    return tracks, spent


def from_clicks(name, tracks):
    """The tracks with the face tracker's channels, measured with no network."""
    options = {"clicks": Clip.load(name, 100).clicks().to_json(), "networks": False}
    return with_channels(tracks, ANALYSES[1].measure(Inputs(video_of(name), tracks, Signer(), options), 0))


def scores(clips, route):
    with tempfile.TemporaryDirectory() as folder:
        for name, tracks in clips.items():
            inputs = Inputs(None, tracks, Signer(analyses=route), {})
            events = [event for analysis in ANALYSES if analysis.name in route for event in analysis.propose(inputs)]
            with (Path(folder) / f"{name}.csv").open("w", newline="") as file:
                rows = [(event.kind, event.start_ms, event.end_ms) for event in events]
                csv.writer(file).writerows([("kind", "start_ms", "end_ms"), *rows])
        return score("events", DATA / "video" / "events.csv", folder)


def report(clips, routes=ROUTES, note=""):
    for route in routes:
        for kind, figures in scores(clips, route).items():
            print(f"{'+'.join(route) + note:15} {kind:15}", *(f"{name} {value}" for name, value in figures.items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=("fused", "colour"), default="fused")
    parser.add_argument("--tracks", type=Path, help="a folder of CLIP.npz to use instead of tracking the hands")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    clips, costs = {}, []
    for name in LABELLED:
        if arguments.tracks:
            tracks = Tracks.from_arrays(dict(np.load(arguments.tracks / f"{name}.npz")))
        else:
            tracks = join(list(track(video_of(name), TrackSettings(arguments.method))))
        clips[name], spent = measured(name, tracks)
        costs.append(spent)
    report(clips)
    report({name: from_clicks(name, tracks) for name, tracks in clips.items()}, [("face",)], ", clicks")
    frames = sum(len(tracks) for tracks in clips.values())
    for name in costs[0]:
        cpu, wall = 1000 * sum(spent[name] for spent in costs) / frames
        print(f"{name}: {cpu:.1f} ms of CPU and {wall:.1f} ms of wall time a frame, decoding and set-up included")


if __name__ == "__main__":
    main()

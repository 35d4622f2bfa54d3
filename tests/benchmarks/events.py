"""Non-manual proposals on the labelled clips, by the reference scorer, and the processor time of the face tracker."""

import argparse
import csv
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from app.analysis.nonmanual import ANALYSES
from app.analysis.run.analysis import Inputs
from app.analysis.signers.signer import Signer
from tests.benchmarks.face_clips import LABELLED, Clip, video_of
from tests.shared import DATA, score
from tests.trackers.face.scene import channels_of
from trackers.face.channels import GAZE
from trackers.hands.settings import TrackSettings
from trackers.hands.tracking import track
from trackers.tracks import join

ROUTES = (("nonmanual",), ("nonmanual", "face"), ("face",))


def with_channels(tracks, channels):
    return replace(tracks, channels=tracks.channels | channels)


def tracked(name, settings):
    """The tracks with the default analysis's channels, read from the tracker's own frames as in `analyse`."""
    measure, video = ANALYSES[0].while_tracking(settings), video_of(name)
    chunks = track(video, settings, measures=[measure])
    tracks = join([with_channels(chunk, measure.channels(chunk)) for chunk in chunks])
    return tracks if GAZE in tracks.channels else with_channels(tracks, channels_of(measure, video, tracks))


def with_face_tracker(name, tracks, **options):
    measure = ANALYSES[1].after_tracking(Inputs(video_of(name), tracks, Signer(options={"face": options})))
    return with_channels(tracks, channels_of(measure, video_of(name), tracks))


def from_clicks(name, tracks):
    return with_face_tracker(name, tracks, clicks=Clip.load(name, 100).clicks().to_json(), networks=False)


def scores(clips, route):
    with tempfile.TemporaryDirectory() as folder:
        for name, tracks in clips.items():
            inputs = Inputs(None, tracks, Signer(analyses=route))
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
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    clips = {name: tracked(name, TrackSettings(arguments.method, seed=arguments.seed)) for name in LABELLED}
    began = time.process_time()
    guided = {name: with_face_tracker(name, tracks) for name, tracks in clips.items()}
    cost = 1000 * (time.process_time() - began) / sum(map(len, clips.values()))
    report(guided)
    report({name: from_clicks(name, tracks) for name, tracks in clips.items()}, [("face",)], ", clicks")
    print(f"The face tracker adds {cost:.1f} ms of CPU a frame, decoding and set-up included")


if __name__ == "__main__":
    main()

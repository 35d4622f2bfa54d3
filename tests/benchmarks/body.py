"""The upper-body tracker: its error on rendered signers, its speed, and its distance from the body network."""

import argparse
import time
from contextlib import closing
from dataclasses import replace

import cv2
import numpy as np

from tests.benchmarks.face_clips import video_of
from tests.shared import DATA
from tests.trackers.body.rendered import clicks_on, joint_errors
from trackers.body.body_pass import measure_body
from trackers.body.skeleton import ELBOWS, SHOULDERS, SKELETON, WRISTS, network_skeleton, shoulder_width
from trackers.body.tracker import BodySettings
from trackers.hands.settings import Click, TrackSettings
from trackers.hands.tracking import track
from trackers.progress import Progress
from trackers.synthetic import Look, SyntheticSigner, random_script
from trackers.tracks import State, join

SIZE = (360, 288)
LOOKS = (
    Look(),
    Look(skin=(120, 78, 56), shirt=(170, 170, 176), wall=(60, 130, 80)),
    Look(shirt=(36, 34, 40), wall=(170, 160, 200), bare_forearms=True),
)
VARIANTS = {
    "full": BodySettings(),
    "no annealing, 3 x particles": BodySettings(particles=450, layers=1),
    "no annealing": BodySettings(layers=1),
    "no non-collision": BodySettings(non_collision=False),
    "no propagation": BodySettings(propagation=False),
    "neither": BodySettings(layers=1, propagation=False),
}
PAIRS = (SHOULDERS, ELBOWS, WRISTS)


def by_pair(errors):
    return " ".join(f"{np.nanmean(errors[:, pair]):8.1f}" for pair in PAIRS) + f" {np.nanmean(errors[:, 2:]):8.1f}"


def rendered(frame_count):
    signers = [
        SyntheticSigner(random_script(frame_count / 25 + 2, seed), SIZE, look=look, frame_count=frame_count)
        for seed, look in enumerate(LOOKS, 11)
    ]
    films = [(list(signer.frames()), signer.tracks) for signer in signers]
    joint_errors(films[0][0][:3], films[0][1])  # compiles the kernels
    print("rendered, clicks only: pixels  shoulder    elbow    wrist     mean  frames/s  by signer")
    for name, settings in VARIANTS.items():
        began = time.process_time()
        errors = [joint_errors(frames, tracks, settings) for frames, tracks in films]
        speed = len(films) * frame_count / (time.process_time() - began)
        each = " ".join(f"{error[:, 2:].mean():.1f}" for error in errors)
        print(f"{name:30} {by_pair(np.vstack(errors))} {speed:9.0f}  {each}", flush=True)


def tracked(video, settings, frame_count):
    with closing(track(video, settings, 0, frame_count)) as chunks:
        return join(list(chunks))


def distances(name, frame_count):
    """From the network's joints, in hundredths of the shoulders' width, for each way of running the tracker."""
    video = video_of(name)
    fused = tracked(video, TrackSettings(), frame_count)
    joints = network_skeleton(fused)
    in_view = ((joints > 0) & (joints < np.array(fused.size))).all(axis=2)
    frame = int(in_view.sum(axis=1).argmax())
    pose = clicks_on(np.clip(network_skeleton(fused, 0.0), 0, fused.size), frame)
    colour = tracked(video, TrackSettings("colour", points=(Click(frame, "head", *pose.joints[0]),)), frame_count)
    nothing = replace(colour, state=np.full_like(colour.state, State.LOST))
    runs = {
        "clicks only": measure_body(video, nothing, clicks=[pose], networks=False),
        "clicks and colour tracks": measure_body(video, colour, clicks=[pose], networks=False),
        "guided by the networks": measure_body(video, fused),
    }
    width, found = np.nanmedian(shoulder_width(joints, fused.pixel_aspect)), {}
    for way, chunks in runs.items():
        skeleton = np.concatenate([chunk[SKELETON] for chunk in chunks if not isinstance(chunk, Progress)])
        apart = 100 * np.linalg.norm((skeleton - joints) * (fused.pixel_aspect, 1), axis=2) / width
        found[way] = np.delete(apart, frame, axis=0)
    return found


def real(frame_count):
    names = sorted(path.stem for path in (DATA / "video").iterdir() if path.suffix in (".mp4", ".webm", ".mkv"))
    results = {name: distances(name, frame_count) for name in names}
    print("real: % of shoulder width      shoulder    elbow    wrist     mean   median")
    for way in results[names[0]]:
        errors = np.vstack([found[way] for found in results.values()])
        print(f"{way:30} {by_pair(errors)} {np.nanmedian(errors[:, 2:]):8.1f}")
    for name, found in results.items():
        print(f"  {name:18}", *(f"{np.nanmean(errors[:, 2:]):5.1f}" for errors in found.values()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=150, help="of each rendered signer; 0 skips them")
    parser.add_argument("--real-frames", type=int, default=40, help="of each real clip; 0 skips them")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    if arguments.frames:
        rendered(arguments.frames)
    if arguments.real_frames and DATA.is_dir():
        real(arguments.real_frames)


if __name__ == "__main__":
    main()

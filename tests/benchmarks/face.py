"""The face tracker beside the face network alone, on real clips across which a drawn hand passes.

Drift is the mean distance of the inner face points from where the same method puts them without the hand, over the
frames where it is drawn, in hundredths of the span of the eyes. Error is their distance from the network's points
without the hand, which favours the network. Models are learnt from the video that they track, hand included.
"""

import argparse
import time
from collections import defaultdict

import cv2
import numpy as np

from tests.benchmarks.face_clips import LABELLED, OTHERS, Clip, along, network_faces, video_of
from tests.trackers.face.occluder import draw_hand
from tests.trackers.face.scene import channels_of
from trackers.face.appearance_pass import FaceSettings, build_model, face_measure, follow_face
from trackers.face.channels import APPEARANCE_PARTICLES, FacePart
from trackers.face.mesh import MeshFollower
from trackers.face.shape import EYE_SPAN_CM, INNER

PERIOD, FIRST, LENGTH = 36, 14, 14
TARGETS_CM = ((0, 1), (0, 6), (-3.5, 0), (3, 4))  # the eyes, the mouth, the right eye, the left cheek
RECOVERED = 3.0  # drift
METHODS = {
    "learnt, guided": ("learnt", True),
    "on-line, guided": ("online", True),
    "learnt, clicks": ("learnt", False),
    "on-line, clicks": ("online", False),
}


def occlude(clip):
    """The frames with a hand of the signer's own colour that slides in, stays, and slides out; and where it is."""
    frames, drawn = list(clip.frames), np.zeros(len(clip.frames), bool)
    for number, first in enumerate(range(FIRST, len(frames) - LENGTH - 6, PERIOD)):
        target = np.array(TARGETS_CM[(number + len(clip.name)) % len(TARGETS_CM)], float)
        side = np.array([(-1) ** number, 0.7])
        for row in range(first, first + LENGTH):
            if (face := clip.faces[row]) is None:
                continue
            away = max(abs(row - first - (LENGTH - 1) / 2) - 3, 0) * 2.2
            centre = face.placement.place(np.append(target + away * side, 0))[:2] / (clip.tracks.pixel_aspect, 1)
            cheeks = face.mesh[[50, 280, 205, 425], :2].astype(int)
            skin = clip.frames[row][cheeks[:, 1], cheeks[:, 0]].mean(axis=0)
            frames[row] = draw_hand(frames[row], centre, face.placement.scale, -0.7 * side[0], skin)
            drawn[row] = True
    return frames, drawn


def points_of(faces):
    """Where the network finds nothing, the last face stands."""
    last = next(face for face in faces if face)
    return np.array([(last := face or last).points[:, :2] for face in faces])


def track(clip, frames, faces, settings):
    follower = MeshFollower() if settings.use_networks else None
    model = build_model(frames.__getitem__, clip.tracks, follower, settings)
    step = follow_face(clip.tracks, model)
    guesses = [(face.points[:, :2], face.log_odds) if face and follower else None for face in faces]
    return [step(row, frame, guesses[row]) for row, frame in enumerate(frames)]


def compare(clip, results):
    frames, drawn = occlude(clip)
    hidden_faces = network_faces(frames, clip.tracks)
    guides = [[face for *_, face in MeshFollower().through(along(each, clip.tracks))] for each in (clip.frames, frames)]
    reference = points_of(clip.faces)
    span = EYE_SPAN_CM * np.median([face.placement.scale for face in clip.faces if face])

    def apart(first, second):
        return 100 * np.linalg.norm(first - second, axis=2)[:, INNER].mean(axis=1) / span

    def record(method, clean, hidden):
        drift = apart(hidden, clean)
        results[method]["drift"].append(drift[drawn].mean())
        results[method]["error"].append(apart(hidden, reference)[drawn].mean())
        results[method]["clean"].append(apart(clean, reference).mean())
        for end in np.flatnonzero(drawn[:-1] & ~drawn[1:]) + 1:
            results[method]["recovery"].append(int(np.argmax(np.append(drift[end:] < RECOVERED, True))))
            if results[method]["recovery"][-1] > 5:
                results[method]["late"].append(clip.name)

    record("network alone", reference, points_of(hidden_faces))
    for method, (texture, guided) in METHODS.items():
        settings = FaceSettings(texture, clip.clicks(~drawn), guided)
        clean, hidden = track(clip, clip.frames, guides[0], settings), track(clip, frames, guides[1], settings)
        record(method, *(np.array([fit.points for fit in fits]) for fits in (clean, hidden)))
        for key, fits in (("clear", clean), ("hand", [fit for fit, hand in zip(hidden, drawn, strict=True) if hand])):
            results[method][f"particles {key}"].append(np.mean([fit.particles for fit in fits]))
            results[method][f"flagged {key}"].append(
                np.mean([fit.lost or fit.cover[FacePart.FACE] > 0 for fit in fits])
            )


def speed():
    clip = Clip.load("lsf-dialogue-1", None)
    for method, (texture, guided) in METHODS.items():
        settings = FaceSettings(texture, clip.clicks(), guided)
        began = time.perf_counter()
        measure = face_measure(video_of(clip.name), clip.tracks, settings)
        wall, cpu = time.perf_counter(), time.process_time()
        count = len(channels_of(measure, video_of(clip.name), clip.tracks)[APPEARANCE_PARTICLES])
        rate, cost = count / (time.perf_counter() - wall), 1000 * (time.process_time() - cpu) / count
        print(
            f"{method:16} {rate:4.0f} frames/s, {cost:.1f} ms of CPU a frame, decoding and networks included;", end=" "
        )
        print(f"{wall - began:.1f} s once to build the model")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=110)
    parser.add_argument("--clips", nargs="+", default=LABELLED + OTHERS)
    parser.add_argument("--no-speed", action="store_true")
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    results = defaultdict(lambda: defaultdict(list))
    for name in arguments.clips:
        compare(Clip.load(name, arguments.frames), results)
    print("method           drift error  no hand | recovery: worst, within 5 | clear/hand: particles, flagged")
    for method, figures in results.items():
        mean = {key: np.mean(values) for key, values in figures.items() if key != "late"}
        recovery = np.array(figures["recovery"])
        line = f"{method:16} {mean['drift']:5.1f} {mean['error']:5.1f} {mean['clean']:8.1f} |"
        line += f" {recovery.max():3} frames, {(recovery <= 5).sum()}/{len(recovery)}"
        if "flagged hand" in mean:
            line += f" | {mean['particles clear']:.0f}/{mean['particles hand']:.0f}"
            line += f", {mean['flagged clear']:.2f}/{mean['flagged hand']:.2f}"
        print(line, "| drift by clip", " ".join(f"{drift:.1f}" for drift in figures["drift"]))
        if late := figures["late"]:
            print(" " * 16, "slow to recover on", ", ".join(sorted(set(late))))
    if not arguments.no_speed:
        speed()


if __name__ == "__main__":
    main()

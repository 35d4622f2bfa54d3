"""The head tracker on rendered people with known pose, and beside the face network on real clips.

Rendered runs start from three clicks in the first camera and use no network. Errors are means over every frame: of the
head's centre, 8 cm behind the eyes; and the angle of the whole rotation between estimate and truth. On real clips each
angle is compared with the one from the network's landmarks, once the median difference is taken out.
"""

import argparse
import time
from collections import defaultdict

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from tests.benchmarks.face_clips import LABELLED, OTHERS, Clip
from tests.shared import DATA
from tests.trackers.head.renderer import CAMERAS, CENTRE, Person, lively_moments
from trackers.face.geometry import angles_of, fit_clicks
from trackers.face.mesh import MeshFollower
from trackers.head.fitting import fit_head
from trackers.head.pose_pass import find_start, follow_head, refine_texture
from trackers.head.tracker import LOST_BELOW, HeadTracker
from trackers.head.views import PIVOT, CameraView, calibrated_views, pose_matrices, transform

FILTERS = {"SIR 500": ("sir", 1), "annealed 2 x 250": ("annealed", 2), "annealed 5 x 100": ("annealed", 5)}
FILTERS["two-pass 2 x 250"] = ("two-pass", 2)
RUNS = [(3, name) for name in FILTERS] + [(cameras, "two-pass 2 x 250") for cameras in (1, 2, 4)]


def pose_errors(pose, size, moment):
    """Centimetres, degrees, and the rotation matrix from truth to estimate."""
    first, matrix = CAMERAS[0], pose_matrices(pose)
    true_centre = 100 * first.to_camera(moment.in_world(CENTRE) / 100)
    eyes = transform(matrix, PIVOT * (1 - size))
    difference = Rotation.from_matrix((first.rotation @ moment.turn).T @ matrix[:3, :3])
    return np.linalg.norm(eyes + matrix[:3, :3] @ CENTRE - true_centre), difference


def rendered(people, frame_count):
    results = defaultdict(list)
    for seed in range(people):
        person, moments = Person(seed), lively_moments(seed, frame_count)
        frames = [person.render(moment, CAMERAS) for moment in moments]
        placement, rest = fit_clicks(np.array(person.clicks(moments[0], CAMERAS[0])))
        heads = {}
        for count, name in RUNS:
            if count not in heads:
                views = calibrated_views(CAMERAS[:count], [1.0] * count, 100.0)
                heads[count] = fit_head(views, frames[0][:count], placement, rest)
                refine_texture([pictures[:count] for pictures in frames].__getitem__, heads[count], range(1, 5))
            tracker = HeadTracker(heads[count], FILTERS[name][0], seed, FILTERS[name][1])
            at_first = pose_errors(heads[count].pose, heads[count].size, moments[0])[1]
            for pictures, moment in zip(frames, moments, strict=True):
                started = time.process_time()
                tracker.step(pictures[:count])
                spent = 1000 * (time.process_time() - started)
                distance, turn = pose_errors(tracker.pose, heads[count].size, moment)
                angles = np.degrees([turn.magnitude(), (turn * at_first.inv()).magnitude()])
                results[count, name].append((distance, *angles, spent))
    print("cameras filter              cm  degrees  from first frame  ms of CPU a frame | worst person")
    for (count, name), rows in results.items():
        distance, angle, relative, spent = np.mean(rows, axis=0)
        worst = np.reshape(rows, (people, -1, 4)).mean(axis=1).max(axis=0)
        line = f"{count:7} {name:17} {distance:5.2f} {angle:7.2f} {relative:17.2f} {spent:18.1f}"
        print(f"{line} | {worst[0]:.2f} cm, {worst[1]:.2f} degrees")


def agreement(clip, guided):
    """Mean absolute difference in yaw, pitch and roll, the correlation of each, and the share of frames held."""
    follower, pictures = MeshFollower() if guided else None, [[frame] for frame in clip.frames]
    start = find_start(clip.frames.__getitem__, clip.tracks, follower, None if guided else clip.clicks())
    view = CameraView.uncalibrated(clip.tracks.size, clip.tracks.pixel_aspect, start.placement.place(PIVOT))
    head = fit_head([view], pictures[start.frame], start.placement, start.rest)
    refine_texture(pictures.__getitem__, head, range(start.frame + 1, min(start.frame + 5, len(pictures))))
    tracker = HeadTracker(head)
    pairs = [
        (tracker.pose[3:], angles_of(clip.faces[row].placement.turn))
        for row in follow_head(enumerate(pictures), clip.tracks, start, head, tracker, follower)
        if clip.faces[row] and tracker.match > LOST_BELOW
    ]
    ours, theirs = np.array(pairs).transpose(1, 2, 0)
    difference = ours - theirs - np.median(ours - theirs, axis=1, keepdims=True)
    correlations = [np.corrcoef(pair)[0, 1] for pair in zip(ours, theirs, strict=True)]
    return [*np.abs(difference).mean(axis=1), *correlations, len(pairs) / len(pictures)]


def real(names, frame_count):
    results = defaultdict(list)
    for name in names:
        clip = Clip.load(name, frame_count)
        for label, guided in (("from clicks", False), ("network start", True)):
            results[label].append(agreement(clip, guided))
    for label, rows in results.items():
        mean = np.mean(rows, axis=0)
        print(f"real, {label}: yaw, pitch, roll differ by {mean[:3].round(1)} degrees,", end=" ")
        print(f"correlate at {mean[3:6].round(2)}; {mean[6]:.0%} of frames held;", end=" ")
        print("by clip", np.mean(np.array(rows)[:, :3], axis=1).round(1))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=4)
    parser.add_argument("--frames", type=int, default=50)
    parser.add_argument("--clips", nargs="*", default=LABELLED + OTHERS)
    parser.add_argument("--clip-frames", type=int, default=150)
    arguments = parser.parse_args()
    cv2.setNumThreads(1)
    if arguments.people:
        rendered(arguments.people, arguments.frames)
    if DATA.is_dir():
        real(arguments.clips, arguments.clip_frames)


if __name__ == "__main__":
    main()

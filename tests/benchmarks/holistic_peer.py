"""MediaPipe Holistic as a linguist would run it: `python holistic_peer.py FOLDER VIDEO...`, in its own environment.

Writes FOLDER/NAME.csv in the form of `signloom track`. A hand that its hand model loses is taken from its body model.
"""

import csv
import sys
from pathlib import Path

import cv2
import mediapipe
import numpy as np


def middle(landmarks, joints=None):
    if landmarks is None:
        return None
    points = np.array([(point.x, point.y) for point in landmarks.landmark])
    return points[joints or slice(None)].mean(axis=0)


def cells(result, size):
    places = [middle(result.pose_landmarks, [0, 0, 7, 8])]
    for hand, arm_end in ((result.right_hand_landmarks, [18, 20]), (result.left_hand_landmarks, [17, 19])):
        place = middle(hand) if hand else middle(result.pose_landmarks, arm_end)
        places.append(place if hand or (place is not None and ((place >= 0) & (place <= 1)).all()) else None)
    return [cell for place in places for cell in (("", "") if place is None else (place * size).round(1))]


def track(video, folder):
    capture = cv2.VideoCapture(str(video))
    with mediapipe.solutions.holistic.Holistic() as holistic, open(folder / f"{video.stem}.csv", "w") as file:
        table = csv.writer(file)
        table.writerow(["frame", "head_x", "head_y", "right_x", "right_y", "left_x", "left_y"])
        frame = 0
        while (picture := capture.read()[1]) is not None:
            result = holistic.process(cv2.cvtColor(picture, cv2.COLOR_BGR2RGB))
            table.writerow([frame, *cells(result, picture.shape[1::-1])])
            frame += 1


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    for name in sys.argv[2:]:
        track(Path(name), Path(sys.argv[1]))

"""Real clips for the face and head benchmarks, with a head track that knows of no hands."""

import csv
from dataclasses import dataclass

import numpy as np

from tests.shared import DATA
from trackers.face.clicks import FaceClicks
from trackers.face.mesh import MeshFollower
from trackers.face.shape import anchors
from trackers.face.training import resting_face
from trackers.measuring import SignerFrame
from trackers.tracks import HEAD, Tracks
from trackers.video.reader import VideoReader

LABELLED = ("lsf-dialogue-1", "lsf-dialogue-2", "lsf-news", "second-person")
OTHERS = ("lsfb-1", "orange-wall-2", "portrait-kitchen", "short-sleeves")


def video_of(name):
    return next((DATA / "video").glob(f"{name}.*"))


@dataclass
class Clip:
    name: str
    frames: list
    tracks: Tracks
    faces: list  # the network's, None where it finds none

    @classmethod
    def load(cls, name, frame_count):
        with (DATA / "video" / "positions.csv").open() as file:
            labels = [row for row in csv.DictReader(file) if (row["clip"], row["part"]) == (name, "head")]
        labels = np.array(sorted([float(row[key]) for key in ("frame", "x", "y")] for row in labels))
        with VideoReader(video_of(name)) as reader:
            frames = list(reader.frames(0, frame_count))
            position = np.full((len(frames), 3, 2), np.nan)
            for axis in range(2):
                position[:, HEAD, axis] = np.interp(np.arange(len(frames)), labels[:, 0], labels[:, 1 + axis])
            tracks = Tracks.from_positions(
                reader.times_ms[: len(frames)], position, size=reader.size, pixel_aspect=reader.pixel_aspect
            )
        return cls(name, frames, tracks, network_faces(frames, tracks))

    def clicks(self, allowed=None):
        """Stand-ins for the expert's: the network's eyes and mouth on the calmest frame, to the nearest pixel."""
        rows = [row for row, face in enumerate(self.faces) if face and (allowed is None or allowed[row])]
        row = rows[resting_face([self.faces[row] for row in rows])[1]]
        places = np.rint(anchors(self.faces[row].points[:, :2]) / (self.tracks.pixel_aspect, 1))
        return FaceClicks(row, *map(tuple, places.tolist()))


def network_faces(frames, tracks):
    return list(map(MeshFollower(), along(frames, tracks)))


def along(frames, tracks):
    return [SignerFrame.along(tracks, row, frame) for row, frame in enumerate(frames)]

"""The maps that limbs are weighed on: edges, foreground, motion, skin, and the colours of this signer's arms."""

from enum import IntEnum

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.body.limbs import HAND_REACH, SPAN
from trackers.body.skeleton import ELBOWS, PALMS, SHOULDERS, WRISTS, Floats, Joint
from trackers.observation.edges import oriented_edges
from trackers.observation.motion import Background, motion_energy
from trackers.observation.skin import BIN_COUNT, Map, colour_bins, colour_density, explicit_rule
from trackers.video.reader import Frame

Mask = NDArray[np.bool_]

_LEARN_EVERY = 5  # frames between two looks at the background
_HUE_SPREAD = 9.0  # levels of Cr and Cb
_SHADES = np.array([0.7, 0.85, 1.0, 1.0, 1.15])


class Cue(IntEnum):
    EDGE_COSINE = 0
    EDGE_SINE = 1
    FOREGROUND = 2  # from -1 to 1
    MOTION = 3
    SKIN = 4
    HAND = 5  # skin that the face, the neck and bare upper arms do not account for
    UPPER_ARM = 6  # the likeness of the colour to that part's
    NEAR_FOREARM = 7
    FAR_FOREARM = 8


class BodyCues:
    """Learns the signer's colours and the background from one picture whose joints are known."""

    def __init__(self, picture: Frame, joints: Floats) -> None:
        self._shape = picture.shape[:2]
        self._previous, self._frames_seen = picture, 0
        bins, scenery = colour_bins(picture), ~self._body(joints, 0.2)
        self._background = Background(picture, scenery)
        shoulders, elbows, wrists = joints[SHOULDERS], joints[ELBOWS], joints[WRISTS]

        arms = self._strokes(elbows, joints[PALMS], 0.24) | self._strokes(shoulders, elbows, 0.2)
        skin = self._learn_skin(picture, joints, colour_density(bins[~(arms | self._face_and_neck(joints, 0.33))]))

        behind, everything = colour_density(bins[scenery]), colour_density(bins)
        signer = colour_density(bins[self._body(joints, -0.04)])
        foreground = np.maximum((signer - behind) / (signer + behind + 1 / BIN_COUNT), 2 * skin - 1)
        covered = self._strokes(joints[PALMS], joints[PALMS], 0.15)
        parts = [
            self._strokes(near + start * (far - near), near + stop * (far - near), 0.05) & ~covered
            for near, far, start, stop in (
                (shoulders, elbows, 0.2, 0.9),
                (elbows, wrists, 0, 0.5),
                (elbows, wrists, 0.5, 0.9),
            )
        ]
        likeness = [_share(colour_density(bins[part]), everything) for part in parts]
        self._is_sleeveless, _, self.has_bare_forearms = (skin[bins[part]].sum() > 0.3 * part.sum() for part in parts)
        if self.has_bare_forearms:
            # A sleeve that is pushed up comes and goes around the elbow, and the chest has its colour too.
            likeness[1:] = np.maximum(0.6 * likeness[1], skin), np.maximum(likeness[2], skin)
        zero = np.zeros(BIN_COUNT)
        self._table = np.stack([zero, zero, foreground, zero, skin, skin, *likeness], axis=1).astype(np.float32)

    def read(self, picture: Frame, joints: Floats) -> Map:
        """(height, width, Cue) for the next picture. `joints` are those of the one before."""
        cues = self._table.take(colour_bins(picture), axis=0)
        cues[..., :2] = oriented_edges(picture)
        motion = cues[..., Cue.MOTION] = motion_energy(picture, self._previous, 0.04 * SPAN)
        by_colour, difference = cues[..., Cue.FOREGROUND].copy(), self._background.difference(picture)
        cues[..., Cue.FOREGROUND] = np.clip(by_colour + 0.8 * difference, -1, 1)
        explained = self._face_and_neck(joints, 0.25)
        if self._is_sleeveless:
            explained |= self._strokes(joints[SHOULDERS], (joints[SHOULDERS] + 2 * joints[ELBOWS]) / 3, 0.15)
            cues[..., Cue.FAR_FOREARM] *= ~explained
        cues[..., Cue.HAND] *= 1 - np.maximum(explained * (0.8 - 0.5 * motion), -difference)
        self._previous, self._frames_seen = picture, self._frames_seen + 1
        if self._frames_seen % _LEARN_EVERY == 0:
            self._background.learn(picture, ~self._body(joints, 0.15) & (by_colour < 0) & (motion < 0.3))
        return cues

    def _learn_skin(self, picture: Frame, joints: Floats, not_skin: Map) -> Map:
        """From the face, and from what has the face's hue around the hands, whose places are less sure."""
        face = picture[self._strokes(joints[[Joint.HEAD]], joints[[Joint.HEAD]] + (0, 0.08 * SPAN), 0.13)]
        hands = picture[self._strokes(joints[WRISTS], joints[PALMS], 0.1)]
        if not len(face):
            return explicit_rule()
        samples = np.vstack([face, hands])[None]
        chroma = cv2.cvtColor(samples, cv2.COLOR_RGB2YCrCb)[0, :, 1:].astype(np.float32)
        likeness = np.exp(-((chroma - np.median(chroma[: len(face)], axis=0)) ** 2).sum(axis=1) / (2 * _HUE_SPREAD**2))
        # Hands turn in the light and shade each other, so each sample also stands for a darker and a lighter one.
        shades = np.clip(samples * _SHADES[:, None, None], 0, 255).astype(np.uint8)
        return _share(colour_density(colour_bins(shades), np.tile(likeness, (len(_SHADES), 1))), not_skin, 0.7)

    def _strokes(self, starts: Floats, stops: Floats, radius: float) -> Mask:
        mask = np.zeros(self._shape, np.uint8)
        for start, stop in np.rint(np.stack([starts, stops], axis=1)).astype(int).tolist():
            cv2.line(mask, start, stop, 1, max(round(2 * radius * SPAN), 1))
        return mask.view(np.bool_)

    def _face_and_neck(self, joints: Floats, radius: float) -> Mask:
        return self._strokes(joints[[Joint.HEAD]] - (0, 0.1 * SPAN), joints[[Joint.NECK]] - (0, 0.1 * SPAN), radius)

    def _body(self, joints: Floats, margin: float) -> Mask:
        """The silhouette down to the bottom of the picture, grown by a margin."""
        chest = joints[[Joint.NECK]] + (0, 0.35 * SPAN)
        starts, stops = joints[SHOULDERS[:1] + SHOULDERS + ELBOWS], joints[SHOULDERS[1:] + ELBOWS + PALMS]
        trunk = self._strokes(chest, chest + np.array([0, 4 if margin > 0 else 0.6]) * SPAN, 0.4 + margin)
        return trunk | self._face_and_neck(joints, 0.21 + margin) | self._strokes(starts, stops, 0.1 + margin)


def with_hands(picture: Frame, skeleton: Floats, seen: Floats) -> Floats:
    """The ten joints. A hand that was not `seen` is put on the skin nearest to the line of its forearm."""
    joints = np.vstack([skeleton, seen])
    bins = colour_bins(picture)
    face = cv2.circle(np.zeros(bins.shape, np.uint8), np.rint(skeleton[Joint.HEAD]).astype(int).tolist(), 9, 1, -1)
    skin = cv2.blur(_share(colour_density(bins[face > 0]), colour_density(bins))[bins], (9, 9))
    turns = np.linspace(-1.6, 1.6, 17)
    for elbow, wrist, palm in zip(skeleton[ELBOWS], skeleton[WRISTS], PALMS, strict=True):
        if not np.isfinite(joints[palm]).all():
            angles = np.arctan2(*(wrist - elbow)[::-1]) + turns
            places = wrist + HAND_REACH * SPAN * np.stack([np.cos(angles), np.sin(angles)], axis=1)
            columns, rows = np.clip(np.rint(places), 0, np.array(skin.shape[::-1]) - 1).astype(int).T
            joints[palm] = places[np.argmax(skin[rows, columns] - 0.1 * turns**2)]
    return joints


def _share(density: Map, rival: Map, rarity: float = 2.0) -> Map:
    return np.asarray(density / (density + rarity * (rival + 1.5 / BIN_COUNT)), np.float32)

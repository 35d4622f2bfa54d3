"""Nine annealed particle filters that exchange messages in every layer."""

from dataclasses import dataclass

import numpy as np

from trackers.body.cues import BodyCues, Cue, with_hands
from trackers.body.limbs import HAND_REACH, LIMBS, SPAN, LimbKind, LimbModel, LimbObservation
from trackers.body.probes import fit_probes
from trackers.body.propagation import BONES, COLLISIONS, propagate
from trackers.body.skeleton import PALMS, SKELETON_JOINTS, Floats, Joint, shoulder_width
from trackers.filtering import Annealing, ParticleFilter, stratified_indices
from trackers.observation.skin import Map
from trackers.observation.view import View
from trackers.video.reader import Frame

_ENDS = np.array([limb.ends for limb in LIMBS])
_LIMBS_AT_JOINT = np.bincount(_ENDS.ravel())[:, None]
_HANDS = [index for index, limb in enumerate(LIMBS) if limb.kind == LimbKind.HAND]
_NO_GUIDE = np.full((len(Joint), 2), np.nan)
_MOMENTUM = 0.5
_FIRST_EXPONENT = 0.35
_SHRINK = 0.55


@dataclass(frozen=True)
class BodySettings:
    particles: int = 150  # for each limb
    layers: int = 3  # 1 turns annealing off
    propagation: bool = True
    non_collision: bool = True
    seed: int = 0


class BodyTracker:
    """Follows a body from one picture on which its joints are known, forwards or backwards."""

    def __init__(
        self,
        frame: Frame,
        skeleton: Floats,
        pixel_aspect: float = 1.0,
        settings: BodySettings | None = None,
        guide: Floats = _NO_GUIDE,
    ) -> None:
        """`skeleton` is (8, 2) and `guide` (10, 2), in the frame's pixels."""
        settings = self._settings = settings or BodySettings()
        view = self._view = _view_around(skeleton, (frame.shape[1], frame.shape[0]), pixel_aspect)
        picture = view.cut(frame)
        self._joints = with_hands(picture, view.from_video(skeleton), view.from_video(guide[PALMS]))
        self._velocity = np.zeros_like(self._joints)
        self._cues = BodyCues(picture, self._joints)
        probes = fit_probes(self._cues.read(picture, self._joints), self._joints)
        is_bare = self._cues.has_bare_forearms
        self._models = [LimbModel(limb, self._joints, own, is_bare) for limb, own in zip(LIMBS, probes, strict=True)]
        self._rng = np.random.default_rng(settings.seed)
        self._filters = [ParticleFilter(model, settings.particles, self._rng, None, 1.1) for model in self._models]
        exponents = np.geomspace(1, _FIRST_EXPONENT, settings.layers)[::-1]
        self._annealing = Annealing(settings.layers, shrink=_SHRINK, exponents=tuple(exponents))
        self._links = (*COLLISIONS, *BONES) if settings.non_collision else BONES

    def step(self, frame: Frame, guide: Floats = _NO_GUIDE, gap: float = 1.0) -> Floats:
        """The (8, 2) joints on the next frame, which comes `gap` twenty-fifths of a second away."""
        observation = LimbObservation(
            self._cues.read(self._view.cut(frame), self._joints), self._view.from_video(guide)
        )
        for model, cloud in zip(self._models, self._filters, strict=True):
            model.expect(self._joints, _MOMENTUM * gap * self._velocity, gap)
            cloud.predict()
        self._suggest_hands(observation.cues)
        self._suggest_guide(observation.guide)
        # The engine would run a filter's layers on its own; here all nine go through each layer together.
        for layer, exponent in enumerate(self._annealing.exponents):
            if layer:
                for cloud in self._filters:
                    cloud.resample()
                    cloud.particles = cloud.model.diffuse(cloud.particles, self._annealing.shrink**layer, self._rng)
            if self._settings.propagation:
                self._suggest_from_neighbours()
            self._weigh(observation, exponent)
        joints = np.zeros_like(self._joints)
        np.add.at(joints, _ENDS, np.array([cloud.mean() for cloud in self._filters]).reshape(-1, 2, 2))
        joints /= _LIMBS_AT_JOINT
        self._velocity, self._joints = np.clip((joints - self._joints) / gap, -0.3 * SPAN, 0.3 * SPAN), joints
        return self._view.to_video(joints[:SKELETON_JOINTS])

    def _weigh(self, observation: LimbObservation, exponent: float) -> None:
        evidence = [exponent * cloud.model.weigh(cloud.particles, observation) for cloud in self._filters]
        if self._settings.propagation:
            messages = propagate([cloud.particles for cloud in self._filters], evidence, self._links)
            evidence = [own + received for own, received in zip(evidence, messages, strict=True)]
        for cloud, belief in zip(self._filters, evidence, strict=True):
            cloud.reweigh(belief)

    def _some(self, share: float) -> np.ndarray:
        return self._rng.integers(self._settings.particles, size=max(round(share * self._settings.particles), 1))

    def _suggest_hands(self, cues: Map) -> None:
        """Send some of each hand's particles to any skin in reach, so that a hand that was lost is found again."""
        skin = cues[::3, ::3, Cue.HAND] ** 2 * (0.3 + cues[::3, ::3, Cue.MOTION])
        rows, columns = np.nonzero(skin > 0.05)
        if not len(rows):
            return
        places = 3.0 * np.stack([columns, rows], axis=1)
        for hand in _HANDS:
            elbow, palm = self._joints[[LIMBS[hand - 1].ends[0], LIMBS[hand].ends[1]]]
            mass = skin[rows, columns] / (1 + ((places - palm) ** 2).sum(axis=1) / (0.6 * SPAN) ** 2)
            chosen = self._some(0.3)
            found = places[stratified_indices(mass / mass.sum(), self._rng.random(len(chosen)))]
            towards = found - elbow + self._rng.normal(0, 0.15 * SPAN, found.shape)
            wrists = found - HAND_REACH * SPAN * towards / np.linalg.norm(towards, axis=1, keepdims=True)
            self._filters[hand].particles[chosen] = np.hstack([wrists, found])

    def _suggest_guide(self, guide: Floats) -> None:
        for limb, cloud in zip(LIMBS, self._filters, strict=True):
            shown = guide[list(limb.ends)]
            if np.isfinite(shown[1]).all():
                chosen = self._some(0.25)
                ends = cloud.particles[chosen].reshape(-1, 2, 2)
                if limb.kind == LimbKind.HAND:
                    ends += shown[1] - ends[:, 1:]
                ends = np.where(np.isfinite(shown), shown, ends) + self._rng.normal(0, 0.02 * SPAN, ends.shape)
                cloud.particles[chosen] = ends.reshape(-1, 4)

    def _suggest_from_neighbours(self) -> None:
        """Messages can only favour particles that exist, so some are sampled at their neighbours' ends."""
        for hand in _HANDS:
            clavicles, upper_arms, forearms, hands = (cloud.particles for cloud in self._filters[hand - 3 : hand + 1])
            forearms[self._some(0.4), 2:] = hands[self._some(0.4), :2]
            chosen = self._some(0.15)
            # An elbow is tried anywhere that the arm can hang, by both of the limbs that meet there.
            elbows = upper_arms[chosen, :2] + self._rng.normal(
                (0, 0.6 * SPAN), (0.3 * SPAN, 0.2 * SPAN), (len(chosen), 2)
            )
            upper_arms[chosen, 2:] = forearms[chosen, :2] = elbows
            upper_arms[self._some(0.15), 2:] = forearms[self._some(0.15), :2]
            upper_arms[self._some(0.3), :2] = clavicles[self._some(0.3), 2:]


def _view_around(skeleton: Floats, size: tuple[int, int], pixel_aspect: float) -> View:
    """The signer's surroundings in square pixels, with shoulders SPAN wide."""
    span = float(shoulder_width(skeleton, pixel_aspect)) / np.array([pixel_aspect, 1])
    near, far = np.rint(skeleton[Joint.NECK] + np.array([[-2.4, -1.7], [2.4, 2.3]]) * span)
    corner = np.clip(near, 0, np.array(size) - 8)
    extent = np.clip(far, corner + 8, size) - corner
    return View(corner, extent, np.maximum(np.rint(extent * SPAN / span), 8), size)

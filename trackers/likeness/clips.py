"""Finds the sign in a dictionary's clip, which may hold rests, or the sign twice."""

from trackers.likeness.layout import Span
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import steps
from trackers.series import runs
from trackers.tracks import Tracks


def signs_in_clip(tracks: Tracks) -> list[Span]:
    """A span for each time that the sign is shown; the whole clip if it has no rest."""
    motion = motion_of(tracks, "right")
    if not motion.present.any():
        return []
    raised = runs(motion.raised.max(axis=1) > 0.5, steps(0.3))
    return [motion.span_ms(*run) for run in raised or [(0, len(motion))]]

"""A signer that the program draws, whose positions and sign times are known exactly."""

from trackers.synthetic.camera import SyntheticCamera
from trackers.synthetic.gestures import HandPath, Script, ScriptedGesture, move, place, point, rest, sign
from trackers.synthetic.painter import Look
from trackers.synthetic.scripts import demo_script, random_script
from trackers.synthetic.signer import SyntheticSigner, write_frames

__all__ = [
    "HandPath",
    "Look",
    "Script",
    "ScriptedGesture",
    "SyntheticCamera",
    "SyntheticSigner",
    "demo_script",
    "move",
    "place",
    "point",
    "random_script",
    "rest",
    "sign",
    "write_frames",
]

"""Google's face, body and hand networks, run through LiteRT.

Every wrapper takes a whole RGB picture and answers in that picture's pixels. An instance serves one thread at a time.
"""

from trackers.observation.networks.crop import Crop
from trackers.observation.networks.detectors import Detection, FaceDetector, PalmDetector, PoseDetector
from trackers.observation.networks.face import EyeResult, FaceLandmarks, FaceResult, IrisLandmarks
from trackers.observation.networks.hand import HandLandmarks, HandRecrop, HandResult
from trackers.observation.networks.pose import PoseLandmarks, PoseResult
from trackers.observation.networks.runtime import NetworksUnavailable

__all__ = [
    "Crop",
    "Detection",
    "EyeResult",
    "FaceDetector",
    "FaceLandmarks",
    "FaceResult",
    "HandLandmarks",
    "HandRecrop",
    "HandResult",
    "IrisLandmarks",
    "NetworksUnavailable",
    "PalmDetector",
    "PoseDetector",
    "PoseLandmarks",
    "PoseResult",
]

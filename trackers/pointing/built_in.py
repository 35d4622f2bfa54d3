"""The built-in judgement of a sign: soft conditions on its cues, with limits set by hand."""

import numpy as np

from trackers.depth.body import Floats
from trackers.pointing.cues import Cues

THRESHOLD = 0.45


def pointing_score(cues: Cues) -> Floats:
    """From 0 to 1 for each sign. Either the finger is plainly aimed, or all else fits a quick pointing."""

    def ramp(name: str, none: float, full: float, unknown: float = 0.5) -> Floats:
        return np.nan_to_num(np.clip((cues[name] - none) / (full - none), 0, 1), nan=unknown)

    def weighed(weight: float, condition: Floats) -> Floats:
        return 1 - weight + weight * condition

    alone, arrives = ramp("above_other", 0, 0.15, 1), ramp("recent_speed", 0.15, 0.45)
    raised, before_body = ramp("hand_y", -0.45, -0.35, 0), ramp("hand_x", 0.24, 0.17)
    aimed = np.maximum(ramp("aim_outwards", 0.6, 0.85, 0), ramp("aim_z", -0.4, -0.7, 0) * ramp("tip_y", 0.08, 0.02))
    plain = ramp("index_lead", 0.5, 0.9, 0) * aimed * weighed(0.7, alone) * weighed(0.7, arrives) * raised
    plain *= weighed(0.6, 1 - ramp("aim_y", 0.65, 0.8) * before_body)

    # On a hand of few pixels, the network often draws an index that faces the camera or the chest as curled.
    is_small = ramp("palm_pixels", 38, 28, 0)
    clear_index = ramp("index_lead", 0.2, 0.6, 0) * weighed(0.6, ramp("least_tip_to_face", 0.1, 0.18))
    index = is_small * weighed(0.5, ramp("index_lead", 0, 0.35)) + (1 - is_small) * clear_index
    quick = np.prod(
        [
            index,
            weighed(0.6, ramp("others_straight", 0.88, 0.68)),
            weighed(0.8, ramp("thumb_out", 0.85, 0.5)),
            weighed(0.6, alone),
            weighed(0.6, arrives),
            weighed(0.9, ramp("hand_y", -0.25, -0.1, 0)),
            weighed(0.7, ramp("most_hand_x", 0.03, 0.13)),  # it keeps to its own side
            weighed(0.5, ramp("duration_ms", 800, 300)),
            # Lexical signs made with the index touch the face, or hold it upright as numbers do.
            weighed(0.9, 1 - ramp("hand_y", 0.06, 0.14) * before_body),
            weighed(0.8, 1 - ramp("aim_y", 0.55, 0.85) * before_body),
        ],
        axis=0,
    )
    return np.maximum(plain, quick)

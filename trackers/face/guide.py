"""How far the face network's guess can be believed."""

from dataclasses import dataclass

from trackers.face.shape import Floats

_LEAST_USUAL_ODDS = 6.0
_DOUBTFUL, _SURE = 0.35, 0.75  # shares of the usual log odds
_RISE, _FALL = 0.2, 0.02  # of the usual log odds, a frame


@dataclass(frozen=True)
class Guide:
    points: Floats  # (points, 2) in square pixels
    trust: float = 0.0  # from 0, only a place to search from, to 1, better than a model that fits badly


class GuideRater:
    """The network still reports a face under a hand, but at lower odds than it usually gives this signer."""

    def __init__(self) -> None:
        self._usual_odds = _LEAST_USUAL_ODDS

    def __call__(self, points: Floats, odds: float) -> Guide:
        """From the network's points and its log odds of a face."""
        self._usual_odds += (_RISE if odds > self._usual_odds else _FALL) * (odds - self._usual_odds)
        share = odds / max(self._usual_odds, _LEAST_USUAL_ODDS)
        return Guide(points, min(max((share - _DOUBTFUL) / (_SURE - _DOUBTFUL), 0.0), 1.0))

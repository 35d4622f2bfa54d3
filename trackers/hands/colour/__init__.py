"""Head and hands from skin colour and motion alone, with no network."""

from trackers.hands.colour.preview import Guess, guess_signer, learn_skin, skin_probability
from trackers.hands.colour.tracker import track_colour

__all__ = ["Guess", "guess_signer", "learn_skin", "skin_probability", "track_colour"]

"""Head and hands from skin colour and motion alone, with no network."""

from trackers.hands.colour.preview import Guess, guess_signer, learn_skin
from trackers.hands.colour.tracker import track_colour

__all__ = ["Guess", "guess_signer", "learn_skin", "track_colour"]

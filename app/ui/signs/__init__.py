"""Sign proposals in the window: their settings, learning, the one-key sign and similar signs."""

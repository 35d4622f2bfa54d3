"""What turns the cues into scores: the built-in model, learnt ones, and their files."""

"""Learning a model from an expert's annotations."""

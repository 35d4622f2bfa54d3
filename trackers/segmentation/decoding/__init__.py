"""From scores to signs: the probability of every possible sign, then the best proposals."""

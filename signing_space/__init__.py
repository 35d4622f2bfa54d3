"""Loci, entities, their transcription over time, and the rules that construct them."""

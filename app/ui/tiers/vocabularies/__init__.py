"""Editing vocabularies, their .ecv files, and the keys of their entries."""

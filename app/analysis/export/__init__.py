"""Clips, stills and curves made from a recording."""

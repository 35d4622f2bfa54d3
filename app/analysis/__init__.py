"""Runs the trackers for a document and turns their events into proposals."""

"""Tracking of the head and both hands."""

"""Reviewing non-manual signals by the page."""

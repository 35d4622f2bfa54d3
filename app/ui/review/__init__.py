"""Reviewing proposals: the list, the inspector and the keys."""

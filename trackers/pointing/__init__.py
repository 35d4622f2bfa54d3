"""Judging whether a sign is a pointing, and at whom."""

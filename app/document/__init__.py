"""Tiers, annotations, proposals and reversible edits."""

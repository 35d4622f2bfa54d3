"""Proposing signs, suggesting their glosses, and learning from a team's documents."""

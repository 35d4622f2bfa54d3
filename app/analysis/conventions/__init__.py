"""Follows a team's conventions, written or guessed: whose video, which tier, which value."""

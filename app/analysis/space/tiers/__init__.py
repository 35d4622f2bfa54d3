"""The signing space as tiers of the .eaf: how it is spelt there, read back and written."""

"""The videos of a document or folder: how each is shown, and what is worth saying about it."""

"""The window that charts and counts the referents of a document or a corpus."""

"""The file of a corpus's conventions, described in docs/conventions.md."""

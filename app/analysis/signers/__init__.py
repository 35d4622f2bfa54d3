"""The people whom a document tracks."""

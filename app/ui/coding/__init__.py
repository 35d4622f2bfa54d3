"""The table for translating and coding: a row an utterance or a sign, a column a tier that depends on it."""

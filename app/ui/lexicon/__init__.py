"""The lexicon in the window: suggestions with their examples, the entries, and glossing many signs at once."""

"""A signer's tracks: where they come from, and how they are stored and exchanged."""

"""Pointing at the signer, running the analyses and correcting the tracks."""

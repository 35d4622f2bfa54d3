"""One signer's analysis from start to end: its plan, its stages, and the proposals that come of it."""

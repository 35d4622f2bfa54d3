"""The signing space of a document, and the proposals that build it."""

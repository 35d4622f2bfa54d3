"""Tracks as the segmenter reads them: at a fixed rate, in shoulder widths, the dominant hand first."""

"""From tracks to signs: `motion`, `cues`, `models` and `decoding` run in that order, joined by `segmenter`."""

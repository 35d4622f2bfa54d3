"""The corpus view, and the search, agreement and statistics windows."""

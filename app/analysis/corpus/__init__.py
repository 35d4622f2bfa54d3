"""Work across documents: the index, search, agreement and statistics."""

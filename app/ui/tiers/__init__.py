"""Adding, copying, ordering, hiding and merging tiers, and their vocabularies."""

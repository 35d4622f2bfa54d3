"""Adding, changing, ordering and hiding tiers, and their vocabularies."""

"""The partition: one staff a tier, with its ruler, overview and curves."""

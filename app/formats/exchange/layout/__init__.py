"""Cells into annotations: what each column holds is inferred or given, and what is not read is named."""

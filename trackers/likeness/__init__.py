"""How alike two signs are, whoever makes them. docs/likeness.md gives the method."""

"""Videos on one clock, with their overlays, sound and transport."""

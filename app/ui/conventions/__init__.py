"""The dialog in which a team sets its corpus's conventions."""

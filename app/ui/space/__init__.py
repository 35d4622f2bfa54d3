"""The signing space in the window: its 3D view, its inspector and its commands."""

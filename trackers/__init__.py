"""From pixels to tracks, and from tracks to events."""

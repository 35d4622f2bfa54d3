"""From tracks to signs and other events."""

"""Changing many documents at once, with a preview and one undo."""

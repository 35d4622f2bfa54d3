"""Import and export in the File menu."""

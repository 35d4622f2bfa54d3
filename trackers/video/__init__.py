"""Frame-exact video reading."""

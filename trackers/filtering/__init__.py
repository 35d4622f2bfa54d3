"""The particle-filter engine that every tracker runs on."""

"""Hands in three dimensions: from one camera with their uncertainty, or triangulated from several."""

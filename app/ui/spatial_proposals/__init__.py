"""Keeps the spatial proposals in step with the signs and their glosses."""

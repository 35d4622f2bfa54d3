"""Turns a state of the space into a scene, and draws it with OpenGL or as a vector picture."""

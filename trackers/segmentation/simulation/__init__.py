"""Simulated signing, and the training on it of the built-in model's network. The program itself never runs it."""

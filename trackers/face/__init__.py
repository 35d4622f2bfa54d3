"""The face: its points, what they say of eyes, brows and mouth, and what covers them."""

"""Paints staves and curves, for the window and for exported figures."""

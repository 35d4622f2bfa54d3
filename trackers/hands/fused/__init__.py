"""The fused tracker: landmark networks, colour, motion and dynamics in particle filters.

`locator` decodes the video, finds the signer and cuts the frames into blocks. `follower` tracks a block on its own, so
blocks run side by side. `assembly` smooths their evidence into tracks, and `pipeline` ties the threads together.

Inside this package, coordinates are the square pixels of a `Viewport`, lengths are counted in shoulder widths (the
body's `unit`), and side 0 is the hand that looks like a right one.
"""

"""Short stretches of video that play in a loop, cropped: one alone, or a page of them."""

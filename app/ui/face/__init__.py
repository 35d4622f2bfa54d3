"""The face in the window: clicks, options, what is drawn on the video, and the close-up."""

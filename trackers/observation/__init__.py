"""What a picture says about a hypothesis: colour, edges, motion and landmark networks."""

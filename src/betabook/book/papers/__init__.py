"""For each paper, what would be in a reader's way in its notebook: the drawing, the plotting and the searches."""

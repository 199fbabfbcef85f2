"""`explain` and `draw`: the walk through two-phase, and pictures of a graph."""

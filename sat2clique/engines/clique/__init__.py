"""The exact engine on any graph, with or without weights.

All its searches are jobs (see `scheduling`) on an `Instance`: a graph, the best clique so far, a
cutoff that a clique must pass to be of interest, and an upper bound. The instance is solved when
the two meet. `exact` chooses a method by the graph's density, and `dense` shares out the work.
"""

"""`refute`: the search for a formula that a clique algorithm or a SAT solver gets wrong."""

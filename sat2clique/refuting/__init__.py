"""`refute`: the search for a formula that a clique algorithm gets wrong."""

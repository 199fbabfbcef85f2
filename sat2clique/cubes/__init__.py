"""One hard formula over many processes, by cube-and-conquer.

A cube is a tuple of literals, which in the graph is a partial clique. `conquering` refutes or
splits one in a worker, `schedule` says which comes next, and `folder` keeps the results. The
`coordinator` runs all that beside the `plain` search.
"""

"""Every size limit, in one place. docs/limits.md gives the reasons."""

VARIABLES = 1_000_000_000
CLAUSES = 2_000_000_000
LITERALS = 2_000_000_000
# The variables over which models are listed.
LISTED_VARIABLES = 10_000_000
CLAUSE_WEIGHT = 2**63 - 1

GRAPH_VERTICES = 500_000_000
GRAPH_EDGES = 1_000_000_000
# The vertices that a graph file's header may declare beyond the two ends of each edge.
ISOLATED_VERTICES = 20_000_000
# The sum of a graph's vertex weights.
TOTAL_WEIGHT = 2**63 - 1
GRAPH_LINE_BYTES = 256 * 2**20
# How deep the elements of GraphML may lie in each other.
GRAPH_NESTING = 200
NETWORKX_EDGES = 10_000_000
SPARSE6_VERTICES = 5_000_000
TWO_PHASE_NEIGHBORS = 30_000
# The most vertices that the exact engine makes an adjacency matrix for.
MATRIX_VERTICES = 32_768
DRAWN_VERTICES = 120
REFUTED_VERTICES = 5_000
SUSPECT_OUTPUT_BYTES = 4 * 2**20
# What a program under `check` may print, besides 16 bytes for each variable.
PROGRAM_OUTPUT_BYTES = 64 * 2**20

UNPACKED_BYTES = 64 * 2**30
# Past UNPACKED_BYTES_ANY_RATIO, a file may be at most UNPACKED_RATIO times its packed size.
UNPACKED_BYTES_ANY_RATIO = 64 * 2**20
UNPACKED_RATIO = 700

OUTPUT_BYTES = 8 * 2**30

THREADS = 1024

# A formula that `check` holds as bytes: from an archive or a pipe, or on its way to a cluster.
HELD_BYTES = 2**30

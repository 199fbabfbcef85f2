"""What a graph file declares, set against what it holds."""

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.formats.files.source import Input
from sat2clique.formats.lines import require_few_edges
from sat2clique.wording import counted


def skip_title(source: Input, line: int, above: str = "header") -> None:
    source.skip(f"text above the {above}")
    source.warn(f"text above the {above} is skipped", line)


def skip_weights(source: Input, line: int | None = None) -> None:
    source.skip("weights")
    source.remark("edge weights are ignored: an edge counts whatever its weight", line)


def skip_repeats(source: Input, listed: int, distinct: int) -> None:
    """For a format that lists each edge once."""
    if extra := listed - distinct:
        source.skip(counted(extra, "loop or repeated edge", "loops or repeated edges"))


def require_vertices_in_use(source: Input, vertex_count: int, edge_count: int) -> None:
    """A vertex costs memory, so a few bytes of header may not ask for a great many."""
    if vertex_count - 2 * edge_count > limits.ISOLATED_VERTICES:
        raise source.past_limit(
            f"the header declares {vertex_count:,} vertices, and too many of them have no edge",
            limits.ISOLATED_VERTICES,
        )


def take_graph(source: Input, scanner: native.LineScanner, vertex_count: int) -> native.Graph:
    require_few_edges(source, scanner)
    require_vertices_in_use(source, vertex_count, scanner.pair_count)
    return scanner.take_graph(vertex_count, source.budget.control)


def compare_edge_counts(source: Input, declared: int, listed: int, distinct: int) -> None:
    """Set a header's count against the edges as they are listed, and less loops and repeats."""
    if declared == 2 * listed > 0:
        source.warn(
            f"the header declares {declared:,} edges, but the file holds {listed:,}: "
            "either it counts each edge twice, or half of the file is missing"
        )
    elif declared != distinct:
        source.compare_counts(declared, listed, "edge")

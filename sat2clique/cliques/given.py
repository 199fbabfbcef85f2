"""The kinds of graph that a caller may give, and the names of their vertices."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, cast

from sat2clique.errors import ArgumentError
from sat2clique.graph import Graph, is_networkx, require_vertex
from sat2clique.interop import foreign
from sat2clique.interop.protocols import Array, DataFrame, IGraph, NetworkXGraph

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    # With this default, an annotation may also say plain `Clique`.
    Vertex = TypeVar("Vertex", bound=Hashable, default=Any)
else:
    from typing import TypeVar

    Vertex = TypeVar("Vertex", bound=Hashable)


class OwnGraph(Protocol[Vertex]):
    """Graph, in a form from which a type checker infers that its vertices are integers."""

    @property
    def vertex_count(self) -> int: ...
    def neighbors(self, v: Vertex) -> list[Vertex]: ...


# Arrays, tables and igraph's graphs have no vertex type, so for them Vertex is Any.
AnyGraph = (
    OwnGraph[Vertex]
    | NetworkXGraph[Vertex]
    | Mapping[Vertex, Iterable[Hashable]]
    | Array
    | DataFrame
    | IGraph
)


def to_graph(source: AnyGraph[Any]) -> tuple[Graph, Sequence[Hashable] | None]:
    """A Graph, and the caller's nodes if answers are to be given in those."""
    if isinstance(source, Graph):
        return source, None
    if is_networkx(source):
        graph = Graph.from_networkx(source)
        return graph, graph.labels
    if foreign.is_matrix(source):
        return Graph.from_scipy(cast(Array, source)), None
    if named := foreign.named_edges(source):
        graph = Graph.from_edges(named[1], vertices=named[0])
        return graph, graph.labels
    raise ArgumentError(
        "graph must be a Graph, a NetworkX or igraph graph, a NumPy or SciPy matrix, a pandas "
        f"table of edges or a dict of neighbours, not {type(source).__name__}; "
        "read_graph reads a file, and Graph.from_edges takes pairs"
    )


def vertex_named(graph: Graph, nodes: Sequence[Hashable] | None, item: Hashable) -> int:
    if nodes is None:
        return require_vertex(graph, item)
    if item not in nodes:
        raise ArgumentError(f"the graph has no node {item!r}")
    return nodes.index(item)

"""A simple undirected graph."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import TYPE_CHECKING, Any, SupportsInt, TypeGuard

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import unlimited, whole_number
from sat2clique.errors import ArgumentError, CertificateError, InputError, require_within
from sat2clique.interop import foreign
from sat2clique.interop.extras import import_extra
from sat2clique.interop.protocols import Array, DataFrame, IGraph, NetworkXGraph
from sat2clique.interop.weights import Weights, vertex_weights

if TYPE_CHECKING:
    import networkx
    from scipy.sparse import csr_array


class Graph:
    """An immutable graph on the vertices 0 to ``vertex_count - 1``.

    ``edges`` are pairs of vertices; loops and repeats are dropped. ``labels`` are what files and
    people call the vertices, and by default count from 1, as in DIMACS. ``weights`` are whole
    numbers from 0, one for each vertex, whose sum is below 2**63. Raises InputError if one of these
    does not fit the vertices.

    >>> path = Graph(3, [(0, 1), (1, 2)])
    >>> path.neighbors(1), list(path.complement().edges())
    ([0, 2], [(0, 2)])
    """

    __slots__ = ("_labels", "_native", "_nodes_from_0", "_weights")
    _native: native.Graph
    _labels: Sequence[Hashable]
    _weights: Weights
    _nodes_from_0: bool  # in NetworkX, by default

    def __init__(
        self,
        vertex_count: int,
        edges: Iterable[Iterable[int]] = (),
        *,
        labels: Iterable[Hashable] | None = None,
        weights: Iterable[SupportsInt] | None = None,
    ) -> None:
        count = whole_number("vertex_count", vertex_count)
        if count < 0:
            raise ArgumentError(f"vertex_count must be 0 or more, not {count}")
        require_within(count, limits.GRAPH_VERTICES, "vertices")
        try:
            ends = native.IntArray(end for u, v in edges for end in (u, v))
            self._native = native.Graph(count, ends, unlimited())
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"edges must be pairs of vertices from 0 and below {count}") from None
        self._labels, self._nodes_from_0 = _checked_labels(labels, count), False
        names = range(count) if labels is None else self._labels
        foreign.require_in_order(weights, names)
        self._weights = None if weights is None else vertex_weights(weights, names)

    @staticmethod
    def from_edges(
        edges: Iterable[Iterable[Hashable]]
        | Mapping[Any, Any]
        | DataFrame
        | IGraph
        | NetworkXGraph[Hashable] = (),
        *,
        cliques: Iterable[Iterable[Hashable]] = (),
        vertices: Iterable[Hashable] = (),
    ) -> Graph:
        """A graph over any hashable names, which become its labels.

        ``edges`` are pairs, or a pandas table of them, a dict of neighbours, or a NetworkX or
        igraph graph, whose vertices' attribute "weight" gives the weights. Each of ``cliques`` is a
        complete subgraph. A table or dict that may mean another graph raises InputError.

        Names are numbered as they are first met: in ``vertices``, which may hold isolated ones,
        then in ``edges``, then in ``cliques``.

        >>> graph = Graph.from_edges([("Ada", "Bo")], cliques=[["Bo", "Cy", "Di"]])
        >>> graph.labels, graph.edge_count
        (('Ada', 'Bo', 'Cy', 'Di'), 4)
        """
        index: dict[Hashable, int] = {}
        given: Any = edges
        parts = foreign.named_edges(given)
        if parts is None and hasattr(given, "columns"):
            raise InputError("a table of edges must be a pandas DataFrame, or its rows as pairs")
        known, pairs = parts or ((), given)

        def numbered(names: Iterable[Hashable]) -> list[int]:
            return [index.setdefault(name, len(index)) for name in names]

        def ends() -> Iterator[int]:
            numbered(vertices)
            numbered(known)
            for edge in pairs:
                if type(edge) is dict or len(pair := numbered(edge)) != 2:
                    raise InputError(f"an edge is a pair of names, not {edge!r:.60}")
                yield from pair
            for clique in map(numbered, cliques):
                require_within(len(clique) * (len(clique) - 1) // 2, limits.GRAPH_EDGES, "edges")
                for members in combinations(clique, 2):
                    yield from members

        try:
            packed = native.IntArray(ends())
        except TypeError as error:
            raise InputError(f"expected collections of hashable names: {error}") from None
        return _labelled(packed, index, given)

    @staticmethod
    def from_networkx(graph: NetworkXGraph[Hashable]) -> Graph:
        """A NetworkX graph's nodes, in their order, as labels.

        Their attribute "weight" gives the weights. Directions and other data are dropped.
        Raises InputError for anything but a NetworkX graph.
        """
        if not is_networkx(graph):
            raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
        index = {node: vertex for vertex, node in enumerate(graph)}
        ends = native.IntArray(index[node] for edge in graph.edges() for node in edge)
        return _labelled(ends, index, graph)

    @staticmethod
    def from_scipy(
        matrix: Array | Sequence[Sequence[complex]], *, labels: Iterable[Hashable] | None = None
    ) -> Graph:
        """The graph of a square matrix, sparse or dense. Vertex ``i`` is row ``i``.

        Two vertices are adjacent if either of their entries is an edge. No edge is marked by 0, or
        throughout by infinity, as in SciPy's csgraph. A mixture of the two raises InputError, as
        do NaN and a zero that a sparse matrix stores. ``labels`` name the rows.
        """
        import_extra("numpy", "Graph.from_scipy")
        count, entries = foreign.matrix_ends(matrix)
        ends = native.IntArray.frombytes(entries.astype("int32").tobytes())
        graph = native.Graph(count, ends, unlimited())
        return wrap_graph(graph, _checked_labels(labels, count))

    def to_networkx(self, *, labels: bool | None = None) -> networkx.Graph[Hashable]:
        """A NetworkX graph whose nodes are the labels, or with ``labels=False`` count from 0.

        Those of a reduction's graph count from 0 by default, as ``to_assignment`` takes them.
        Weights become their attribute "weight". Raises LimitError if there are too many edges.
        """
        import networkx

        require_within(self.edge_count, limits.NETWORKX_EDGES, "edges in NetworkX")
        labels = not self._nodes_from_0 if labels is None else labels
        nodes = list(self._labels if labels else range(self.vertex_count))
        if None in nodes:
            raise InputError("NetworkX does not take None as a node: use labels=False")
        graph: networkx.Graph[Hashable] = networkx.Graph()
        graph.add_nodes_from(nodes)
        for node, weight in zip(nodes, self.weights or (), strict=False):
            graph.nodes[node]["weight"] = weight
        graph.add_edges_from((nodes[u], nodes[v]) for u, v in self.edges())
        return graph

    def to_scipy(self) -> csr_array:
        """The symmetric adjacency matrix, as a ``csr_array`` of ones. Row ``i`` is vertex ``i``."""
        sparse = import_extra("scipy.sparse", "Graph.to_scipy")
        import numpy

        require_within(self.edge_count, limits.GRAPH_EDGES, "edges")
        lists = native.adjacency_lists(self._native, unlimited())
        columns = numpy.frombuffer(lists.values.tobytes(), "int32").copy()
        starts = numpy.frombuffer(lists.starts.tobytes(), "int32").copy()
        shape = self.vertex_count, self.vertex_count
        return sparse.csr_array((numpy.ones_like(columns), columns, starts), shape=shape)

    @property
    def vertex_count(self) -> int:
        """The number of vertices."""
        return self._native.vertex_count

    @property
    def edge_count(self) -> int:
        """The number of edges, each counted once."""
        return self._native.edge_count

    @property
    def labels(self) -> Sequence[Hashable]:
        """The number or name of each vertex in its file."""
        return self._labels

    @property
    def weights(self) -> Sequence[int] | None:
        """The weight of each vertex, or None if the graph has none that can be used."""
        return self._weights if isinstance(self._weights, tuple) else None

    def edges(self) -> Iterator[tuple[int, int]]:
        """Each edge once, as ``(u, v)`` with ``u < v``, in ascending order."""
        for u in range(self.vertex_count):
            yield from ((u, v) for v in self._native.neighbors(u) if v > u)

    def neighbors(self, v: int) -> list[int]:
        """The vertices adjacent to ``v``, ascending. Raises ArgumentError if ``v`` is no vertex."""
        return self._native.neighbors(require_vertex(self, v))

    def has_edge(self, u: int, v: int) -> bool:
        """Whether two vertices, counted from 0, are adjacent. Others raise ArgumentError."""
        return self._native.has_edge(require_vertex(self, u), require_vertex(self, v))

    def complement(self) -> Graph:
        """The graph with exactly the edges that this one lacks. It takes no time or memory."""
        return wrap_graph(
            self._native.complement(), self._labels, self._weights, self._nodes_from_0
        )

    def __repr__(self) -> str:
        return f"<Graph: {self.vertex_count} vertices, {self.edge_count} edges>"


def wrap_graph(
    graph: native.Graph,
    labels: Sequence[Hashable] | None = None,
    weights: Weights = None,
    nodes_from_0: bool = False,
) -> Graph:
    """A Graph around one that the kernel has built. ``labels`` must be immutable."""
    result = Graph.__new__(Graph)
    labels = range(1, graph.vertex_count + 1) if labels is None else labels
    result._native, result._labels, result._weights = graph, labels, weights  # noqa: SLF001
    result._nodes_from_0 = nodes_from_0  # noqa: SLF001
    return result


def kernel_graph(graph: Graph) -> native.Graph:
    """What the kernel's functions take for this graph."""
    return graph._native  # noqa: SLF001


def kept_weights(graph: Graph) -> Weights:
    """The weights, or else the error of those that the graph came with, if it came with any."""
    return graph._weights  # noqa: SLF001


def with_attribute(graph: Graph, source: object, name: Hashable) -> Graph:
    """The graph with the weights that are an attribute in the library's graph that it came from."""
    values, labels = foreign.vertex_values(source, name), graph.labels
    try:
        weights: Weights = vertex_weights(map(values.get, labels), labels) if values else None
    except InputError as error:
        weights = type(error)(error.cause)
    return wrap_graph(kernel_graph(graph), labels, weights)


def subgraph(graph: Graph, vertices: Iterable[int]) -> Graph:
    """The graph on distinct vertices, which are numbered in the order given."""
    return wrap_graph(native.induced(kernel_graph(graph), native.IntArray(vertices), unlimited()))


def require_vertex(graph: Graph, v: object) -> int:
    """A caller's vertex as an int, or an ArgumentError."""
    vertex = whole_number("a vertex", v)
    if not 0 <= vertex < graph.vertex_count:
        raise ArgumentError(f"no vertex {v}: the graph has {graph.vertex_count}, counted from 0")
    return vertex


def is_networkx(graph: object) -> TypeGuard[NetworkXGraph[Hashable]]:
    """Tell a NetworkX graph without importing NetworkX: whoever holds one has done that."""
    return foreign.is_instance(graph, "networkx", "Graph")


def require_clique(graph: Graph, vertices: native.IntArray, control: native.Control) -> None:
    """Check an engine's answer before it is passed on."""
    if clash := kernel_graph(graph).find_clash(vertices, control):
        raise CertificateError(f"not a clique: vertices {clash[0]} and {clash[1]} are not adjacent")


def shift_hint(graph: Graph, vertices: Sequence[int], first: int = 0) -> str:
    """A sentence to end an error with, if vertices that are no clique are one but for a shift."""
    for shift, change in (-1, "subtract 1 from"), (1, "add 1 to"):
        with suppress(ValueError, OverflowError):  # a vertex is out of range
            shifted = native.IntArray(vertex + shift for vertex in vertices)
            if not kernel_graph(graph).find_clash(shifted, unlimited()):
                return f". Shifted by one they are a clique: {change} each, to count from {first}"
    return ""


def _labelled(ends: native.IntArray, labels: Collection[Hashable], source: object) -> Graph:
    require_within(len(ends) // 2, limits.GRAPH_EDGES, "edges")
    graph = native.Graph(len(labels), ends, unlimited())
    return with_attribute(wrap_graph(graph, tuple(labels)), source, "weight")


def _checked_labels(labels: Iterable[Hashable] | None, count: int) -> Sequence[Hashable]:
    if labels is None:
        return range(1, count + 1)
    with suppress(TypeError):
        names = tuple(labels)
        if len(names) == len(set(names)) == count:
            return names
    raise InputError(f"labels must be {count} different names, one for each vertex")

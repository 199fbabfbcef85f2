"""The paper's three questions about a graph, put to a chosen engine.

Is there a clique of size k? Which is the largest? What are all the maximal ones?
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, Literal, cast, overload

from sat2clique import foreign
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited, whole_number
from sat2clique.engines import Engine, check_engine, exact, two_phase
from sat2clique.errors import ArgumentError, TimeLimitError, warn
from sat2clique.graph import (
    Graph,
    is_networkx,
    kernel_graph,
    require_clique,
    require_vertex,
    wrap_graph,
)
from sat2clique.protocols import Array, DataFrame, IGraph, NetworkXGraph

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    # With this default, an annotation may also say plain `Clique`.
    Vertex = TypeVar("Vertex", bound=Hashable, default=Any)
else:
    from typing import TypeVar

    Vertex = TypeVar("Vertex", bound=Hashable)

AnyGraph = (
    Graph | NetworkXGraph[Hashable] | Mapping[Any, Iterable[Hashable]] | Array | DataFrame | IGraph
)


@dataclass(frozen=True)
class Clique(Generic[Vertex]):
    """A clique that has been checked against its graph, and what is known about it.

    ``vertices`` ascend; for another kind of graph they are its names, in order. ``proved`` says
    that the exact answer was reached. It is false after a timeout or Ctrl-C, and whenever
    "two-phase" was asked for. ``engine`` is the one that ran last. ``interrupted`` says that Ctrl-C
    ended it.
    """

    vertices: list[Vertex]
    proved: bool
    engine: Literal["exact", "two-phase"]
    interrupted: bool = False


@overload
def find_clique(
    graph: Graph,
    size: int,
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[int]: ...
@overload
def find_clique(
    graph: NetworkXGraph[Vertex] | Mapping[Vertex, Iterable[Hashable]],
    size: int,
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[Vertex]: ...
@overload
def find_clique(
    graph: Array | DataFrame | IGraph,
    size: int,
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[Any]: ...
def find_clique(
    graph: AnyGraph,
    size: int,
    *,
    engine: Engine = "exact",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Clique[Any]:
    """A clique of exactly ``size`` vertices.

    If the result has fewer, ``proved`` says whether there is none; that smaller clique need not be
    a largest one. "auto" runs two-phase briefly, then the exact engine. The other arguments are
    those of ``maximum_clique``.

    >>> square = Graph(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> result = find_clique(square, 3)
    >>> len(result.vertices) < 3, result.proved
    (True, True)
    """
    if (size := whole_number("size", size)) < 0:
        raise ArgumentError(f"size must be 0 or more, not {size}")
    return _ask(graph, size, engine, Budget(timeout, seed, threads))


@overload
def maximum_clique(
    graph: Graph,
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[int]: ...
@overload
def maximum_clique(
    graph: NetworkXGraph[Vertex] | Mapping[Vertex, Iterable[Hashable]],
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[Vertex]: ...
@overload
def maximum_clique(
    graph: Array | DataFrame | IGraph,
    *,
    engine: Engine = ...,
    timeout: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
) -> Clique[Any]: ...
def maximum_clique(
    graph: AnyGraph,
    *,
    engine: Engine = "exact",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Clique[Any]:
    """A largest clique, in the graph's own names.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours.

    After ``timeout`` seconds, or on Ctrl-C, it is the best so far and ``proved`` is false. So is
    that of "two-phase", the paper's algorithm, which misses cliques. ``threads`` defaults to the
    usable cores; on one, the same graph and seed give the same clique.

    >>> maximum_clique(Graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)]))
    Clique(vertices=[1, 2, 3], proved=True, engine='exact', interrupted=False)
    """
    return _ask(graph, None, engine, Budget(timeout, seed, threads))


@overload
def maximal_cliques(
    graph: Graph, *, containing: int | None = ..., engine: Engine = ..., timeout: float | None = ...
) -> Iterator[list[int]]: ...
@overload
def maximal_cliques(
    graph: NetworkXGraph[Vertex] | Mapping[Vertex, Iterable[Hashable]],
    *,
    containing: Vertex | None = ...,
    engine: Engine = ...,
    timeout: float | None = ...,
) -> Iterator[list[Vertex]]: ...
@overload
def maximal_cliques(
    graph: Array | DataFrame | IGraph,
    *,
    containing: Hashable = ...,
    engine: Engine = ...,
    timeout: float | None = ...,
) -> Iterator[list[Any]]: ...
def maximal_cliques(
    graph: AnyGraph,
    *,
    containing: Hashable = None,
    engine: Engine = "exact",
    timeout: float | None = None,
) -> Iterator[list[Any]]:
    """Each clique that no vertex extends, once, lazily and in bounded memory.

    With ``containing``, only those of that vertex. The iterator raises TimeLimitError if it is
    still unfinished ``timeout`` seconds after this call. "two-phase" may miss cliques, and warns.

    >>> graph = Graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)])
    >>> sorted(maximal_cliques(graph)), list(maximal_cliques(graph, containing=0))
    ([[0, 1], [1, 2, 3]], [[0, 1]])
    """
    budget = Budget(timeout)
    check_engine(engine)
    graph, nodes = _to_graph(graph)
    if containing is None:
        found = list_cliques(graph, engine, budget)
    else:
        found = _cliques_of(graph, _vertex(graph, nodes, containing), engine, budget)
    if nodes is None:
        return (clique for batch in found for clique in batch)
    return ([nodes[v] for v in clique] for batch in found for clique in batch)


def count_maximal_cliques(
    graph: AnyGraph,
    *,
    engine: Engine = "exact",
    timeout: float | None = None,
    threads: int | None = None,
) -> int:
    """How many cliques ``maximal_cliques`` would give, found without building them.

    >>> count_maximal_cliques(Graph(6, [(0, 1), (2, 3), (4, 5)]).complement())
    8
    """
    budget = Budget(timeout, threads=threads)
    check_engine(engine)
    return count_cliques(_to_graph(graph)[0], engine, budget)


def search(graph: Graph, size: int | None, engine: str, budget: Budget) -> Clique[int]:
    """``find_clique``, or with no size ``maximum_clique``, within a budget that is running."""
    best: list[int] = []
    last: Literal["exact", "two-phase"] = "exact"
    proved = interrupted = False
    budget.begin("searching")
    try:
        if engine == "two-phase" or (engine == "auto" and size is not None):
            last = "two-phase"
            run = two_phase.search(graph, size, budget, brief=engine == "auto")
            if engine == "two-phase" and run.stopped_by == "size":
                raise two_phase.too_large()
            best, proved = run.clique, engine == "auto" and run.outcome == "found"
        if engine != "two-phase" and not proved:
            last = "exact"
            exact.search(graph, size, budget)
            proved = True
    except TimeUp:
        pass
    except KeyboardInterrupt:
        interrupted = True
    if budget.control.best_size > len(best):
        best = budget.control.best
    vertices = sorted(best)[:size]
    require_clique(graph, native.IntArray(vertices), unlimited())
    # A clique of the size asked for is its own proof, however the search ended.
    proved = proved or (engine != "two-phase" and len(vertices) == size)
    return Clique(vertices, proved, last, interrupted)


def list_cliques(graph: Graph, engine: str, budget: Budget) -> Iterator[list[list[int]]]:
    """The maximal cliques in batches, within a budget that is running."""
    _prepare_listing(graph, engine)
    if engine == "two-phase":
        alone = ([clique] for clique in two_phase.cliques(graph, budget))
        return _in_time(_checked(graph, alone, budget))
    return _in_time(exact.batches(graph, budget))


def count_cliques(graph: Graph, engine: str, budget: Budget) -> int:
    """The number of maximal cliques, within a budget that is running."""
    _prepare_listing(graph, engine)
    with _no_partial_answer("count"):
        if engine == "two-phase":
            return sum(1 for _ in two_phase.cliques(graph, budget))
        return exact.count(graph, budget)


def _ask(source: AnyGraph, size: int | None, engine: str, budget: Budget) -> Clique[Any]:
    check_engine(engine)
    graph, nodes = _to_graph(source)
    clique: Clique[Any] = search(graph, size, engine, budget)
    if nodes is None:
        return clique
    return replace(clique, vertices=[nodes[v] for v in clique.vertices])


def _cliques_of(
    graph: Graph, vertex: int, engine: str, budget: Budget
) -> Iterator[list[list[int]]]:
    # The maximal cliques of a vertex and its neighbours are just those that contain it.
    names = [vertex, *graph.neighbors(vertex)]
    around = wrap_graph(native.induced(kernel_graph(graph), native.IntArray(names), unlimited()))
    _prepare_listing(around, engine)

    def first_node() -> Iterator[list[list[int]]]:
        yield next(two_phase.cliques_by_node(around, budget))

    if engine == "two-phase":
        found = _checked(around, first_node(), budget)
    else:
        found = exact.batches(around, budget)
    return ([sorted(names[v] for v in clique) for clique in batch] for batch in _in_time(found))


def _prepare_listing(graph: Graph, engine: str) -> None:
    if engine == "two-phase":
        warn("two-phase misses cliques, so its list of maximal cliques may be incomplete")
    else:
        exact.require_enumerable(graph)


def _checked(
    graph: Graph, batches: Iterator[list[list[int]]], budget: Budget
) -> Iterator[list[list[int]]]:
    for batch in batches:
        for clique in batch:
            budget.check()
            require_clique(graph, native.IntArray(clique), budget.control)
        yield batch


def _in_time(batches: Iterator[list[list[int]]]) -> Iterator[list[list[int]]]:
    with _no_partial_answer("list"):
        yield from batches


@contextmanager
def _no_partial_answer(what: str) -> Iterator[None]:
    try:
        yield
    except TimeUp:
        raise TimeLimitError(f"the time limit cut the {what} of maximal cliques short") from None


def _to_graph(source: AnyGraph) -> tuple[Graph, Sequence[Hashable] | None]:
    """A Graph, and the caller's nodes if answers are to be given in those."""
    if isinstance(source, Graph):
        return source, None
    if is_networkx(source):
        graph = Graph.from_networkx(source)
        return graph, graph.labels
    if foreign.is_matrix(source):
        return Graph.from_scipy(cast(Array, source)), None
    if parts := foreign.named_edges(source):
        graph = Graph.from_edges(parts[1], vertices=parts[0])
        return graph, graph.labels
    raise ArgumentError(
        "graph must be a Graph, a NetworkX or igraph graph, a NumPy or SciPy matrix, a pandas "
        f"table of edges or a dict of neighbours, not {type(source).__name__}; "
        "read_graph reads a file, and Graph.from_edges takes pairs"
    )


def _vertex(graph: Graph, nodes: Sequence[Hashable] | None, item: Hashable) -> int:
    if nodes is None:
        return require_vertex(graph, item)
    if item not in nodes:
        raise ArgumentError(f"the graph has no node {item!r}")
    return nodes.index(item)

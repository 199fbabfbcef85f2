"""All the maximal cliques, or those of some sizes, or all the maximum ones."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from sat2clique._kernel import native
from sat2clique.budget import Budget, no_partial_answer, whole_number
from sat2clique.cliques.given import AnyGraph, Vertex, to_graph, vertex_named
from sat2clique.cliques.largest import best_found
from sat2clique.engines import Engine, check_engine, two_phase
from sat2clique.engines.clique import exact
from sat2clique.engines.clique.exact import Sizes
from sat2clique.errors import ArgumentError, TimeLimitError, warn
from sat2clique.graph import Graph, require_clique, subgraph

Batches = Iterator[list[list[int]]]

# No graph has a clique of this size, and the kernel's integers hold it.
_PAST_ANY_SIZE = 2**31 - 1


def maximal_cliques(
    graph: AnyGraph[Vertex],
    *,
    containing: Vertex | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    engine: Engine = "exact",
    timeout: float | None = None,
) -> Iterator[list[Vertex]]:
    """Each clique that no vertex extends, once, lazily and in bounded memory.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. With ``containing``, the name of a vertex, only its
    cliques are listed. ``min_size`` and ``max_size`` bound the number of vertices in a clique.
    ``engine`` is "exact" or "auto", or "two-phase", which may miss cliques and warns of that.

    Returns an iterator of cliques, each a list of the graph's own names, in the graph's order. It
    raises TimeLimitError if it is still unfinished ``timeout`` seconds after this call. The call
    itself raises InputError for a malformed graph, LimitError for too large a one, and
    ArgumentError for a senseless argument.

    >>> graph = Graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)])
    >>> sorted(maximal_cliques(graph)), list(maximal_cliques(graph, containing=0))
    ([[0, 1], [1, 2, 3]], [[0, 1]])
    >>> list(maximal_cliques(graph, min_size=3))
    [[1, 2, 3]]
    """
    budget, sizes = Budget(timeout), sizes_between(min_size, max_size)
    check_engine(engine)
    plain, nodes = to_graph(graph)
    if containing is None:
        return _named(list_cliques(plain, sizes, engine, budget), nodes)
    # The maximal cliques of a vertex and its neighbours are just those that contain it.
    vertex = vertex_named(plain, nodes, containing)
    around = [vertex, *plain.neighbors(vertex)]
    found = list_cliques(subgraph(plain, around), sizes, engine, budget, turns=1)
    return _named(([sorted(around[v] for v in c) for c in batch] for batch in found), nodes)


def maximum_cliques(
    graph: AnyGraph[Vertex],
    *,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Iterator[list[Vertex]]:
    """Each largest clique, once, lazily and in bounded memory.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. When the first clique is asked for, a search with this
    ``seed`` proves their size. Its ``threads`` default to the usable cores.

    Returns an iterator of cliques, each a list of the graph's own names, in the graph's order. It
    raises TimeLimitError if it is still unfinished ``timeout`` seconds after this call. The call
    itself raises InputError for a malformed graph, LimitError for too large a one, and
    ArgumentError for a senseless argument.

    >>> sorted(maximum_cliques(Graph(5, [(0, 1), (1, 2), (1, 3), (2, 3), (2, 4), (3, 4)])))
    [[1, 2, 3], [2, 3, 4]]
    """
    budget = Budget(timeout, seed, threads)
    plain, nodes = to_graph(graph)
    exact.require_enumerable(plain)

    def batches() -> Batches:
        yield from list_cliques(plain, largest_size(plain, budget), "exact", budget)

    return _named(batches(), nodes)


def count_maximal_cliques(
    graph: AnyGraph[Any],
    *,
    min_size: int | None = None,
    max_size: int | None = None,
    engine: Engine = "exact",
    timeout: float | None = None,
    threads: int | None = None,
) -> int:
    """The number of cliques that no vertex extends, found without building them.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. ``min_size`` and ``max_size`` bound the number of
    vertices in a clique. ``engine`` is "exact" or "auto", or "two-phase", which may miss cliques
    and warns of that. ``threads`` defaults to the usable cores.

    Returns the whole count: after ``timeout`` seconds it raises TimeLimitError instead. Raises
    InputError for a malformed graph, LimitError for too large a one, and ArgumentError for a
    senseless argument.

    >>> count_maximal_cliques(Graph(6, [(0, 1), (2, 3), (4, 5)]).complement())
    8
    """
    budget, sizes = Budget(timeout, threads=threads), sizes_between(min_size, max_size)
    check_engine(engine)
    return count_cliques(to_graph(graph)[0], sizes, engine, budget)


def sizes_between(min_size: int | None = None, max_size: int | None = None) -> Sizes:
    least = 0 if min_size is None else whole_number("min_size", min_size)
    most = max(least, _PAST_ANY_SIZE) if max_size is None else whole_number("max_size", max_size)
    for name, size in ("min_size", least), ("max_size", most):
        if size < 0:
            raise ArgumentError(f"{name} must be 0 or more, not {size}")
    if least > most:
        raise ArgumentError(f"min_size, {least}, is above max_size, {most}")
    return Sizes(min(least, _PAST_ANY_SIZE), min(most, _PAST_ANY_SIZE))


def largest_size(graph: Graph, budget: Budget) -> Sizes:
    """The size of the maximum cliques, proved, for a listing or a count of them."""
    exact.require_enumerable(graph)
    clique = best_found(graph, None, "exact", budget)
    if clique.interrupted:  # one clique is no partial answer to a listing
        raise KeyboardInterrupt
    if not clique.proved:
        raise TimeLimitError("the time limit came before the size of the largest cliques was known")
    return Sizes(len(clique.vertices), _PAST_ANY_SIZE, largest=True)


def list_cliques(
    graph: Graph, sizes: Sizes, engine: str, budget: Budget, turns: int | None = None
) -> Batches:
    """The maximal cliques in batches. In two-phase, only the first ``turns`` nodes search."""
    _prepare_listing(graph, engine)

    def batches() -> Batches:
        with no_partial_answer("the time limit cut the list of maximal cliques short"):
            if engine != "two-phase":
                yield from exact.batches(graph, sizes, budget)
                return
            # It is the paper's algorithm, unchanged, so it finds the other sizes too.
            for clique in two_phase.cliques(graph, budget, turns):
                budget.check()
                if sizes.allow(len(clique)):
                    require_clique(graph, native.IntArray(clique), budget.control)
                    yield [clique]

    return batches()


def count_cliques(graph: Graph, sizes: Sizes, engine: str, budget: Budget) -> int:
    """The number of maximal cliques, within a budget that is running."""
    _prepare_listing(graph, engine)
    with no_partial_answer("the time limit cut the count of maximal cliques short"):
        if engine == "two-phase":
            return sum(sizes.allow(len(clique)) for clique in two_phase.cliques(graph, budget))
        return exact.count(graph, sizes, budget)


def _named(batches: Batches, nodes: Sequence[Hashable] | None) -> Iterator[list[Any]]:
    if nodes is None:
        return (clique for batch in batches for clique in batch)
    return ([nodes[v] for v in clique] for batch in batches for clique in batch)


def _prepare_listing(graph: Graph, engine: str) -> None:
    if engine == "two-phase":
        warn("two-phase misses cliques, so its list of maximal cliques may be incomplete")
    else:
        exact.require_enumerable(graph)

"""A largest clique, or one of a given size."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Literal, TypeVar

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited, whole_number
from sat2clique.cliques.given import AnyGraph, Vertex, to_graph
from sat2clique.engines import Engine, check_engine, two_phase
from sat2clique.engines.clique import exact
from sat2clique.errors import ArgumentError, Interrupted
from sat2clique.graph import Graph, require_clique


@dataclass(frozen=True)
class Clique(Generic[Vertex]):
    """A clique that has been checked against its graph, and what is known about it.

    ``vertices`` ascend; for another kind of graph they are its names, in order. ``proved`` says
    that the exact answer was reached. It is false after a timeout or Ctrl-C, and whenever
    "two-phase" was asked for. ``engine`` is the one that ran last. ``interrupted`` is true for the
    ``best`` of an Interrupted.

    The result of ``find_clique`` is true if it has the size asked for, and false if there is proved
    to be no such clique. Otherwise, testing it raises TypeError.
    """

    vertices: list[Vertex]
    proved: bool
    engine: Literal["exact", "two-phase"]
    interrupted: bool = False
    _size: int | None = field(default=None, repr=False, compare=False, kw_only=True)

    def __bool__(self) -> bool:
        found = self._size in (None, len(self.vertices))
        if not (found or self.proved):
            raise TypeError("it is not known whether there is a clique of that size: test .proved")
        return found


Found = TypeVar("Found", bound=Clique[Any])


def find_clique(
    graph: AnyGraph[Vertex],
    size: int,
    *,
    engine: Engine = "exact",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Clique[Vertex]:
    """A clique of exactly ``size`` vertices.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. ``engine`` is "exact"; "two-phase", the paper's
    algorithm, which misses cliques; or "auto", which runs two-phase briefly and then the exact
    engine.

    After ``timeout`` seconds it gives the best so far. Ctrl-C raises Interrupted, whose ``best`` is
    that result. ``threads`` defaults to the usable cores. On one thread, the same graph and
    ``seed`` give the same result.

    Returns a Clique, in the graph's own names. If it has fewer than ``size`` vertices, ``proved``
    says whether there is none of that size. Such a clique need not be a largest one. Raises
    InputError for a malformed graph, LimitError for too large a one, and ArgumentError for a
    senseless argument.

    >>> square = Graph(4, [(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> result = find_clique(square, 3)
    >>> bool(result), len(result.vertices) < 3, result.proved
    (False, True, True)
    """
    if (size := whole_number("size", size)) < 0:
        raise ArgumentError(f"size must be 0 or more, not {size}")
    return _ask(graph, size, engine, Budget(timeout, seed, threads))


def maximum_clique(
    graph: AnyGraph[Vertex],
    *,
    engine: Engine = "exact",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Clique[Vertex]:
    """A clique with as many vertices as possible.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. ``engine`` is "exact" or "auto", or "two-phase", the
    paper's algorithm, which misses cliques.

    After ``timeout`` seconds it gives the best so far. Ctrl-C raises Interrupted, whose ``best`` is
    that result. ``threads`` defaults to the usable cores. On one thread, the same graph and
    ``seed`` give the same result.

    Returns a Clique, in the graph's own names. ``proved`` says that none is larger. It is false if
    the search was cut short, and with "two-phase". Raises InputError for a malformed graph,
    LimitError for too large a one, and ArgumentError for a senseless argument.

    >>> maximum_clique(Graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)]))
    Clique(vertices=[1, 2, 3], proved=True, engine='exact', interrupted=False)
    """
    return _ask(graph, None, engine, Budget(timeout, seed, threads))


def search(graph: Graph, size: int | None, engine: str, budget: Budget) -> Clique[int]:
    """``find_clique``, or with no size ``maximum_clique``, within a budget that is running."""
    return delivered(best_found(graph, size, engine, budget))


def best_found(graph: Graph, size: int | None, engine: str, budget: Budget) -> Clique[int]:
    """As ``search``, but Ctrl-C only marks the result as ``interrupted``."""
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
    return Clique(vertices, proved, last, interrupted, _size=size)


def delivered(clique: Found, nodes: Sequence[Hashable] | None = None) -> Found:
    """The clique in the caller's names. If it was interrupted, this raises Interrupted with it."""
    if nodes is not None:
        clique = replace(clique, vertices=[nodes[v] for v in clique.vertices])
    if clique.interrupted:
        raise Interrupted(clique)
    return clique


def _ask(source: AnyGraph[Any], size: int | None, engine: str, budget: Budget) -> Clique[Any]:
    check_engine(engine)
    graph, nodes = to_graph(source)
    return delivered(best_found(graph, size, engine, budget), nodes)

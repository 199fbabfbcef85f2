"""A clique of greatest weight."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.cliques.given import AnyGraph, Vertex, to_graph
from sat2clique.cliques.largest import Clique, best_found, delivered
from sat2clique.engines.clique import exact
from sat2clique.errors import ArgumentError, CertificateError, InputError
from sat2clique.graph import Graph, kept_weights, kernel_graph, require_clique, with_attribute
from sat2clique.interop import foreign


@dataclass(frozen=True)
class WeightedClique(Clique[Vertex]):
    """A Clique, and the sum of its vertices' weights. ``proved`` says that none is heavier."""

    weight: int = field(kw_only=True)


def maximum_weight_clique(
    graph: AnyGraph[Vertex],
    weight: Hashable = "weight",
    *,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> WeightedClique[Vertex]:
    """A clique whose vertices weigh as much as possible. Weights are whole numbers from 0.

    ``graph`` is a Graph, a NetworkX or igraph graph, a NumPy or SciPy adjacency matrix, a pandas
    table of edges, or a dict of neighbours. ``weight`` names the vertices' attribute in a NetworkX
    or igraph graph, and a Graph has its own ``weights``. With None, each vertex weighs 1.

    After ``timeout`` seconds it gives the best so far. Ctrl-C raises Interrupted, whose ``best`` is
    that result. ``threads`` defaults to the usable cores. On one thread, the same graph and
    ``seed`` give the same result.

    Returns a WeightedClique, in the graph's own names, with no vertex of weight 0. ``proved`` says
    that none is heavier. Raises InputError for a malformed graph or missing weights, LimitError for
    too large a graph, and ArgumentError for a senseless argument.

    >>> graph = Graph(4, [(0, 1), (1, 2), (1, 3), (2, 3)], weights=[9, 1, 3, 4])
    >>> heaviest = maximum_weight_clique(graph)
    >>> heaviest.vertices, heaviest.weight, heaviest.proved
    ([0, 1], 10, True)
    """
    budget = Budget(timeout, seed, threads)
    plain, nodes = to_graph(graph)
    return delivered(search_weighted(plain, _weights(graph, plain, weight), budget), nodes)


def search_weighted(graph: Graph, weights: Sequence[int], budget: Budget) -> WeightedClique[Any]:
    """``maximum_weight_clique``, within a running budget. Ctrl-C only marks the result."""
    if weights and min(weights) == max(weights) > 0:
        # The search for a largest clique has more techniques.
        largest = best_found(graph, None, "exact", budget)
        return WeightedClique(**vars(largest), weight=len(largest.vertices) * weights[0])
    budget.begin("weighted search")
    instance = native.CliqueInstance(kernel_graph(graph), weights)
    interrupted = False
    try:
        for _ in exact.solve(instance, budget):
            pass
    except TimeUp:
        pass
    except KeyboardInterrupt:
        interrupted = True
    vertices = sorted(v for v in instance.best if weights[v])
    require_clique(graph, native.IntArray(vertices), unlimited())
    weight, bound = sum(weights[v] for v in vertices), instance.upper_bound
    if weight > bound:
        raise CertificateError(f"a clique weighs {weight}, which is above the bound of {bound}")
    return WeightedClique(vertices, weight == bound, "exact", interrupted, weight=weight)


def _weights(source: AnyGraph[Any], graph: Graph, name: Hashable) -> Sequence[int]:
    if name is None or not graph.vertex_count:
        return [1] * graph.vertex_count
    if not isinstance(name, str | int | tuple):
        raise ArgumentError(f"weight must be the name of an attribute, not {name!r:.60}")
    if foreign.has_attributes(source):
        graph = with_attribute(graph, source, name)
        lack = (
            f"no vertex has the attribute {name!r}, and those of edges do not count: "
            "name another with weight="
        )
    elif name != "weight":
        raise ArgumentError(
            f"weight={name!r} names an attribute, which only NetworkX and igraph graphs have"
        )
    else:
        lack = "the vertices have no weights: give them with Graph(n, edges, weights=...)"
    return require_weights(graph, InputError(lack))


def require_weights(graph: Graph, if_none: InputError) -> Sequence[int]:
    """The graph's weights. If it came with some that cannot be used, this raises their error."""
    weights = kept_weights(graph)
    if isinstance(weights, InputError):
        raise type(weights)(*weights.args)
    if weights is None and graph.vertex_count:
        raise if_none
    return weights or ()

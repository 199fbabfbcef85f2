"""The exact engine on any graph: a largest clique, and all the maximal ones."""

from collections.abc import Iterator
from typing import NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique import dense
from sat2clique.engines.sat.plan import measured, planner
from sat2clique.errors import LimitError
from sat2clique.graph import Graph, kernel_graph


class Sizes(NamedTuple):
    """Of the cliques to list or count. ``largest`` is a hint that none is above ``least``."""

    least: int
    most: int
    largest: bool = False

    def allow(self, clique: list[int]) -> bool:
        return self.least <= len(clique) <= self.most


def search(
    graph: Graph,
    size: int | None,
    budget: Budget,
    strategy: native.CliqueStrategy = native.CliqueStrategy.measured,
) -> None:
    """Look for a clique of at least ``size`` vertices, or with None for a largest one.

    The best clique is in ``budget.control``, also after TimeUp or Ctrl-C. A normal return proves
    that it is a largest one, or that it or none has the size. Tests force a ``strategy``.
    """
    budget.begin("exact search")
    count = graph.vertex_count
    if not kernel_graph(graph).is_partite:
        _require_lists(min(graph.edge_count, graph.complement().edge_count))
        if (
            count
            and strategy is native.CliqueStrategy.measured
            and not native.is_sparse(kernel_graph(graph))
        ):
            dense.search(kernel_graph(graph), size, budget)
            return
    least, most = (0, count) if size is None else (min(size, count + 1),) * 2
    native.search_clique(
        kernel_graph(graph),
        least,
        most,
        budget.seed,
        budget.threads,
        limits.MATRIX_VERTICES,
        strategy,
        planner(measured),
        budget.control,
    )


def batches(graph: Graph, sizes: Sizes, budget: Budget) -> Iterator[list[list[int]]]:
    """Every maximal clique of these sizes once, ascending, a few at a time."""
    budget.begin("listing", "cliques")
    lister = native.CliqueLister(kernel_graph(graph), *sizes, budget.control)
    while batch := lister.next(budget.control):
        budget.check()
        yield batch


def count(graph: Graph, sizes: Sizes, budget: Budget) -> int:
    """The number of maximal cliques of these sizes."""
    budget.begin("counting", "cliques")
    return native.count_maximal_cliques(kernel_graph(graph), *sizes, budget.threads, budget.control)


def require_enumerable(graph: Graph) -> None:
    """Refuse a graph that is too large for ``batches`` and ``count``."""
    if not native.enumerates_whole(kernel_graph(graph)):
        _require_lists(graph.edge_count)
    elif graph.vertex_count > limits.MATRIX_VERTICES:
        raise LimitError(
            f"a graph this dense can have its maximal cliques listed or counted up to "
            f"{limits.MATRIX_VERTICES:,} vertices, and this one has {graph.vertex_count:,}"
        )


def _require_lists(pairs: int) -> None:
    if pairs > limits.GRAPH_EDGES:
        raise LimitError(f"{pairs:,} edges are past the limit of {limits.GRAPH_EDGES:,}")

"""The exact engine on a graph in partite form: is there a clique that meets every part?"""

from collections.abc import Callable

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.graph import Graph, kernel_graph


def search(
    graph: Graph,
    budget: Budget,
    nogoods: Callable[[native.IntArray], None] | None = None,
    strategy: native.Strategy = native.Strategy.measured,
) -> native.IntArray | None:
    """Such a clique, or None if there is none. ``nogoods`` receives the refutation in batches."""
    budget.begin("exact search", "dead ends")
    return native.search_partite(
        kernel_graph(graph), strategy, budget.seed, budget.threads, nogoods, budget.control
    )

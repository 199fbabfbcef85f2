"""The exact engine on a graph in partite form: is there a clique that meets every part?"""

from collections.abc import Callable

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.plan import Plan, measured, planner
from sat2clique.graph import Graph, kernel_graph


def search(
    graph: Graph,
    budget: Budget,
    nogoods: Callable[[native.IntArray], None] | None = None,
    plan: Plan = measured,
) -> native.PartiteResult:
    """Such a clique, or the finding that there is none, and the technique that decided.

    ``nogoods`` receives the refutation in batches. Tests force a technique with a ``plan``.
    """
    budget.begin("exact search", "dead ends")
    return native.search_partite(
        kernel_graph(graph), planner(plan), budget.seed, budget.threads, nogoods, budget.control
    )

"""Branch and reduce: the reduction rules run after each branch, so the graph soon falls apart.

The bound is that of branch and bound, which has a brief try at every subproblem.
"""

from __future__ import annotations

from operator import sub
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.searches import Instance, solve_briefly
from sat2clique.engines.sat.plan import ENDLESS
from sat2clique.engines.scheduling import Job

_WORK_IN_PYTHON = 4_000


class _Path(NamedTuple):
    """How a subproblem came from the root: it is the component ``place`` of ``reducer``."""

    above: _Path | None
    reducer: native.Reducer
    cliques: list[list[int]]  # a largest one of each other component
    place: int
    offset: int  # all that a clique of the subproblem gains on its way to the root


def branch_and_reduce(
    root: Instance, rules: native.Rule, budget: Budget, brief: int = 10_000
) -> Job:
    """Solve an instance without weights. Cliques that other jobs find in it shorten the search.

    ``brief`` is the work of a try at a small subproblem.
    """
    control = budget.control
    pending = _branches(root, None, budget)
    while pending and not root.solved:
        parent, above, vertex, taken = pending.pop()
        reducer = native.Reducer(parent, control)
        reducer.branch(vertex, taken)
        reducer.reduce(rules, ENDLESS // 16, control)
        components = reducer.split(control)
        yield _WORK_IN_PYTHON + reducer.spent
        offset = reducer.offset + (above.offset if above else 0)
        if not components:
            if offset > root.best_weight:
                root.offer(_lift(reducer.lift([]), above))
            continue
        # The others have at most half of the vertices, so this recursion is shallow.
        largest = max(components, key=lambda component: component.graph.vertex_count)
        for other in components:
            if other is not largest and not solve_briefly(other, brief, budget):
                yield from branch_and_reduce(other, rules, budget, brief)
        cliques = [component.best for component in components]
        offset += sum(map(len, cliques))
        path = _Path(above, reducer, cliques, components.index(largest), offset)
        largest.raise_cutoff(root.cutoff - offset)
        work = brief * (1 + (largest.graph.vertex_count // 250) ** 2)
        if not solve_briefly(largest, work, budget):
            pending += _branches(largest, path, budget)
        if offset + largest.best_weight > root.best_weight:
            root.offer(_lift(largest.best, path))
        yield work
    root.lower_upper_bound(root.cutoff)
    yield 0


def _branches(
    instance: Instance, path: _Path | None, budget: Budget
) -> list[tuple[Instance, _Path | None, int, bool]]:
    """Without the vertex of least degree, and with it. That comes first, to keep few pending."""
    starts = instance.non_neighbors(budget.control).starts.tolist()
    degrees = list(map(sub, starts[1:], starts))
    vertex = degrees.index(max(degrees))
    return [(instance, path, vertex, taken) for taken in (False, True)]


def _lift(clique: list[int], path: _Path | None) -> list[int]:
    while path:
        cliques = path.cliques.copy()
        cliques[path.place] = clique
        clique, path = path.reducer.lift(cliques), path.above
    return clique

"""Branch and reduce: the rules again after each choice, so that few conflicts soon fall apart.

The bound is that of the kernel's branch and bound, which has a brief try at every subproblem.
"""

from __future__ import annotations

from operator import sub
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.engines.clique.pieces import Piece, Steps
from sat2clique.engines.clique.shrinking import Shrunk

_WORK_IN_PYTHON = 40_000


class _Path(NamedTuple):
    """How a subproblem came from the root: it is the component ``place`` of ``shrunk``."""

    above: _Path | None
    shrunk: Shrunk
    cliques: list[list[int]]  # a largest one of each other component
    place: int
    gain: int  # all that a clique of the subproblem gains on its way to the root


def branch_and_reduce(root: Piece, rules: native.Rule, brief: int = 100_000) -> Steps:
    """Settle a piece. Whatever else finds cliques in it meanwhile shortens this search.

    ``brief`` is the work of a try at a small subproblem.
    """
    budget = root.budget
    pending = _sides(root, None)
    while pending and not root.search.settled:
        budget.check()
        graph, above, vertex, taken = pending.pop()
        shrunk = Shrunk(graph, rules, budget)
        shrunk.branch(vertex, taken)
        components = [Piece(graph, budget) for graph in shrunk.split()]
        yield _WORK_IN_PYTHON + shrunk.spent
        gain = shrunk.gain + (above.gain if above else 0)
        if not components:
            if gain > root.holder.best_size:
                root.search.offer(_lift(shrunk.lift([]), above))
            continue
        # The others have at most half of the vertices, so this recursion is shallow.
        largest = max(components, key=lambda component: component.count)
        for other in components:
            if other is not largest and not other.try_briefly(brief):
                yield from branch_and_reduce(other, rules, brief)
        cliques = [component.holder.best for component in components]
        gain += sum(map(len, cliques))
        path = _Path(above, shrunk, cliques, components.index(largest), gain)
        largest.search.raise_floor(root.search.floor - gain)
        work = brief * (1 + (largest.count // 250) ** 2)
        if not largest.try_briefly(work):
            pending += _sides(largest, path)
        if gain + largest.holder.best_size > root.holder.best_size:
            root.search.offer(_lift(largest.holder.best, path))
        yield work
    root.search.lower_ceiling(root.search.floor)


def _sides(piece: Piece, path: _Path | None) -> list[tuple[native.Graph, _Path | None, int, bool]]:
    """Without the vertex of most conflicts, and with it. That comes first, to keep few pending."""
    starts = piece.conflicts().starts.tolist()
    degrees = list(map(sub, starts[1:], starts))
    vertex = degrees.index(max(degrees))
    return [(piece.graph, path, vertex, taken) for taken in (False, True)]


def _lift(clique: list[int], path: _Path | None) -> list[int]:
    while path:
        cliques = path.cliques.copy()
        cliques[path.place] = clique
        clique, path = path.shrunk.lift(cliques), path.above
    return clique

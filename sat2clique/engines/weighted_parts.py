"""The shapes of graph that the weighted search knows, and how each shares out its work."""

from collections.abc import Sequence
from typing import Protocol

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.errors import LimitError

FIRST_ROUND = 100_000

# From this share of all pairs, a graph is searched on one matrix, with help from local search.
_DENSE = 0.25
# Each thread has rows of its own, which for more vertices can be large.
_MOST_VERTICES_FOR_THREADS = 4096


class Part(Protocol):
    """A graph in the middle of its search, which is over when ``weight`` reaches ``ceiling``."""

    @property
    def weight(self) -> int:
        """Of the heaviest clique so far."""

    @property
    def ceiling(self) -> int:
        """No clique is heavier."""

    def clique(self) -> list[int]: ...

    def advance(self, work: int, floor: int) -> None:
        """Search on. It may stop, with that for its ceiling, once nothing can pass ``floor``."""


def part_for(graph: native.Graph, weights: Sequence[int], budget: Budget) -> Part:
    is_dense = _is_dense(graph.vertex_count, graph.edge_count)
    listed = (graph.complement() if is_dense else graph).edge_count
    if listed > limits.GRAPH_EDGES:
        raise LimitError(f"{listed:,} edges are past the limit of {limits.GRAPH_EDGES:,}")
    return (Dense if is_dense else Sparse)(graph, weights, budget)


class Dense:
    """Local search raises the weight, and branch and bound on one matrix closes the gap."""

    def __init__(self, graph: native.Graph, weights: Sequence[int], budget: Budget) -> None:
        self._best, self._budget = native.Heaviest(graph, weights), budget
        self._count = graph.vertex_count
        self._walk: native.WeightedWalk | None = None
        self._branching: native.WeightedBranching | None = None
        self.ceiling = sum(weights)

    @property
    def weight(self) -> int:
        return self._best.weight

    def clique(self) -> list[int]:
        return self._best.clique

    def advance(self, work: int, floor: int) -> None:
        best, control = self._best, self._budget.control
        best.raise_floor(floor)
        if self.ceiling <= best.floor:
            return
        # The matrix is put off until a round is as long as making it takes.
        branches = self._count <= limits.MATRIX_VERTICES and self._count**2 <= 4 * work
        self._walk = self._walk or native.WeightedWalk(best, self._budget.seed, control)
        # What the walk finds, it mostly finds early, so its share falls as the rounds grow.
        self._walk.advance(min(work // 2, 300_000 + work // 10) if branches else work, control)
        if branches and best.floor < self.ceiling:
            threads = self._budget.threads if self._count <= _MOST_VERTICES_FOR_THREADS else 1
            self._branching = self._branching or native.WeightedBranching(best, threads, control)
            self.ceiling = self._branching.ceiling
            if self._branching.advance(work, control):
                self.ceiling = min(self.ceiling, best.floor)
                self._walk = self._branching = None


class Sparse:
    """No matrix of the whole graph.

    In degeneracy order, the dense end is searched as one graph, and each vertex before that among
    its later neighbours.
    """

    def __init__(self, graph: native.Graph, weights: Sequence[int], budget: Budget) -> None:
        control = budget.control
        self._best, self._budget = native.Heaviest(graph, weights), budget
        ordered = native.Degeneracy(graph, control)
        order, first = ordered.order, _dense_end(ordered.later.starts)
        self._names = [order[at] for at in range(first, len(order))]
        end = native.induced(graph, native.IntArray(self._names), control)
        self._end = Dense(end, [weights[v] for v in self._names], budget)
        self._rest = native.WeightedBranching(self._best, ordered, first, budget.threads, control)
        self._rest_ceiling = self._rest.ceiling

    @property
    def weight(self) -> int:
        return max(self._best.weight, self._end.weight)

    @property
    def ceiling(self) -> int:
        return max(self._rest_ceiling, self._end.ceiling)

    def clique(self) -> list[int]:
        if self._best.weight > self._end.weight:
            return self._best.clique
        return [self._names[v] for v in self._end.clique()]

    def advance(self, work: int, floor: int) -> None:
        self._end.advance(work // 2, max(floor, self.weight))
        self._best.raise_floor(max(floor, self.weight))
        if self._rest.advance(work // 2, self._budget.control):
            self._rest_ceiling = min(self._rest_ceiling, self._best.floor)


def _is_dense(vertices: int, edges: int) -> bool:
    return 2 * edges >= _DENSE * vertices * (vertices - 1)


def _dense_end(starts: native.IntArray) -> int:
    """Where the longest dense end starts, given where each list of later neighbours does."""
    count = len(starts) - 1
    edges = starts[count]
    for size in range(
        min(count, limits.MATRIX_VERTICES, int((2 * edges / _DENSE) ** 0.5) + 1), 0, -1
    ):
        if _is_dense(size, edges - starts[count - size]):
            return count - size
    return count

"""The shapes of graph that the weighted search knows, and how each shares out its work."""

from collections.abc import Sequence
from typing import Protocol

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.weighted_rules import Remainder
from sat2clique.errors import LimitError

FIRST_ROUND = 100_000
_SHORT_ROUND = 1_000_000

# From this share of all pairs, a graph is searched on one matrix, with help from local search.
_DENSE = 0.25
# A round of this much work, for each vertex and missing edge, is long enough to try the reductions.
_WORK_PER_ITEM = 40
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
    """The search of a graph. After TimeUp or Ctrl-C it keeps its answer, but cannot go on."""
    if graph.edge_count > graph.complement().edge_count:
        return Reducible(graph, weights, budget)
    return _unreduced(graph, weights, budget)


def _unreduced(graph: native.Graph, weights: Sequence[int], budget: Budget) -> Part:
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
        self._walk_gains = True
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
        # What the walk finds, it mostly finds early, so it keeps a large share only while it gains.
        before, share = best.weight, work // 2 if self._walk_gains else work // 16
        self._walk.advance(share if branches else work, control)
        self._walk_gains = best.weight > before or work < _SHORT_ROUND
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


class Joined:
    """What the reductions leave, as components: a clique is one from each, side by side."""

    def __init__(self, left: Remainder, components: list[list[int]], budget: Budget) -> None:
        self._left, self._names, self._budget = left, components, budget
        self._parts = [
            _unreduced(left.subgraph(names), [left.weights[v] for v in names], budget)
            for names in components
        ]

    @property
    def weight(self) -> int:
        return self._left.gained + sum(part.weight for part in self._parts)

    @property
    def ceiling(self) -> int:
        return self._left.gained + sum(part.ceiling for part in self._parts)

    def clique(self) -> list[int]:
        named = zip(self._names, self._parts, strict=True)
        return self._left.lift(names[v] for names, part in named for v in part.clique())

    def advance(self, work: int, floor: int) -> None:
        unsettled = [part for part in self._parts if part.ceiling > part.weight]
        ceiling = self.ceiling
        for part in unsettled:
            self._budget.check()
            others = ceiling - part.ceiling
            part.advance(max(work // len(unsettled), FIRST_ROUND), max(floor - others, 0))
            ceiling = others + part.ceiling


class Reducible:
    """A graph with most of its edges: searched as it is, until a round pays for reducing it."""

    def __init__(self, graph: native.Graph, weights: Sequence[int], budget: Budget) -> None:
        self._whole = _unreduced(graph, weights, budget)
        self._joined: Joined | None = None
        self._graph, self._weights, self._budget = graph, weights, budget
        self._work_to_reduce = _WORK_PER_ITEM * (graph.vertex_count + graph.complement().edge_count)
        self._has_tried = False

    @property
    def weight(self) -> int:
        return max(part.weight for part in self._parts())

    @property
    def ceiling(self) -> int:
        return min(part.ceiling for part in self._parts())

    def clique(self) -> list[int]:
        return max(self._parts(), key=lambda part: part.weight).clique()

    def advance(self, work: int, floor: int) -> None:
        if self._joined:
            self._joined.advance(work, max(floor, self._whole.weight))
            return
        self._whole.advance(work, floor)
        is_open = self.ceiling > max(floor, self.weight)
        if is_open and work >= self._work_to_reduce and not self._has_tried:
            self._has_tried = True
            left = Remainder(self._graph, self._weights, self._budget)
            left.reduce()
            components = list(left.components())
            if [len(names) for names in components] != [len(self._weights)]:
                self._joined = Joined(left, components, self._budget)

    def _parts(self) -> list[Part]:
        return [self._joined, self._whole] if self._joined else [self._whole]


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

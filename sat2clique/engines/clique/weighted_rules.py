"""Reductions for a heaviest clique, where vertices have few non-neighbours.

A vertex's non-neighbours are its rivals, so these are the rules of weighted independent sets. They
leave a smaller graph and a weight that is gained for sure, and each notes how to undo it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations

from sat2clique._kernel import native
from sat2clique.budget import Budget

# A vertex with more rivals is seldom reducible, and costs their square to try.
_MOST_RIVALS = 24


class Remainder:
    """What is left of a graph. A vertex is gone when its weight is 0."""

    def __init__(self, graph: native.Graph, weights: Sequence[int], budget: Budget) -> None:
        self.weights = list(weights)
        self.gained = 0
        self._conflicts, self._budget = graph.complement(), budget
        self._rivals: dict[int, set[int]] = {}  # of the vertices that the rules have looked at
        self._waiting: dict[int, None] = {}
        self._by_rivals: dict[int, int] = {}  # the last vertex whose rivals had each hash
        # A vertex, some others, and whether it joins a clique with one of those, or with none.
        self._notes: list[tuple[int, tuple[int, ...], bool]] = []

    def reduce(self) -> None:
        """Apply the rules until they stop. After TimeUp, the remainder is spent."""
        for start, weight in enumerate(self.weights):
            self._budget.check()
            if weight and len(self._conflicts.neighbors(start)) <= _MOST_RIVALS:
                self._waiting[start] = None
            while self._waiting:
                self._budget.check()
                v, _ = self._waiting.popitem()
                if self.weights[v] and len(self.rivals(v)) <= _MOST_RIVALS:
                    any(rule(self, v) for rule in RULES)

    def components(self) -> Iterator[list[int]]:
        """The sets of vertices, ascending, that have no rivals outside."""
        unseen = {v for v, weight in enumerate(self.weights) if weight}
        for start in sorted(unseen):
            if start not in unseen:
                continue
            unseen.remove(start)
            found = [start]
            for v in found:
                if not unseen:
                    break
                self._budget.check()
                found += (met := unseen.intersection(self._peek(v)))
                unseen -= met
            yield sorted(found)

    def subgraph(self, component: list[int]) -> native.Graph:
        index = {v: at for at, v in enumerate(component)}

        def ends() -> Iterator[int]:
            for v, at in index.items():
                self._budget.check()
                for u in self._peek(v):
                    if u < v:
                        yield at
                        yield index[u]

        pairs = native.IntArray(ends())
        return native.Graph.from_edges(len(index), pairs, self._budget.control).complement()

    def lift(self, clique: Iterable[int]) -> list[int]:
        """From a clique of what is left, one of the graph that is heavier by ``gained`` or more."""
        chosen = set(clique)
        for v, others, follows in reversed(self._notes):
            if chosen.isdisjoint(others) != follows:
                chosen.add(v)
        return list(chosen)

    def rivals(self, v: int) -> set[int]:
        if v not in self._rivals:
            self._rivals[v] = set(self._peek(v))
        return self._rivals[v]

    def twin(self, v: int) -> int | None:
        """Another vertex with the same rivals, among those that were asked about."""
        rivals = self.rivals(v)
        u = self._by_rivals.get(key := hash(frozenset(rivals)), v)
        if u != v and self._rivals.get(u) == rivals:
            return u
        self._by_rivals[key] = v
        return None

    def take_unless(self, v: int, others: Iterable[int]) -> None:
        """Gain the weight of ``v`` and remove it. It joins a clique that has none of ``others``."""
        self._notes.append((v, tuple(others), False))
        self.gained += self.weights[v]
        self.reweigh(v, 0)

    def follow(self, v: int, leader: int) -> None:
        """``v`` joins a clique that has ``leader``, which takes on the rivals of ``v``."""
        self._notes.append((v, (leader,), True))
        for u in self.rivals(v):
            self.rivals(u).add(leader)
        self.rivals(leader).update(self.rivals(v))
        self._look_again(leader)

    def reweigh(self, v: int, weight: int) -> None:
        """With 0 or less, remove the vertex."""
        if weight > 0:
            self._look_again(v)
        else:
            for u in self._peek(v):
                if u in self._rivals:
                    self._rivals[u].remove(v)
                self._waiting[u] = None
            self._rivals.pop(v, None)
        self.weights[v] = max(weight, 0)

    def _look_again(self, v: int) -> None:
        self._waiting[v] = None
        if len(self.rivals(v)) <= _MOST_RIVALS:
            self._waiting.update(dict.fromkeys(self.rivals(v)))

    def _peek(self, v: int) -> set[int] | list[int]:
        """The rivals, without keeping a set of them."""
        if v in self._rivals:
            return self._rivals[v]
        weights = self.weights
        return [u for u in self._conflicts.neighbors(v) if weights[u]]


def outweighs(left: Remainder, v: int) -> bool:
    """A vertex that weighs as much as all its rivals is in some heaviest clique."""
    rivals = left.rivals(v)
    if sum(left.weights[u] for u in rivals) > left.weights[v]:
        return False
    for u in list(rivals):
        left.reweigh(u, 0)
    left.take_unless(v, ())
    return True


def transfers(left: Remainder, v: int) -> bool:
    """Rivals that exclude each other leave room for ``v`` or one of them, so each pays for it."""
    rivals, weight = list(left.rivals(v)), left.weights[v]
    if not all(b in left.rivals(a) for a, b in combinations(rivals, 2)):
        return False
    left.take_unless(v, rivals)
    for u in rivals:
        left.reweigh(u, left.weights[u] - weight)
    return True


def folds(left: Remainder, v: int) -> bool:
    """Of two adjacent rivals, one that is no heavier than ``v`` is only worth taking with both."""
    if len(left.rivals(v)) != 2:
        return False
    weights, weight = left.weights, left.weights[v]
    light, heavy = sorted(left.rivals(v), key=lambda u: (weights[u], u))
    if weights[light] > weight or heavy in left.rivals(light):
        return False
    if weights[heavy] <= weight:
        # They become one vertex, under the name of the one with more rivals.
        gone, kept = sorted((light, heavy), key=lambda u: len(left.rivals(u)))
        merged = weights[light] + weights[heavy] - weight
        left.take_unless(v, (kept,))
        left.follow(gone, kept)
        left.reweigh(gone, 0)
        left.reweigh(kept, merged)
    elif len(left.rivals(heavy)) <= _MOST_RIVALS:
        left.take_unless(v, (heavy,))
        left.follow(heavy, light)
        left.reweigh(heavy, weights[heavy] - weight)
    else:
        return False
    return True


def displaces(left: Remainder, v: int) -> bool:
    """A rival can go if ``v`` weighs as much as it and the other rivals that could join it."""
    weights, rivals = left.weights, left.rivals(v)
    for u in rivals:
        if weights[u] > weights[v]:
            continue
        if sum(map(weights.__getitem__, rivals - left.rivals(u))) <= weights[v]:
            left.reweigh(u, 0)
            return True
    return False


def merges(left: Remainder, v: int) -> bool:
    """Two vertices with the same rivals are taken together or not at all."""
    if (twin := left.twin(v)) is None:
        return False
    left.follow(v, twin)
    left.reweigh(twin, left.weights[twin] + left.weights[v])
    left.reweigh(v, 0)
    return True


Rule = Callable[[Remainder, int], bool]
RULES: tuple[Rule, ...] = (outweighs, transfers, folds, displaces, merges)

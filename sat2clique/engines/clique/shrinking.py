"""Shrinks a graph that lacks few edges, by the reduction rules of independent-set solvers.

A clique is an independent set of the conflicts. The rules decide vertices or fold them away, and
what is left falls into components, whose clique numbers add up.
"""

from collections.abc import Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.pieces import LAST_ROUND, Steps

Rule = native.Rule
ALL_RULES = ~Rule(0)
# Each stage costs more for a vertex than the one before, and so is spared what that one removes.
_STAGES = Rule.low_degree, Rule.low_degree | Rule.folding, ALL_RULES

_WORK_AT_A_TIME = 100_000
# A vertex that goes is worth this much work, which is then not charged. Nor is the first stage.
_WORTH_OF_A_VERTEX = 10_000


class Shrunk:
    """What the rules leave of a graph. Its clique number is ``gain`` plus the components'."""

    def __init__(self, graph: native.Graph, rules: native.Rule, budget: Budget) -> None:
        self._budget, self._rules = budget, rules
        self._reducer = native.Reducer(graph, budget.control)

    @property
    def gain(self) -> int:
        return self._reducer.gain

    @property
    def left(self) -> int:
        return self._reducer.left

    @property
    def spent(self) -> int:
        return self._reducer.spent

    def shrink(self) -> Steps:
        """Apply the rules everywhere, for as long as a pass removes one vertex in a hundred."""
        for stage in _STAGES:
            before = self.left
            yield from self._pass(stage & self._rules)
        while self.left and 100 * (before - self.left) > before:
            before = self.left
            yield from self._pass(self._rules)

    def branch(self, vertex: int, taken: bool) -> None:
        """Take or drop a vertex, and apply the rules near it."""
        self._reducer.branch(vertex, taken, self._budget.control)
        self._reducer.sweep(self._rules & ~Rule.crowns, LAST_ROUND, self._budget.control)

    def split(self) -> list[native.Graph]:
        """End the shrinking, and give the components."""
        return self._reducer.split(self._budget.control)

    def lift(self, cliques: Sequence[Sequence[int]]) -> list[int]:
        """A clique of the whole graph, from one of each component."""
        return self._reducer.lift(cliques)

    def _pass(self, rules: native.Rule) -> Steps:
        self._reducer.suspect_all()
        ended = False
        while not ended:
            self._budget.check()
            left, spent = self.left, self.spent
            ended = self._reducer.sweep(rules, _WORK_AT_A_TIME, self._budget.control)
            cost = self.spent - spent - _WORTH_OF_A_VERTEX * (left - self.left)
            yield 0 if rules == Rule.low_degree else max(cost, 0)

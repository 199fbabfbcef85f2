"""What the methods of one search know together: the best model, and a lower bound on the cost."""

from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.errors import CertificateError
from sat2clique.formula import Model, WeightedFormula, cost_of, soft_cost


class Best(NamedTuple):
    cost: int
    true_variables: native.IntArray


class Bounds:
    """Ctrl-C may come between any two steps, so each bound changes in one assignment."""

    def __init__(self, formula: WeightedFormula, announce: Callable[[int], None]) -> None:
        self.formula = formula
        self.best: Best | None = None
        self.lower = 0
        self.refuted = False  # the hard clauses cannot hold
        self._announce = announce

    @property
    def upper(self) -> int:
        """The cost of the best model, once there is one."""
        assert self.best
        return self.best.cost

    @property
    def closed(self) -> bool:
        return self.refuted or (self.best is not None and self.best.cost == self.lower)

    def model(self) -> Model:
        """The best one, without the variables that a method has added."""
        assert self.best
        count, true = self.formula.variables, sorted(self.best.true_variables.tolist())
        return Model(count, native.IntArray(true[: bisect_right(true, count)]))

    def offer(self, true_variables: native.IntArray) -> int:
        """Keep a model if it is the best so far. Returns its cost."""
        cost = soft_cost(self.formula, true_variables)
        if self.best is None or cost < self.best.cost:
            if cost < self.lower:
                raise CertificateError(f"a model costs {cost}, below the bound of {self.lower}")
            self.best = Best(cost_of(self.formula, true_variables), true_variables)
            self._announce(cost)
        return cost

    def raise_lower(self, cost: int) -> None:
        """Record that each model costs at least this much, or else no less than the best one."""
        self.lower = max(self.lower, min(cost, self.best.cost) if self.best else cost)

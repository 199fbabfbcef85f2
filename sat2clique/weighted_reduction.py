"""Karp's reduction for MaxSAT: each vertex weighs what its clause does.

A clique takes at most one literal from each clause, and never both x and -x, so it is a set of
clauses that can hold together. A hard clause weighs more than all the soft ones. The heaviest
clique therefore meets every hard clause if any clique does, and then it is a best model.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, pairwise, repeat

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.errors import LimitError
from sat2clique.formula import Formula, packed_clauses
from sat2clique.graph import kernel_graph, wrap_graph
from sat2clique.reduction import Model, Reduction, class_literals, karp
from sat2clique.weighted_formula import WeightedFormula, cost_of


def weighted_karp(problem: WeightedFormula, control: native.Control) -> WeightedReduction:
    """The graph of the hard clauses and then the soft ones."""
    plain = karp(Formula(chain(problem.hard, problem.soft), problem.variables), control)
    top = sum(problem.weights) + 1
    sizes = (end - start for start, end in pairwise(packed_clauses(plain.formula).starts.tolist()))
    of_clauses = chain(repeat(top, len(problem.hard)), problem.weights)
    weights = tuple(chain.from_iterable(map(repeat, of_clauses, sizes)))
    if (total := sum(weights)) > limits.TOTAL_WEIGHT:
        raise LimitError(
            f"the weights of its graph would add up to {total:,}, past the limit of "
            f"{limits.TOTAL_WEIGHT:,}: scale the weights down, or use `sat2clique maxsat`"
        )
    graph = wrap_graph(kernel_graph(plain.graph), weights=weights)
    return WeightedReduction(plain.formula, graph, class_literals(plain), problem, top)


@dataclass(frozen=True, eq=False)
class WeightedReduction(Reduction):
    """``formula`` has all the clauses of the ``problem``. ``top`` is the weight of a hard one."""

    problem: WeightedFormula
    top: int

    def model_and_cost(self, clique: native.IntArray) -> tuple[Model, int]:
        """Variables that the clique leaves free are false. Raises CertificateError for no model."""
        true = native.positive_variables(packed_clauses(self.formula), clique, unlimited())
        return Model(self.formula.variables, true), cost_of(self.problem, true)

    def true_vertices(self, true_variables: Iterable[int]) -> list[int]:
        """The clique of the first true literal of each clause that has one."""
        true, rows = set(true_variables), packed_clauses(self.formula)
        firsts = (
            next((start + i for i, x in enumerate(clause) if (abs(x) in true) == (x > 0)), None)
            for start, clause in zip(rows.starts.tolist(), self.formula.clauses, strict=False)
        )
        return [vertex for vertex in firsts if vertex is not None]

    def softened(self) -> WeightedFormula:
        """The problem that the graph poses: a hard clause may fail too, at its weight."""
        hard = list(filter(None, self.problem.hard))
        weights = [self.top] * len(hard) + list(self.problem.weights)
        return WeightedFormula((), [*hard, *self.problem.soft], weights)

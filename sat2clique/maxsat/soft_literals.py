"""Soft clauses as soft literals, each of which costs its weight if it is false."""

from functools import partial
from typing import NamedTuple

from sat2clique.budget import Budget, in_time
from sat2clique.formula import Formula, WeightedFormula, to_formula


class SoftLiterals(NamedTuple):
    """A model costs ``offset``, plus the weights of the soft literals that have to be false in it.

    A soft unit clause is its own literal. A longer one gets a new variable, its selector, and a
    clause of ``relaxed`` says that the selector implies it. ``variables`` counts selectors too.
    """

    variables: int
    offset: int
    weights: dict[int, int]
    relaxed: Formula


def soft_literals_of(formula: WeightedFormula, budget: Budget) -> SoftLiterals:
    """
    >>> formula = WeightedFormula(soft=[[1], [-1], [1, 2]], weights=[5, 2, 7])
    >>> soft = soft_literals_of(formula, Budget())
    >>> soft.offset, soft.weights, soft.relaxed.clauses
    (2, {1: 3, 3: 7}, [[1, 2, -3]])
    """
    merged: dict[tuple[int, ...], int] = {}
    tidied = map(tuple, map(partial(sorted, key=abs), map(set, formula.soft)))
    for literals, weight in zip(in_time(tidied, budget), formula.weights, strict=True):
        if weight:
            merged[literals] = merged.get(literals, 0) + weight

    offset, last = merged.pop((), 0), formula.variables
    weights: dict[int, int] = {}
    relaxed = []
    # Two different clauses on the same variables are never both false. If they also weigh the
    # same, one selector serves both, and the search need not find out which of them fails.
    shared: dict[tuple[int, ...], int] = {}
    for literals, weight in in_time(merged.items(), budget):
        if len(literals) > 1:
            if (selector := shared.setdefault((weight, *map(abs, literals)), last + 1)) > last:
                last, weights[selector] = selector, weight
            relaxed.append((*literals, -selector))
        else:
            opposed = merged.get((-literals[0],), 0)
            if weight > opposed:
                weights[literals[0]] = weight - opposed
            if literals[0] > 0:
                offset += min(weight, opposed)
    return SoftLiterals(last, offset, weights, to_formula(relaxed, budget.control))

"""Soft clauses as wishes: single literals, each of which costs its weight if it is false."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple, TypeVar

from sat2clique.budget import Budget
from sat2clique.formula import Formula, WeightedFormula, to_formula

_T = TypeVar("_T")


class Wishes(NamedTuple):
    """A model costs ``unavoidable``, and the weights of the wishes that it cannot grant.

    A soft unit is its own wish. A longer clause gets a new variable, and one of the ``links`` says
    that the variable implies the clause. ``variables`` counts the new ones too.
    """

    variables: int
    unavoidable: int
    weights: dict[int, int]
    links: Formula


def wishes_of(formula: WeightedFormula, budget: Budget) -> Wishes:
    """
    >>> wishes = wishes_of(WeightedFormula(soft=[[1], [-1], [1, 2]], weights=[5, 2, 7]), Budget())
    >>> wishes.unavoidable, wishes.weights, wishes.links.clauses
    (2, {1: 3, 3: 7}, [[1, 2, -3]])
    """
    merged: dict[tuple[int, ...], int] = {}
    tidied = map(tuple, map(partial(sorted, key=abs), map(set, formula.soft)))
    for literals, weight in zip(in_time(tidied, budget), formula.weights, strict=True):
        if weight:
            merged[literals] = merged.get(literals, 0) + weight

    unavoidable, last = merged.pop((), 0), formula.variables
    weights: dict[int, int] = {}
    links = []
    # Two different clauses on the same variables are never both false. If they also weigh the
    # same, one wish serves both, and the search need not find out which of them fails.
    shared: dict[tuple[int, ...], int] = {}
    for literals, weight in in_time(merged.items(), budget):
        if len(literals) > 1:
            if (wish := shared.setdefault((weight, *map(abs, literals)), last + 1)) > last:
                last, weights[wish] = wish, weight
            links.append((*literals, -wish))
        else:
            opposed = merged.get((-literals[0],), 0)
            if weight > opposed:
                weights[literals[0]] = weight - opposed
            if literals[0] > 0:
                unavoidable += min(weight, opposed)
    return Wishes(last, unavoidable, weights, to_formula(links, budget.control))


def in_time(items: Iterable[_T], budget: Budget) -> Iterator[_T]:
    """The items, with a look at the clock now and then. Raises TimeUp."""
    rest = iter(items)

    def batch() -> list[_T]:
        budget.check()
        return list(islice(rest, 256))

    return chain.from_iterable(iter(batch, []))

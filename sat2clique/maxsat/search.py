"""From a weighted formula to its answer, and which method runs when."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from contextlib import suppress
from typing import cast

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import CertificateError, TimeLimitError
from sat2clique.formats.files.source import Source, open_input
from sat2clique.formats.wcnf import parse_wcnf
from sat2clique.formula import (
    Model,
    WeightedFormula,
    WeightedLike,
    closed_up,
    cost_of,
    to_weighted,
)
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.maxsat.as_clique import conflicts_of, find_heaviest
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.cores import CoreSearch, Refinements
from sat2clique.maxsat.descent import descend
from sat2clique.maxsat.exchanges import exchange
from sat2clique.maxsat.flips import flip
from sat2clique.maxsat.oracle import Oracle, Task, Turns
from sat2clique.maxsat.wishes import wishes_of
from sat2clique.solution import Status

Plan = Callable[[Task, Oracle], dict[Turns, float]]
"""The methods, each with its share of the work. One of them may have the first model's oracle."""


def solve_maxsat(
    formula: WeightedLike | Source,
    *,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> MaxSatSolution:
    """A model of the hard clauses whose false soft clauses weigh least.

    It takes a WeightedFormula, a WCNF file or a PySAT WCNF; or any plain CNF, whose clauses are
    then all soft. After ``timeout`` seconds or Ctrl-C, the result has the best model so far and a
    lower bound. ``seed`` and ``threads`` are as for ``solve``.

    >>> result = solve_maxsat(WeightedFormula(hard=[[-1, -2]], soft=[[1], [2]], weights=[5, 2]))
    >>> result.model, result.cost, result.proved
    ([1, -2], 2, True)
    """
    budget = Budget(timeout, seed, threads)
    try:
        loaded = load(formula, budget)
    except TimeUp:
        return MaxSatSolution(Status.UNKNOWN, seconds=budget.elapsed)
    return optimise(loaded, budget)


def load(
    source: WeightedLike | Source, budget: Budget, *, lenient: bool = False, strict: bool = False
) -> WeightedFormula:
    """Whatever ``solve_maxsat`` takes, as a WeightedFormula. Raises TimeUp."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        with open_input(cast(Source, source), budget, lenient=lenient, strict=strict) as opened:
            return parse_wcnf(opened)
    return to_weighted(source, budget.control)


def measured(task: Task, oracle: Oracle) -> dict[Turns, float]:
    """The plan that the benchmark favours."""
    cores = CoreSearch(task, oracle, Refinements()).turns()
    if conflicts := conflicts_of(task):
        return {find_heaviest(task, conflicts): 1.0, cores: 0.3}
    seekers = {flip(task): 0.2, exchange(task): 0.4, descend(task): 0.4}
    return {cores: 1.0} | {_humbly(turns, task.bounds): part for turns, part in seekers.items()}


def optimise(
    formula: WeightedFormula,
    budget: Budget,
    announce: Callable[[int], None] = lambda cost: None,
    plan: Plan = measured,
) -> MaxSatSolution:
    """Search within a budget that is running. ``announce`` hears the cost of each better model."""
    bounds, names = Bounds(formula, announce), None
    try:
        with suppress(TimeUp, TimeLimitError):
            budget.begin("searching")
            dense, names = closed_up(formula, budget)
            bounds = Bounds(dense, announce)
            if not dense.hard:
                bounds.offer(native.IntArray(()))
            _search(Task(wishes_of(dense, budget), bounds, budget), plan)
        return _solution(formula, names, bounds, budget, interrupted=False)
    except KeyboardInterrupt:  # which may also come just after the search
        return _solution(formula, names, bounds, budget, interrupted=True)


def _solution(
    formula: WeightedFormula,
    names: list[int] | None,
    bounds: Bounds,
    budget: Budget,
    interrupted: bool,
) -> MaxSatSolution:
    """What the bounds know, in the formula's own variables."""
    if bounds.refuted:
        return MaxSatSolution(Status.UNSAT, None, None, budget.elapsed, interrupted)
    if bounds.best is None:
        return MaxSatSolution(Status.UNKNOWN, None, bounds.lower, budget.elapsed, interrupted)
    true_variables = bounds.model().true_variables
    if names:
        true_variables = native.IntArray(sorted(names[v - 1] for v in true_variables.tolist()))
    cost, model = cost_of(formula, true_variables), Model(formula.variables, true_variables)
    return MaxSatSolution(Status.SAT, cost, bounds.lower, budget.elapsed, interrupted, model)


def _search(task: Task, plan: Plan) -> None:
    bounds, oracle = task.bounds, Oracle(task)
    bounds.exclude_below(task.wishes.unavoidable)
    bounds.refuted = not bounds.best and oracle.ask([], None) is False
    if bounds.closed:
        return
    shares = plan(task, oracle)
    due = dict.fromkeys(shares, 0.0)
    while not bounds.closed:
        method = min(due, key=due.__getitem__)
        if (work := next(method, None)) is not None:
            due[method] = work / shares[method]
        elif not bounds.closed:
            raise CertificateError(f"a search ended between {bounds.lower} and {bounds.upper}")


def _humbly(method: Turns, bounds: Bounds) -> Turns:
    """Count a method's early work for more than it is, and its fruitful work for less.

    Most problems that are proved at all are proved by cores, and soon.
    """
    yield (delay := 2_000_000)
    upper, fruitful = bounds.upper, 0
    for work in method:
        if bounds.upper < upper:
            fruitful = work
        counted = work - 3 * fruitful // 4
        yield delay + counted + math.isqrt(100_000_000 * counted)
        upper = bounds.upper

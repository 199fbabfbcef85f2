"""From a weighted formula to its answer, and which method runs when."""

import math
from collections.abc import Callable
from contextlib import suppress
from itertools import chain

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.scheduling import Job, interleave, until
from sat2clique.errors import CertificateError, Interrupted, TimeLimitError
from sat2clique.formats.files.source import Source, is_source, open_input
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
from sat2clique.maxsat.as_clique import clique_problem_of, find_heaviest
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.cores import CoreSearch, Refinements
from sat2clique.maxsat.kernel_searches import branch_and_bound, local_search, suits_branch_and_bound
from sat2clique.maxsat.oracle import Oracle, Task
from sat2clique.maxsat.sat_local_search import sat_local_search
from sat2clique.maxsat.soft_literals import soft_literals_of
from sat2clique.solution import Status

Plan = Callable[[Task, Oracle], dict[Job, float]]
"""The methods, each with its share of the work. One of them may have the first model's oracle."""

_HEAD_START = 2_000_000  # of the core-guided search, in units of work


def solve_maxsat(
    formula: WeightedLike | Source,
    *,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> MaxSatSolution:
    """Find a model of the hard clauses whose false soft clauses weigh least.

    ``formula`` is a WeightedFormula, a PySAT WCNF, or a WCNF file as a path or an open file. In a
    plain formula or a CNF file, every clause is soft and weighs 1.

    After ``timeout`` seconds the result has the best model so far. Ctrl-C in the search raises
    Interrupted, whose ``best`` is that result. ``threads`` defaults to the usable cores, which only
    the clique search and long SAT calls use. On one thread, the same formula and ``seed`` give the
    same model.

    Returns a MaxSatSolution. Its ``status`` is SAT if there is a ``model``, UNSAT if the hard
    clauses cannot hold, and UNKNOWN if the search stopped before it knew. The model's false soft
    clauses weigh ``cost``, no model costs less than ``lower_bound``, and ``proved`` says that the
    two are equal. Raises InputError if the formula cannot be read, and ArgumentError for a
    senseless argument.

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
    if is_source(source):
        with open_input(source, budget, lenient=lenient, strict=strict) as opened:
            return parse_wcnf(opened)
    return to_weighted(source, budget.control)


def measured(task: Task, oracle: Oracle) -> dict[Job, float]:
    """The plan that the benchmark favours."""
    cores = CoreSearch(task, oracle, Refinements()).run()
    if problem := clique_problem_of(task):
        return {find_heaviest(task, problem): 1.0, cores: 0.3}
    shares = {
        cores: 1.0,
        chain([_HEAD_START // 2], local_search(task)): 0.1,
        _deferred(sat_local_search(task), task.bounds): 0.4,
    }
    if suits_branch_and_bound(task):
        # Many soft clauses for each variable mean many cores that overlap, which OLL handles badly.
        dense = len(task.soft.weights) > 4 * task.bounds.formula.variables
        shares[chain([_HEAD_START], branch_and_bound(task))] = 4.0 if dense else 1.0
    return shares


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
            _search(Task(soft_literals_of(dense, budget), bounds, budget), plan)
        return _solution(formula, names, bounds, budget, interrupted=False)
    except KeyboardInterrupt:  # which may also come just after the search
        raise Interrupted(_solution(formula, names, bounds, budget, interrupted=True)) from None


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
    bounds.raise_lower(task.soft.offset)
    bounds.refuted = not bounds.best and oracle.solve([], None) is False
    if bounds.closed:
        return
    shares = {until(lambda: bounds.closed, job): share for job, share in plan(task, oracle).items()}
    for _ in interleave(shares):
        pass
    if not bounds.closed:
        raise CertificateError(f"the search ended between {bounds.lower} and {bounds.upper}")


def _deferred(job: Job, bounds: Bounds) -> Job:
    """Charge a job more for its early work, and less for the work that led to a better model.

    Most problems that are proved at all are proved by cores, and soon.
    """
    yield _HEAD_START
    upper, done, fruitful, charged = bounds.upper, 0, 0, 0
    for work in job:
        done += work
        if bounds.upper < upper:
            fruitful = done
        counted = done - 3 * fruitful // 4
        due = counted + math.isqrt(100_000_000 * counted)
        yield max(0, due - charged)
        upper, charged = bounds.upper, max(due, charged)

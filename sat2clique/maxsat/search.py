"""From a weighted formula to its answer, and which method runs when."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.scheduling import Job, growing_turns, interleave, until
from sat2clique.errors import CertificateError, Interrupted, TimeLimitError
from sat2clique.formats.files.source import Source, is_source, open_input
from sat2clique.formats.wcnf import parse_wcnf
from sat2clique.formula import (
    Model,
    WeightedFormula,
    WeightedLike,
    closed_up,
    cost_of,
    halves,
    packed_clauses,
    to_weighted,
)
from sat2clique.maxsat.answer import MaxSatSolution
from sat2clique.maxsat.as_clique import clique_search
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.cores import CoreSearch, Refinements
from sat2clique.maxsat.oracle import Oracle, Task
from sat2clique.maxsat.sat_local_search import sat_local_search
from sat2clique.maxsat.soft_literals import soft_literals_of
from sat2clique.solution import Status

Plan = Callable[[Task, Oracle], dict[Job, float]]
"""The methods, each with its share of the work. One of them may have the first model's oracle."""

_HEAD_START = 2_000_000  # of the core-guided search, in units of work
_WEIGHT_BITS = 61  # the kernel takes soft clauses whose weights add up to so many bits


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
    if heaviest := clique_search(task):
        return {heaviest: 1.0, cores: 0.3}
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
        return _solution(formula, names, bounds, budget)
    except KeyboardInterrupt:  # which may also come just after the search
        best = _solution(formula, names, bounds, budget)
        raise Interrupted(replace(best, interrupted=True)) from None


def _solution(
    formula: WeightedFormula, names: list[int] | None, bounds: Bounds, budget: Budget
) -> MaxSatSolution:
    """What the bounds know, in the formula's own variables."""
    if bounds.refuted:
        return MaxSatSolution(Status.UNSAT, None, None, budget.elapsed)
    if bounds.best is None:
        return MaxSatSolution(Status.UNKNOWN, None, bounds.lower, budget.elapsed)
    true_variables = bounds.model().true_variables
    if names:
        true_variables = native.IntArray(sorted(names[v - 1] for v in true_variables.tolist()))
    cost, model = cost_of(formula, true_variables), Model(formula.variables, true_variables)
    return MaxSatSolution(Status.SAT, cost, bounds.lower, budget.elapsed, _model=model)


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


def local_search(task: Task) -> Job:
    """Better models, by flipping one variable at a time from the best model."""
    size = sum(len(packed_clauses(half).values) for half in halves(task.bounds.formula))
    yield 10 * size
    search = _kernel_search(task, native.IntArray(task.bounds.model().literals()))
    for turn in growing_turns(20_000 + 10 * size, 2, 1_000_000 + 10 * size):
        if (model := search.advance(turn)) is not None:
            task.bounds.offer(model)
        yield turn


def branch_and_bound(task: Task) -> Job:
    """A best model and the proof of it, for a formula that ``suits_branch_and_bound``."""
    bounds, search = task.bounds, _kernel_search(task, None)
    for turn in growing_turns(1000, 2, 500_000):
        if (model := search.advance(turn, bounds.upper)) is not None:
            bounds.offer(model)
        if search.finished:
            bounds.raise_lower(bounds.upper)
            return
        yield turn


def suits_branch_and_bound(task: Task) -> bool:
    """It learns no clauses, so it needs few variables. It also needs the exact weights."""
    formula = task.bounds.formula
    return formula.variables <= 250 and sum(formula.weights).bit_length() <= _WEIGHT_BITS


def _kernel_search(task: Task, model: native.IntArray | None) -> native.MaxSatSearch:
    """Weights that are too large for the kernel lose their lowest bits."""
    formula, budget = task.bounds.formula, task.budget
    excess = max(0, sum(formula.weights).bit_length() - _WEIGHT_BITS)
    weights = [-(-weight >> excess) for weight in formula.weights]
    hard, soft = map(packed_clauses, halves(formula))
    return native.MaxSatSearch(
        budget.control, formula.variables, hard, soft, weights, model, budget.seed
    )

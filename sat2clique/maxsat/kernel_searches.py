"""The two methods that run in the kernel, on the clauses as they were given."""

from sat2clique._kernel import native
from sat2clique.engines.scheduling import Job, growing_turns
from sat2clique.formula import halves, packed_clauses
from sat2clique.maxsat.oracle import Task

_WEIGHT_BITS = 61  # the kernel takes soft clauses whose weights add up to so many bits


def local_search(task: Task) -> Job:
    """Better models, by flipping one variable at a time from the best model."""
    size = sum(len(packed_clauses(half).values) for half in halves(task.bounds.formula))
    yield 10 * size
    search = _search(task, native.IntArray(task.bounds.model().literals()))
    for turn in growing_turns(20_000 + 10 * size, 2, 1_000_000 + 10 * size):
        if (model := search.advance(turn)) is not None:
            task.bounds.offer(model)
        yield turn


def branch_and_bound(task: Task) -> Job:
    """A best model and the proof of it, for a formula that ``suits_branch_and_bound``."""
    bounds, search = task.bounds, _search(task, None)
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


def _search(task: Task, model: native.IntArray | None) -> native.MaxSatSearch:
    """Weights that are too large for the kernel lose their lowest bits."""
    formula, budget = task.bounds.formula, task.budget
    excess = max(0, sum(formula.weights).bit_length() - _WEIGHT_BITS)
    weights = [-(-weight >> excess) for weight in formula.weights]
    hard, soft = map(packed_clauses, halves(formula))
    return native.MaxSatSearch(
        budget.control, formula.variables, hard, soft, weights, model, budget.seed
    )

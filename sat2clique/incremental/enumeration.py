"""Every model of a formula."""

from collections.abc import Iterable, Iterator
from typing import SupportsIndex

from sat2clique import limits
from sat2clique.budget import Budget, TimeUp, no_partial_answer
from sat2clique.engines.sat.session import Session
from sat2clique.errors import ArgumentError, LimitError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source
from sat2clique.formula import Formula, FormulaLike, packed_clauses, packed_literals


def models(
    formula: FormulaLike | Source,
    *,
    over: Iterable[SupportsIndex] | None = None,
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
) -> Iterator[list[int]]:
    """List each model of a formula once, lazily and in bounded memory.

    ``formula`` is a Formula, lists of signed integers, a PySAT CNF, or a DIMACS file as a path or
    an open file. With ``over``, the listing has each assignment to those variables that extends to
    a model. A variable that is in no clause takes both values.

    ``threads`` defaults to the usable cores. On one thread, the same ``seed`` gives the same order.

    Returns an iterator over lists of literals, each in the order of their variables. It raises
    TimeLimitError if it is still unfinished ``timeout`` seconds after this call. The call itself
    raises InputError if the formula cannot be read, LimitError if there are too many variables to
    list, and ArgumentError for a senseless argument.

    >>> sorted(models([[1, 2], [-1, -2], [2, 3]]))
    [[-1, 2, -3], [-1, 2, 3], [1, -2, 3]]
    >>> sorted(models([[1, 2], [-1, -2], [2, 3]], over=[1, 2]))
    [[-1, 2], [1, -2]]
    """
    budget = Budget(timeout, seed, threads)
    shown = None if over is None else projection(over)
    try:
        loaded = load(formula, budget)
    except TimeUp:
        loaded = Formula([])  # the iterator finds that the time is up
    return (model for batch in model_batches(loaded, shown, budget) for model in batch)


def projection(over: Iterable[SupportsIndex]) -> list[int]:
    variables = sorted(set(packed_literals(over, "over").tolist()))
    if variables and variables[0] < 0:
        raise ArgumentError(f"over takes variables, which have no sign, and not {variables[0]}")
    return variables


def model_batches(
    formula: Formula, over: list[int] | None, budget: Budget
) -> Iterator[list[list[int]]]:
    """The models, a few at a time. The iterator raises TimeLimitError."""
    variables = range(1, formula.variables + 1) if over is None else over
    if len(variables) > limits.LISTED_VARIABLES:
        raise LimitError(
            f"models can be listed over up to {limits.LISTED_VARIABLES:,} variables, and these "
            f"are {len(variables):,}: choose some with over"
        )

    def batches() -> Iterator[list[list[int]]]:
        budget.begin("listing models", "conflicts")
        with no_partial_answer("the time limit cut the listing of models short"):
            search = Session(budget.seed)
            search.add_clauses(packed_clauses(formula), budget.control)
            yield from filter(None, search.batches(variables, budget))

    return batches()

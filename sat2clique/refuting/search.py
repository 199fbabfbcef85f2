"""The way in: `refute`, for a clique algorithm or a SAT solver."""

from sat2clique.budget import Budget
from sat2clique.errors import ArgumentError
from sat2clique.formats.files.source import Source
from sat2clique.formula import FormulaLike
from sat2clique.refuting.cliques import CliqueInquiry
from sat2clique.refuting.inquiry import Inquiry, Refutation
from sat2clique.refuting.solvers import SolverInquiry
from sat2clique.refuting.suspects import GivenSuspect


def refute(
    suspect: GivenSuspect = None,
    formula: FormulaLike | Source | None = None,
    *,
    timeout: float | None = 60,
    run_timeout: float | None = None,
    seed: int = 0,
    solver: str | None = None,
) -> Refutation:
    """Find a small formula on which a clique algorithm or a SAT solver fails.

    ``suspect`` is None for two-phase; or a function of a Graph and k, which returns the vertices
    of a k-clique, from 0, or None; or a command such as "prog {graph} {k}", which is given a DIMACS
    file and prints vertices from 1. Given a ``formula``, in any form that ``solve`` takes, this
    drops clauses from it. Otherwise it tries random formulas, which ``seed`` chooses.

    ``solver``, in place of a suspect, is the command of a SAT solver, such as "prog {formula}
    {proof}". It is run and checked as in ``check``. Its formula also loses literals, and is
    renumbered.

    ``timeout`` is the seconds for everything. One run of the suspect may take ``run_timeout``: by
    default a tenth of ``timeout`` in a search, and all of it on a given formula.

    Returns a Refutation, which is false if nothing was found; that proves nothing. Raises
    InputError if the formula is unreadable, or for a clique algorithm unsatisfiable or too large,
    and ArgumentError if the command cannot be run or understood.

    >>> found = refute(lambda graph, k: range(k))
    >>> found.kind, len(found.formula.clauses)
    ('false-clique', 2)
    """
    budget = Budget(timeout, seed)
    return inquiry_into(suspect, solver, budget, run_timeout).conduct(formula)


def inquiry_into(
    suspect: GivenSuspect, solver: str | None, budget: Budget, run_timeout: float | None
) -> Inquiry:
    if solver is None:
        return CliqueInquiry(suspect, budget, run_timeout)
    if suspect is not None:
        raise ArgumentError(
            "give a clique algorithm (--command) or a SAT solver (--solver), not both"
        )
    return SolverInquiry(solver, budget, run_timeout)

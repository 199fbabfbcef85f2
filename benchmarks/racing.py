"""Runs one solver on one formula, in a process of its own.

Both sides start from the same Python lists. Our time covers packing them, the reduction,
two-phase's brief run, the exact search and the checks; a peer's covers loading and solving.
"""

import multiprocessing
from collections.abc import Callable

from pysat.solvers import Solver

from benchmarks.harness import T, timed
from sat2clique import Formula, Status, solve

OURS = "sat2clique"

Result = tuple[bool | None, float]  # whether there is a model, or None past the limit; and seconds


def run_apart(solver: str, formula: Formula, limit: float) -> Result:
    def run(clauses: list[list[int]]) -> bool:
        if solver == OURS:
            return solve(clauses, threads=1).status is Status.SAT
        return bool(Solver(name=solver, bootstrap_with=clauses).solve())

    def prepare() -> Callable[[], bool]:
        clauses = list(formula.clauses)
        run([[1]])  # pages in the solver's code
        return lambda: run(clauses)

    return timed_apart(prepare, limit)


def timed_apart(prepare: Callable[[], Callable[[], T]], limit: float) -> tuple[T | None, float]:
    """The peers cannot be interrupted, so every run gets a process that can be killed."""
    ours, theirs = multiprocessing.Pipe()

    def answer() -> None:
        task = prepare()
        theirs.send("ready")
        theirs.send(timed(task))

    process = multiprocessing.get_context("fork").Process(target=answer)
    process.start()
    theirs.close()
    try:
        ours.recv()
        result: tuple[T | None, float] = ours.recv() if ours.poll(limit) else (None, limit)
        return result
    finally:
        process.kill()
        process.join()

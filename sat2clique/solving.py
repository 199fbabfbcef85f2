"""`solve`: the pipeline in this process, or cube-and-conquer over many."""

import os
from collections.abc import Callable, Iterable
from typing import NamedTuple, SupportsIndex

from sat2clique import pipeline
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines import Engine, check_engine
from sat2clique.errors import ArgumentError, warn
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source
from sat2clique.formats.files.target import Target, refuse_clashes
from sat2clique.formats.proofs import ProofFormat, ProofRequest, ProofSystem, proof_request
from sat2clique.formula import Formula, FormulaLike, packed_literals
from sat2clique.solution import Solution, Status, accounted, rejection


class Work(NamedTuple):
    """The work folder of cube-and-conquer, and who does the work."""

    folder: str
    jobs: int | None
    scheduler: str | None


def checked_work(
    work: object, jobs: int | None, scheduler: str | None, engine: str, **others: object
) -> Work | None:
    """Refuse what cannot go with a work folder, such as the ``others``, or without one."""
    if work is None:
        if (jobs, scheduler) != (None, None):
            raise ArgumentError("--jobs and --scheduler go with --work")
        return None
    if not isinstance(work, str | os.PathLike) or not os.fspath(work):
        raise ArgumentError(f"work must be the path of a folder, not {work!r}")
    for name, given in {"engine two-phase": engine == "two-phase", **others}.items():
        if given:
            raise ArgumentError(f"--work cannot go with --{name}")
    return Work(os.fspath(work), jobs, scheduler)


def decide(
    formula: Formula,
    engine: str,
    budget: Budget,
    proof: ProofRequest,
    assumed: native.IntArray,
    work: Work | None,
    on_stage: Callable[[Solution], None] = lambda _: None,
) -> Solution:
    """As ``pipeline.decide``, and with its costs."""
    if work is None:
        return accounted(pipeline.decide(formula, engine, budget, proof, assumed, on_stage), budget)
    from sat2clique.cubes import coordinator

    return accounted(coordinator.decide(formula, budget, proof, *work), budget)


def solve(
    formula: FormulaLike | Source,
    *,
    assumptions: Iterable[SupportsIndex] | None = None,
    engine: Engine = "auto",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    proof: Target | None = None,
    proof_format: ProofFormat = "text",
    proof_system: ProofSystem | None = None,
    verify: bool = False,
    work: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Solution:
    """Decide whether a formula has a model, by searching its graph for a k-clique.

    ``formula`` is a Formula, lists of signed integers, a PySAT CNF, or a DIMACS file as a path or
    an open file. ``engine`` is "two-phase" (the paper's algorithm, which never says UNSAT),
    "exact", or "auto" (two-phase for half a millisecond, then exact).

    ``assumptions`` are literals that the model must have. If there is no such model, the result's
    ``core`` has the failed ones, and a proof treats each assumption as a unit clause.

    ``proof`` is a path or an open file that receives a proof, whose ``proof_format`` is "text" or
    "binary". Its ``proof_system`` is "drat", "lrat" or "dsr": by default the one in the file's
    suffix, or else "drat". Only "dsr" lets the search break symmetry. A path is written only if the
    status is UNSAT.

    With ``verify``, the status is UNSAT only once our checker has accepted the proof, which needs
    no file. If the checker rejects it, the status is UNKNOWN, and a warning gives the reason.

    After ``timeout`` seconds the status is UNKNOWN. ``threads`` defaults to the usable cores. On
    one thread, the same formula and ``seed`` give the same solution.

    ``work`` is a folder. The formula is then solved by cube-and-conquer, in ``jobs`` processes or
    on the Dask cluster at ``scheduler``, and a later call goes on from what that folder has kept.

    Returns a Solution, whose model has been checked. Raises InputError if the formula cannot be
    read, ArgumentError for a senseless argument, and OutputError if the proof cannot be written.

    >>> solve([[1, 2], [-1], [-2]]).status
    <Status.UNSAT: 'UNSAT'>
    >>> solve([[-1, 2]], assumptions=[1, 3, -2]).core
    [1, -2]
    >>> solve([[1, 2], [-1], [-2]], verify=True).certificate
    'proof'
    """
    budget = Budget(timeout, seed, threads)
    check_engine(engine, proof)
    wanted = proof_request(proof, proof_system, proof_format, verify)
    assumed = packed_literals(() if assumptions is None else assumptions, "assumptions")
    cubes = checked_work(work, jobs, scheduler, engine, assume=assumed, threads=threads)
    refuse_clashes([proof], [formula])
    try:
        solution = decide(load(formula, budget), engine, budget, wanted, assumed, cubes)
    except TimeUp:
        solution = Solution(Status.UNKNOWN, seconds=budget.elapsed)
    if reason := rejection(solution):
        warn(reason)
    return solution

"""Finding a small formula on which an outside SAT solver fails."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator

from sat2clique import pipeline
from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import ArgumentError, CertificateError, Sat2CliqueError
from sat2clique.formula import Formula
from sat2clique.processes import programs, solvers
from sat2clique.processes.checkers import with_proof_checked
from sat2clique.processes.commands import (
    Command,
    has_placeholder,
    require_startable,
    solver_command,
)
from sat2clique.processes.runs import DEFINITE, Run, opposite
from sat2clique.processes.workers import Crashed, Overdue
from sat2clique.refuting.formulas import SIZES, renumbered
from sat2clique.refuting.fuzzing import fuzzed
from sat2clique.refuting.inquiry import Inquiry
from sat2clique.refuting.shrink import Clauses, drop_items, drop_literals
from sat2clique.refuting.suspects import Failure
from sat2clique.solution import Solution, Status, rejection


class SolverInquiry(Inquiry):
    sizes = (*SIZES, 300, 450, 700, 1000, 1500, 2500)
    formulas_of = staticmethod(fuzzed)

    def __init__(self, solver: str, budget: Budget, run_timeout: float | None) -> None:
        super().__init__(budget, run_timeout)
        if not isinstance(solver, str):
            raise ArgumentError(
                f"solver must be a command like 'kissat {{formula}}', not {solver!r}"
            )
        self._name, self._command = solver, solver_command(solver)
        require_startable(self._command)
        self._variables = 0  # what the header declares at least, so that dropping leaves it alone

    def _formula(self, clauses: Clauses) -> Formula:
        largest = max((abs(x) for clause in clauses for x in clause), default=0)
        return Formula(clauses, max(largest, self._variables))

    def _shrink_given(self, formula: Formula, file: str | None) -> None:
        self._variables = formula.variables
        if self._fails(clauses := list(formula.clauses)):
            self._settle(clauses)

    def _shrink_found(self, clauses: Clauses, rng: random.Random) -> None:
        self._variables = self._formula(clauses).variables
        self._settle(clauses)

    def _drop(self, clauses: Clauses) -> Clauses:
        while True:
            before = clauses, self._variables
            clauses = drop_literals(drop_items(clauses, self._fails), self._fails)
            clauses = self._renumber(clauses)
            if (clauses, self._variables) == before:
                return clauses

    def _renumber(self, clauses: Clauses) -> Clauses:
        """Close the gaps between the variables, or at least declare no more than the last."""
        declared = self._variables
        for candidate in renumbered(clauses), clauses:
            self._variables = Formula(candidate).variables
            if self._variables < declared and self._fails(candidate):
                return candidate
        self._variables = declared
        return clauses

    def _try(self, formula: Formula) -> None:
        try:
            with self._pool.borrow() as worker:
                worker.start(_trial, self._command, formula, self._run_seconds)
                run, ours = worker.receive(self._budget.remaining)
        except Overdue:
            raise TimeUp from None
        except Crashed as crash:
            raise Sat2CliqueError(f"the process that runs the solver {crash}") from None
        if ours is not None and opposite(run.status, ours.status):
            answer = f"says {run.status}, but the formula is {ours.status}"
            raise Failure("wrong-answer", answer, manner=answer, model=ours.model)
        if run.cause == "crash":
            # Another crash has other words. Paths, addresses and numbers vary in the same one.
            words = re.findall("[A-Za-z]+", re.sub(r"\S*/\S*|0x\w+", "", run.message))
            raise Failure("crash", run.message, manner=" ".join(words))
        if run.cause in ("false-model", "rejected-proof"):
            raise Failure(run.cause, run.message)
        if run.cause:
            raise TimeUp


def _trial(
    command: Command, formula: Formula, seconds: float
) -> Iterator[tuple[Run, Solution | None]]:
    """In a worker: the solver's run, and our own solution if no certificate bears that run out."""
    ours = None
    with programs.scratch_folder() as folder:
        run = solvers.ask(command, formula, folder, seconds, None)
        if has_placeholder(command, "proof") and run.has_proof_to_check:
            run = with_proof_checked(run, formula, folder)
    if run.status in DEFINITE and not run.certificate:
        ours = pipeline.decide(formula, "exact", Budget(), verify=run.status is Status.SAT)
        if reason := rejection(ours):
            raise CertificateError(reason)
    yield run, ours

"""Finding a small formula on which an outside SAT solver fails."""

import re
from functools import partial

from sat2clique import pipeline
from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import ArgumentError, CertificateError
from sat2clique.formats.proofs import ProofRequest
from sat2clique.formula import Formula
from sat2clique.processes import programs, solvers
from sat2clique.processes.commands import Command, has_placeholder, require_startable, split_command
from sat2clique.processes.runs import DEFINITE, Run, opposite
from sat2clique.refuting.formulas import SIZES, fuzzed, renumbered
from sat2clique.refuting.inquiry import Inquiry
from sat2clique.refuting.shrink import drop_items, drop_literals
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
        self._name, self._command = solver, split_command(solver)
        require_startable(self._command)

    def _drop(self, formula: Formula) -> Formula:
        while True:
            before, declared = formula, formula.variables
            fails = partial(self._fails, variables=declared)  # dropping leaves the header alone
            clauses = drop_literals(drop_items(list(formula.clauses), fails), fails)
            # Close the gaps between the variables, or at least declare no more than the last.
            narrower = map(Formula, (renumbered(clauses), clauses))
            failing = (each for each in narrower if each.variables < declared and self._fails(each))
            if (formula := next(failing, Formula(clauses, declared))) == before:
                return formula

    def _try(self, formula: Formula) -> None:
        run, ours = self._in_worker(_trial, self._command, formula)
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


def _trial(command: Command, formula: Formula, seconds: float) -> tuple[Run, Solution | None]:
    """In a worker: the solver's run, and our own solution if no certificate bears that run out."""
    ours = None
    with programs.scratch_folder() as folder:
        run = solvers.ask(command, formula, folder, seconds, None)
        if has_placeholder(command, "proof") and run.has_proof_to_check:
            run = solvers.with_proof_checked(run, formula, folder)
    if run.status in DEFINITE and not run.certificate:
        proof = ProofRequest(verify=run.status is Status.SAT)
        ours = pipeline.decide(formula, "exact", Budget(), proof)
        if reason := rejection(ours):
            raise CertificateError(reason)
    return run, ours

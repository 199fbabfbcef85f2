"""In a worker: reading a file, our engine, the proof checker and each reference.

A step gives facts: fields of a row. One that went badly adds the ``verdict`` that it calls for,
and its ``message``. A reference whose model was checked adds ``has_model``.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sat2clique import limits, pipeline
from sat2clique.budget import Budget, TimeUp
from sat2clique.checking.inputs import Item
from sat2clique.checking.rows.row import CHECKER_TIMED_OUT, NO_REFERENCE, PROOF_REJECTED, Verdict
from sat2clique.checking.settings import Settings
from sat2clique.errors import CertificateError, InputError, Sat2CliqueWarning
from sat2clique.formats.cnf import load, write_cnf
from sat2clique.formats.files.source import source_name
from sat2clique.formula import Formula
from sat2clique.interop.extras import import_extra
from sat2clique.processes.commands import Command, filled
from sat2clique.processes.usage import measuring
from sat2clique.processes.workers import cause_of_death
from sat2clique.reference import check_printed_model, reference_status
from sat2clique.solution import Status

if TYPE_CHECKING:
    from sat2clique.processes.programs import Ending

Facts = dict[str, Any]

# The steps, as messages call them. The others go by a reference's name, which has no blank.
READER, ENGINE, CHECKER = "the reader", "the engine", "the proof checker"

_ANSWERS = {b"SATISFIABLE": Status.SAT, b"UNSATISFIABLE": Status.UNSAT, b"UNKNOWN": Status.UNKNOWN}
_EXIT_CODES = {10: Status.SAT, 20: Status.UNSAT}


def trouble(verdict: Verdict, message: str) -> Facts:
    return {"verdict": verdict, "message": message}


def reference_timed_out() -> Facts:
    return {"status": Status.UNKNOWN} | trouble("unchecked", "the reference ran out of time")


def run_steps(item: Item, settings: Settings, steps: Sequence[str]) -> Iterator[Facts]:
    """The facts of reading and, unless that fails, of each step, as they become known."""
    formula, facts = _read(item, settings)
    yield facts
    if formula is None:
        return
    proof = None
    if settings.proofs:
        from sat2clique.processes.programs import scratch

        proof = scratch() / "proof.drat"
    for step in steps:
        if step == ENGINE:
            yield _our_side(formula, settings, proof)
        elif step == CHECKER:
            yield _check_proof(formula, settings, proof) if proof and proof.exists() else {}
        elif step in settings.programs:
            yield _ask_program(formula, settings, step)
        else:
            yield {} if step == NO_REFERENCE else _ask_pysat(formula, step)


def _read(item: Item, settings: Settings) -> tuple[Formula | None, Facts]:
    facts: Facts = {}
    try:
        facts["sha256"] = item.sha256()
        with item.open() as file, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", Sat2CliqueWarning)
            budget = Budget(settings.timeout)
            formula = load(file, budget, lenient=settings.lenient, strict=settings.strict)
    except InputError as error:
        return None, facts | trouble("error", str(InputError(error.cause, None, error.line)))
    except TimeUp:
        return None, facts | trouble("timeout", "the time ran out while reading")
    name = source_name(file)  # the row names the file, so its messages need not
    told = "; ".join(str(warning.message).removeprefix(name).lstrip(",: ") for warning in caught)
    sizes = {"variables": formula.variables, "clauses": len(formula.clauses)}
    return formula, facts | sizes | {"warnings": told or None}


def _our_side(formula: Formula, settings: Settings, proof: Path | None) -> Facts:
    with measuring() as facts:
        try:
            solution = pipeline.decide(formula, settings.engine, Budget(settings.timeout), proof)
        except CertificateError as error:
            facts |= trouble("wrong", f"the engine's certificate fails: {error}")
            return facts
    report, status = solution.two_phase, solution.status
    facts |= {"status": status, "two_phase": report and report.outcome}
    facts["largest_clique"] = report and report.largest
    if status is Status.SAT:
        facts |= {"largest_clique": solution.clauses, "certificate": "model"}
    if status is not Status.UNKNOWN:
        facts["decided_by"] = solution.engine
    elif settings.engine == "two-phase" and report and report.stopped_by == "size":
        most = limits.TWO_PHASE_NEIGHBORS
        facts |= trouble("timeout", f"two-phase takes at most {most:,} neighbours a vertex")
    elif settings.engine != "two-phase" or facts["two_phase"] != "not-found":
        facts |= trouble("timeout", "the engine ran out of time")
    return facts


def _ask_pysat(formula: Formula, name: str) -> Facts:
    with measuring() as facts:
        try:
            facts["status"] = reference_status(formula, name)
            facts["has_model"] = facts["status"] is Status.SAT
        except CertificateError as error:
            facts |= trouble("wrong", f"the reference's certificate fails: {error}")
    return facts


def _ask_program(formula: Formula, settings: Settings, name: str) -> Facts:
    ending = _run_program(settings.programs[name], formula, settings.seconds, settings.memory)
    return ending.usage | _program_answer(ending, formula, settings, name)


def _run_program(command: Command, formula: Formula, seconds: float, memory: int | None) -> Ending:
    from sat2clique.processes import programs

    with programs.scratch_folder() as folder:
        write_cnf(formula, path := Path(folder, "formula.cnf"))
        most_output = limits.PROGRAM_OUTPUT_BYTES + 16 * formula.variables
        return programs.run(command, "formula", path, seconds, memory, most_output)


def _program_answer(ending: Ending, formula: Formula, settings: Settings, name: str) -> Facts:
    if ending.timed_out:
        return reference_timed_out()
    claims = {_ANSWERS.get(line) for line in ending.lines(b"s")}
    claims = (claims | {_EXIT_CODES.get(ending.code)}) - {None}
    if ending.breach or ending.killed or not claims:
        return _failure("the reference", ending, settings)
    if len(claims) > 1:
        return trouble("error", f"the reference says both {' and '.join(sorted(map(str, claims)))}")
    if Status.UNKNOWN in claims:
        return {"status": Status.UNKNOWN} | trouble("unchecked", "the reference gave up")
    if Status.SAT in claims and (values := ending.lines(b"v")):
        try:
            check_printed_model(formula, values, name)
        except CertificateError as error:
            return trouble("wrong", f"the reference's certificate fails: {error}")
        return {"status": Status.SAT, "has_model": True}
    return {"status": claims.pop()}


def _check_proof(formula: Formula, settings: Settings, proof: Path) -> Facts:
    try:
        if settings.proof_checker:
            return _ask_checker(settings.proof_checker, formula, settings, proof)
        return _ask_dratify(formula, proof)
    finally:
        proof.unlink(missing_ok=True)


def _ask_dratify(formula: Formula, proof: Path) -> Facts:
    dratify = import_extra("dratify", "--proofs")
    clauses = dratify.CNF()
    for clause in formula.clauses:
        clauses.add_dimacs(clause)
    with proof.open(encoding="ascii", errors="replace") as lines:
        steps = (step for line in lines for step in dratify.parse_proof(line))
        try:
            if dratify.native_available():
                result = dratify.check_proof(clauses, steps)
            else:  # this takes a step at a time, and so holds no more than the solver did
                result = dratify.DRATChecker(clauses).check(steps)
        except ValueError as error:
            return trouble("wrong", f"{PROOF_REJECTED}: {error}")
    if not result.ok:
        return trouble("wrong", f"{PROOF_REJECTED}: {result.reason}")
    return {"certificate": "proof"}


def _ask_checker(command: Command, formula: Formula, settings: Settings, proof: Path) -> Facts:
    """Checkers exit with 0 for other reasons too, so only a silent one is judged by its code."""
    command = filled(command, proof=proof)
    ending = _run_program(command, formula, settings.checker_seconds, settings.memory)
    if ending.timed_out or b"TIMEOUT" in ending.lines(b"s"):
        return trouble("unchecked", CHECKER_TIMED_OUT)
    said = set(re.findall(rb"(?m)^\r?(?:[sc] )?((?:NOT )?VERIFIED)\b", ending.output))
    if b"NOT VERIFIED" in said or (ending.code == 1 and not (said or ending.complaint)):
        return trouble("wrong", PROOF_REJECTED)
    silent = not (ending.code or ending.output.strip() or ending.complaint or ending.breach)
    return {"certificate": "proof"} if said or silent else _failure(CHECKER, ending, settings)


def _failure(who: str, ending: Ending, settings: Settings) -> Facts:
    """The error of a program that gave no answer."""
    cause = cause_of_death(ending.code, ending.complaint, settings.memory)
    return trouble(
        "error", f"{who} {ending.breach or (cause if ending.code else 'gave no answer')}"
    )

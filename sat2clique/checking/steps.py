"""In a worker: reading a file, running each side on it, and checking their proofs."""

import json
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from sat2clique import limits, pipeline
from sat2clique.budget import Budget, TimeUp
from sat2clique.checking.inputs import Item, sha256_of
from sat2clique.checking.rows.row import Judgement
from sat2clique.checking.settings import ENGINE, Settings
from sat2clique.errors import CertificateError, InputError, OutputError, Sat2CliqueWarning
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import source_name
from sat2clique.formats.proofs import ProofRequest
from sat2clique.formula import Formula
from sat2clique.processes.runs import Run, false_model, out_of_time
from sat2clique.processes.usage import Stopwatch, Usage
from sat2clique.reference import reference_status
from sat2clique.solution import Solution, Status, TwoPhaseReport

READ_TOO_SLOWLY = Judgement("timeout", "reader-timeout", "the time ran out while reading")
LOST = Judgement("error", "lost", "every Dask worker that took this file died")


class Reading(NamedTuple):
    """What a row says of its file. After a ``failure`` no side can run."""

    sha256: str | None = None
    variables: int | None = None
    clauses: int | None = None
    warnings: str | None = None
    failure: Judgement | None = None


def run_sides(item: Item, settings: Settings, sides: Sequence[str]) -> Iterator[tuple[Any, ...]]:
    """The reading, and then each side's run. One with a proof comes again when that is checked."""
    formula, reading = _read(item, settings)
    yield tuple(reading)
    if formula is None:
        return
    for side in sides:
        if settings.programs or settings.writes_proof(side):
            yield from map(Run.plain, _run_with_files(formula, settings, side))
        else:
            yield _run_here(formula, settings, side).plain()


def _read(item: Item, settings: Settings) -> tuple[Formula | None, Reading]:
    sha256 = None
    try:
        with item.open() as file, warnings.catch_warnings(record=True) as caught:
            sha256 = sha256_of(file)
            file.seek(0)
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", Sat2CliqueWarning)
            budget = Budget(settings.timeout)
            formula = load(file, budget, lenient=settings.lenient, strict=settings.strict)
    except InputError as error:
        message = str(InputError(error.cause, None, error.line))
        return None, Reading(sha256, failure=Judgement("error", "unreadable", message))
    except TimeUp:
        return None, Reading(sha256, failure=READ_TOO_SLOWLY)
    name = source_name(file)  # the row names the file, so its messages need not
    told = "; ".join(str(warning.message).removeprefix(name).lstrip(",: ") for warning in caught)
    return formula, Reading(sha256, formula.variables, len(formula.clauses), told or None)


def _run_with_files(formula: Formula, settings: Settings, side: str) -> Iterator[Run]:
    from sat2clique.processes import programs, solvers

    with programs.scratch_folder() as folder:
        try:
            if side != ENGINE:
                command = settings.command(side)
                run = solvers.ask(command, formula, folder, settings.seconds, settings.memory)
            elif settings.programs:
                run = _run_our_command(formula, settings, folder)
            else:
                run = _run_here(formula, settings, ENGINE, folder / solvers.PROOF)
        except OutputError as error:  # such as a full disk
            run = Run(cause="crash", message=f"could not run: {error}")
        yield run
        if settings.writes_proof(side) and run.has_proof_to_check:
            checker = settings.proof_checker, settings.checker_seconds, settings.memory
            yield solvers.with_proof_checked(run, formula, folder, *checker, side == ENGINE)


def _run_here(formula: Formula, settings: Settings, side: str, proof: Path | None = None) -> Run:
    """Our engine or a solver of PySAT, in this process."""
    wanted, stopwatch = ProofRequest(proof, settings.proof_system), Stopwatch()
    try:
        if side == ENGINE:
            solution = pipeline.decide(formula, settings.engine, Budget(settings.timeout), wanted)
            return _engine_run(solution, stopwatch.usage())
        status = reference_status(formula, side)
    except CertificateError as error:
        return false_model(stopwatch.usage(), error)
    return Run(status, stopwatch.usage(), "model" if status is Status.SAT else None)


def _run_our_command(formula: Formula, settings: Settings, folder: Path) -> Run:
    """`sat2clique solve`, timed as any other program is."""
    from sat2clique.processes.solvers import run_on

    ending = run_on(settings.command(ENGINE), formula, folder, settings.seconds, settings.memory)
    if ending.timed_out:
        return out_of_time(ending.usage)
    if ending.breach or ending.code not in (0, 10, 20):
        return Run(usage=ending.usage, cause="crash", message=ending.failure)
    # The model and the clique come last. They have been checked, and may be large.
    fields = json.loads(ending.output.partition(b', "model":')[0] + b"}")
    report = fields["two_phase"] and TwoPhaseReport(**fields["two_phase"])
    solution = Solution(Status(fields["status"]), fields["engine"], report, None, fields["clauses"])
    return _engine_run(solution, ending.usage)


def _engine_run(solution: Solution, usage: Usage) -> Run:
    status, engine, report = solution.status, solution.engine, solution.two_phase
    reached = report.largest if report else None
    run = Run(
        status=status,
        usage=usage,
        certificate="model" if status is Status.SAT else None,
        decided_by=None if status is Status.UNKNOWN else engine,
        two_phase=report.outcome if report else None,
        largest_clique=solution.clauses if status is Status.SAT else reached,
    )
    if status is not Status.UNKNOWN or (engine == "two-phase" and run.two_phase == "not-found"):
        return run
    if engine == "two-phase" and report and report.stopped_by == "size":
        most = f"{limits.TWO_PHASE_NEIGHBORS:,} neighbours a vertex"
        return run._replace(cause="gave-up", message=f"gave up: two-phase takes at most {most}")
    return run._replace(cause="timeout", message="ran out of time")

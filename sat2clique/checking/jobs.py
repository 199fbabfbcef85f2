"""Checking one file: its sides run in a worker, and their runs become rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

from sat2clique._version import __version__
from sat2clique.checking import steps
from sat2clique.checking.inputs import Item
from sat2clique.checking.resuming import Job, with_programs_here
from sat2clique.checking.rows.row import FORMAT_VERSION, NO_REFERENCE, CheckRow, Judgement
from sat2clique.checking.rows.sides import fields_of, our_run, their_run
from sat2clique.checking.settings import ENGINE, Settings
from sat2clique.checking.steps import Reading
from sat2clique.checking.verdicts import Runs, judge, truth_of
from sat2clique.processes.runs import Run, from_plain, opposite, out_of_time, unverified
from sat2clique.processes.workers import Crashed, Overdue, WorkerPool
from sat2clique.solution import Status

# Reading and our engine stop themselves on time. They are killed only if they are this much late.
_GRACE_SECONDS = 2.0

# A file's row for each reference: those kept from an earlier run, and the new ones.
Checked = tuple[list[CheckRow], list[CheckRow]]


def check_file(job: Job, settings: Settings, pool: WorkerPool) -> Checked:
    """The rows, whatever is wrong with the file or a solver."""
    if settings.programs:
        job = with_programs_here(job, settings)
    if not (references := job.references_left(settings)):
        return rows_of(job, settings, Reading(), {})
    sides = [name for name in references if name != NO_REFERENCE]
    reading, runs = _run(job.item, settings, sides if job.ours else [ENGINE, *sides], pool)
    if job.ours:
        runs[ENGINE] = our_run(job.ours)
    if not reading.failure and _needs_our_proof(runs[ENGINE], _all_runs(job, runs), job, settings):
        second = _run(job.item, settings.with_proofs(), [ENGINE], pool)[1].get(ENGINE)
        if second and second.certificate == "proof":
            runs[ENGINE] = runs[ENGINE]._replace(certificate="proof")
    return rows_of(job, settings, reading, runs)


def rows_of(job: Job, settings: Settings, reading: Reading, runs: dict[str, Run]) -> Checked:
    """Judge the new runs, and the earlier rows again in their light."""
    everyone, ours = _all_runs(job, runs), runs.get(ENGINE, Run())
    kept = [
        _judged_again(row, everyone, job.expected, settings, bool(runs))
        for row in job.finished
        if row.reference in settings.references
    ]
    new = []
    for name in job.references_left(settings):
        theirs = runs.get(name)
        judgement = reading.failure or judge(ours, theirs, everyone, job.expected, settings.proofs)
        row = CheckRow(
            file=job.item.name,
            sha256=reading.sha256,
            variables=reading.variables,
            clauses=reading.clauses,
            warnings=reading.warnings,
            expected=job.expected,
            engine=settings.engine,
            timeout=settings.timeout,
            timing=settings.timing,
            sat2clique_version=job.ours.sat2clique_version if job.ours else __version__,
            reference=name,
            reference_command=settings.programs.get(name),
            reference_sha256=job.program_hashes.get(name),
            **fields_of(ours, theirs or Run()),
            **judgement._asdict(),
        )
        new.append(row)
    return kept, new


def _all_runs(job: Job, new: dict[str, Run]) -> Runs:
    runs = list(new.items())
    for row in job.finished:
        runs += (ENGINE, our_run(row)), (row.reference, their_run(row))
    return runs


def _needs_our_proof(ours: Run, runs: Runs, job: Job, settings: Settings) -> bool:
    """Whether our UNSAT is disputed by a solver that gave no model, and nothing else settles it."""
    if settings.proofs or ours.answer is not Status.UNSAT:
        return False
    disputed = any(opposite(run.answer, Status.UNSAT) for _, run in runs)
    return disputed and not truth_of(runs, job.expected).answer


def _judged_again(
    row: CheckRow, runs: Runs, expected: Status | None, now: Settings, has_new_runs: bool
) -> CheckRow:
    """Another solver's run, a new known answer, or --proofs on a model can change a verdict."""
    certifiable = now.proofs and row.verdict == "unchecked"
    if not (row.status and (has_new_runs or certifiable or row.expected != expected)):
        return row
    theirs = None if row.reference == NO_REFERENCE else their_run(row)
    proofs = now.proofs or row.verdict == "certified"
    judgement = judge(our_run(row), theirs, runs, expected, proofs)
    if judgement.verdict == row.verdict and row.cause in (None, judgement.cause):
        return replace(row, expected=expected)
    return replace(row, format_version=FORMAT_VERSION, expected=expected, **judgement._asdict())


def _run(
    item: Item, settings: Settings, sides: Sequence[str], pool: WorkerPool
) -> tuple[Reading, dict[str, Run]]:
    """Read the file and run the sides. If one costs its worker, another worker does the rest."""
    runs: dict[str, Run] = {}
    side = None
    try:
        with pool.borrow() as worker:
            worker.start(steps.run_sides, item, settings, sides)
            reading = Reading(*worker.receive(settings.seconds + _GRACE_SECONDS))
            for side in () if reading.failure else sides:
                runs[side] = from_plain(worker.receive(_patience(side, settings)))
                if settings.writes_proof(side) and runs[side].has_proof_to_check:
                    # An outside checker is timed by the worker that runs it.
                    patience = math.inf if settings.proof_checker else settings.checker_seconds
                    runs[side] = from_plain(worker.receive(patience))
    except Overdue as overdue:
        if side is None:
            return Reading(failure=steps.READ_TOO_SLOWLY), {}
        runs[side] = unverified(runs[side]) if side in runs else out_of_time(overdue.usage)
    except Crashed as crash:
        if side is None:
            return Reading(failure=Judgement("error", "unreadable", f"the reader {crash}")), {}
        crashed = Run(cause="crash", message=str(crash))
        runs[side] = unverified(runs[side], str(crash)) if side in runs else crashed
    if not reading.failure and (left := [side for side in sides if side not in runs]):
        again, more = _run(item, settings, left, pool)
        if again.failure:
            not_run = Run(cause="crash", message=f"could not run: {again.failure.message}")
            more = dict.fromkeys(left, not_run)
        runs |= more
    return reading, runs


def _patience(side: str, settings: Settings) -> float:
    """How long a run may take. A process is timed by the worker that starts it."""
    if settings.programs:
        return math.inf
    return settings.seconds + (_GRACE_SECONDS if side == ENGINE else 0)

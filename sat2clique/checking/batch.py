"""Checking many files: what to run, what to keep from an earlier run, and where rows go."""

import os
from collections.abc import Generator, Iterable
from contextlib import closing, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from sat2clique.checking import resuming
from sat2clique.checking.inputs import Inputs, Item
from sat2clique.checking.jobs import Checked, check_file, rows_of
from sat2clique.checking.known_answers import known_answers
from sat2clique.checking.resuming import Job
from sat2clique.checking.rows.results import ResultFile
from sat2clique.checking.rows.row import CheckRow
from sat2clique.checking.settings import Settings
from sat2clique.checking.steps import LOST, Reading
from sat2clique.engines import Engine
from sat2clique.errors import ArgumentError, warn
from sat2clique.formats.files.target import refuse_clashes
from sat2clique.processes.runners import check_jobs, new_runner
from sat2clique.processes.workers import WorkerPool
from sat2clique.reference import DEFAULT, load_solvers

Path = str | os.PathLike[str]

DEFAULT_TIMEOUT = 60.0


class _NotGiven(str):
    """Tells a default from the same text given by the caller."""


def check(
    paths: Path | Iterable[Path],
    *,
    engine: Engine = "auto",
    reference: str | Iterable[str] = _NotGiven(DEFAULT),
    timeout: float | None = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    memory: int | None = None,
    out: Path | None = None,
    resume: bool = False,
    force: bool = False,
    scheduler: str | None = None,
    lenient: bool = False,
    strict: bool = False,
    solver: str | Iterable[str] = (),
    expect: Path | None = None,
    proofs: bool = False,
    proof_checker: str | None = None,
) -> Generator[CheckRow, None, None]:
    """Solve many formulas with our engine and with other solvers, and compare the answers.

    ``paths`` is a CNF file, a folder, a zip or tar archive, or several of those. ``lenient`` and
    ``strict`` say how damaged files are read, as in ``read_cnf``.

    ``engine`` is ours: "auto", "exact" or "two-phase". It runs once for each file, on one thread.
    ``reference`` is the name of a PySAT solver, or several, or "none" to run our engine alone.
    ``solver`` is an outside program, or several, as "NAME=COMMAND {formula}", and takes the place
    of the default reference. It is run without a shell, and with no {formula} it gets the formula
    on standard input. It must print the SAT Competition's ``s`` line, or exit with 10 or 20. Its
    ``v`` lines are checked, and so are the files that it writes to {proof} and {result}. With an
    outside program, every side is timed as a whole process.

    ``expect`` is a CSV or TSV table of known answers, in the columns "file" and "answer". With
    ``proofs``, each UNSAT of ours is verified within ten times the time limit: by ``verify``, or by
    the program in ``proof_checker``, as "COMMAND {formula} {proof}".

    Each solver has ``timeout`` seconds and ``memory`` megabytes for each file, where None is no
    limit. ``jobs`` files run at once, by default one for each usable core. With ``scheduler``, the
    address of a Dask scheduler, its workers run the files.

    ``out`` is a .jsonl or .csv file that receives each file's rows as soon as they are known. If
    it exists, ``resume`` keeps its finished rows and runs the rest, or ``force`` replaces it.

    Yields a CheckRow for each file and reference, in the order of the files. Files are solved as
    rows are asked for, a few ahead. Closing the generator, or dropping it, kills the solvers.

    Raises at once: ArgumentError for a bad argument or a program that cannot be started, InputError
    for a missing path or a bad table, and OutputError if ``out`` exists. A bad formula or a solver
    that crashes raises nothing: its row has the verdict "error".

    >>> for row in check("cnf_samples/pigeonhole-4.cnf", reference=["cadical195", "glucose4"]):
    ...     print(row.reference, row.status, row.verdict)
    cadical195 UNSAT agree
    glucose4 UNSAT agree
    """
    reference = () if isinstance(reference, _NotGiven) else reference
    return Batch(**locals()).in_order()


class Batch:
    """The arguments of ``check``, once they are checked and surveyed. It can be run once."""

    def __init__(
        self,
        paths: Path | Iterable[Path],
        jobs: int | None,
        scheduler: str | None,
        out: Path | None,
        resume: bool,
        force: bool,
        expect: Path | None,
        **how: Any,
    ) -> None:
        self.settings = Settings(**how)
        if resume and force:
            raise ArgumentError("--resume keeps the result file and --force replaces it: give one")
        if resume and out is None:
            raise ArgumentError("--resume needs the result file, as --out")
        check_jobs(jobs, scheduler)
        if scheduler is None:
            self.settings.require_programs()
        several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
        self._jobs = jobs
        self._scheduler = scheduler
        self.inputs = Inputs(map(_path, paths if several else [paths]))  # type: ignore[arg-type]
        if not self.inputs.names:
            raise ArgumentError("no paths are given")
        refuse_clashes([out], [*self.inputs.files, expect])
        self._known = None if expect is None else known_answers(_path(expect), self.inputs.names)
        self._results = None if out is None else ResultFile(_path(out), resume=resume, force=force)
        self.kept = 0  # files whose rows are all from an earlier run

    def in_order(self) -> Generator[CheckRow, None, None]:
        early, turn = {}, 0
        with closing(self.as_finished()) as finished:
            for number, rows in finished:
                early[number] = rows
                while turn in early:
                    yield from early.pop(turn)
                    turn += 1

    def as_finished(self) -> Generator[tuple[int, list[CheckRow]], None, None]:
        """Each file's place in the batch, and its rows."""
        # A cluster that cannot be reached must not cost the rows that --force replaces.
        new_pool = partial(WorkerPool, self.settings.memory, load_solvers)
        runner = new_runner(new_pool, self._jobs, self._scheduler, self.settings.require_programs)
        with closing(runner), self._results or nullcontext():
            in_flight = 0
            for number, item in enumerate(self.inputs):
                job = self._job(item, number)
                # Whether a program has changed shows only where it runs.
                if self.settings.programs or job.references_left(self.settings):
                    sent = replace(job, item=item.packed()) if self._scheduler else job
                    runner.submit(job, partial(check_file, sent, self.settings))
                    in_flight += 1
                else:
                    yield self._record(job, rows_of(job, self.settings, Reading(), {}))
                while in_flight:
                    full = in_flight >= runner.capacity()
                    if finished := runner.collect(wait=full):
                        in_flight -= 1
                        yield self._record(*finished)
                    elif not full:
                        break
            while in_flight:
                runner.capacity()  # notices a lost cluster
                if finished := runner.collect(wait=True):
                    in_flight -= 1
                    yield self._record(*finished)

    def _job(self, item: Item, number: int) -> Job:
        earlier = self._results.earlier(item.name) if self._results else []
        job = resuming.plan(item, number, earlier, self.settings)
        return job if self._known is None else replace(job, expected=self._known.get(item.name))

    def _record(self, job: Job, checked: Checked | None) -> tuple[int, list[CheckRow]]:
        kept, new = checked or rows_of(job, self.settings, Reading(failure=LOST), {})
        if self._results:
            judged_again = [row for row in kept if row not in job.finished]
            for row in judged_again + new:
                self._results.add(row)
        if not new:
            self.kept += 1
        elif new[0].warnings:
            warn(new[0].warnings, new[0].file)
        place = self.settings.references.index
        return job.number, sorted(kept + new, key=lambda row: place(row.reference))


def _path(path: object) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise ArgumentError(f"expected a path, not {type(path).__name__}")
    return os.fsdecode(path)

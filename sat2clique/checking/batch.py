"""Checking many files: what to run, what to keep from an earlier run, and where rows go."""

from __future__ import annotations

import math
import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing

from sat2clique import limits
from sat2clique.budget import Budget, usable_cores, whole_number
from sat2clique.checking import runners
from sat2clique.checking.inputs import Inputs, Item
from sat2clique.checking.results import ResultFile
from sat2clique.checking.rows import CheckRow
from sat2clique.checking.verdicts import Settings
from sat2clique.engines import Engine, check_engine
from sat2clique.errors import ArgumentError, InputError, warn
from sat2clique.formats.files.source import LENIENT_MARK
from sat2clique.formats.files.target import refuse_overwriting
from sat2clique.reference import DEFAULT, solver_name

Path = str | os.PathLike[str]

DEFAULT_TIMEOUT = 60.0


def check(
    paths: Path | Iterable[Path],
    *,
    engine: Engine = "auto",
    reference: str = DEFAULT,
    timeout: float | None = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    memory: int | None = None,
    out: Path | None = None,
    resume: bool = False,
    force: bool = False,
    scheduler: str | None = None,
    lenient: bool = False,
    strict: bool = False,
) -> Generator[CheckRow, None, None]:
    """Solve files, folders and archives with an engine and with PySAT, and yield a row for each.

    The arguments are those of ``sat2clique check``, and are checked at once. Files are solved as
    rows are asked for, a few ahead, and rows come in the order of the files. ``out`` receives each
    row as soon as it is known. Closing the generator, or dropping it, kills the workers.
    """
    settings = settle(engine, reference, timeout, memory, lenient, strict)
    return Batch(paths, settings, jobs, scheduler, out, resume, force).in_order()


def settle(
    engine: str,
    reference: str,
    timeout: float | None,
    memory: int | None,
    lenient: bool,
    strict: bool,
) -> Settings:
    """Settings from a caller's arguments, or an ArgumentError."""
    check_engine(engine)
    seconds = Budget(timeout).timeout
    timeout = None if timeout in (None, math.inf) else seconds
    memory = _count("memory", memory, 2**40)
    return Settings(engine, solver_name(reference), timeout, memory, bool(lenient), bool(strict))


class Batch:
    """A request that has been checked and surveyed, and can be run once."""

    def __init__(
        self,
        paths: Path | Iterable[Path],
        settings: Settings,
        jobs: int | None,
        scheduler: str | None,
        out: Path | None,
        resume: bool,
        force: bool,
    ) -> None:
        if resume and force:
            raise ArgumentError("--resume keeps the result file and --force replaces it: give one")
        if resume and out is None:
            raise ArgumentError("--resume needs the result file, as --out")
        if not (scheduler is None or (isinstance(scheduler, str) and scheduler)):
            raise ArgumentError(f"scheduler must be an address, not {scheduler!r}")
        several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
        self.settings = settings
        self._jobs = _count("jobs", jobs, limits.THREADS if scheduler is None else 2**20)
        self._scheduler = scheduler
        self.inputs = Inputs(map(_path, paths if several else [paths]))  # type: ignore[arg-type]
        if not self.inputs.count:
            raise ArgumentError("no paths are given")
        refuse_overwriting(out, self.inputs.files)
        self._results = None if out is None else ResultFile(_path(out), resume=resume, force=force)
        self.kept = 0  # rows taken from an earlier run

    def in_order(self) -> Generator[CheckRow, None, None]:
        expected: deque[str] = deque()
        early: dict[str, deque[CheckRow]] = {}

        def items() -> Iterator[Item]:
            for item in self.inputs:
                expected.append(item.name)
                yield item

        with closing(self._run(items())) as rows:
            for row in rows:
                early.setdefault(row.file, deque()).append(row)
                while expected and expected[0] in early:
                    name = expected.popleft()
                    yield early[name].popleft()
                    if not early[name]:
                        del early[name]

    def as_finished(self) -> Generator[CheckRow, None, None]:
        return self._run(self.inputs)

    def _run(self, items: Iterable[Item]) -> Generator[CheckRow, None, None]:
        with ExitStack() as stack:
            # A cluster that cannot be reached must not cost the rows that --force replaces.
            runner = stack.enter_context(closing(self._runner()))
            if self._results:
                stack.enter_context(self._results)
            in_flight = 0
            for item in items:
                if row := self._still_good(item):
                    self.kept += 1
                    yield row
                else:
                    runner.submit(item)
                    in_flight += 1
                while in_flight:
                    full = in_flight >= runner.capacity()
                    if row := runner.collect(wait=full):
                        in_flight -= 1
                        yield self._record(row)
                    elif not full:
                        break
            while in_flight:
                runner.capacity()  # notices a lost cluster
                if row := runner.collect(wait=True):
                    in_flight -= 1
                    yield self._record(row)

    def _runner(self) -> runners.Runner:
        if self._scheduler:
            from sat2clique.checking.cluster import Cluster

            return Cluster(self.settings, self._jobs, self._scheduler)
        return runners.Local(self.settings, self._jobs or usable_cores())

    def _record(self, row: CheckRow) -> CheckRow:
        if self._results:
            self._results.add(row)
        if row.warnings:
            warn(row.warnings, row.file)
        return row

    def _still_good(self, item: Item) -> CheckRow | None:
        """The item's row from an earlier run, unless running it again could change the verdict."""
        row, now = self._results.earlier(item.name) if self._results else None, self.settings
        if row is None or row.verdict == "error":
            return None
        if (row.engine, row.reference) != (now.engine, now.reference):
            return None
        had_less_time = row.timeout is not None and row.timeout < now.seconds
        if row.verdict in ("timeout", "unchecked") and had_less_time:
            return None
        if row.warnings and (now.strict or (LENIENT_MARK in row.warnings and not now.lenient)):
            return None
        try:
            return row if row.sha256 == item.sha256() else None
        except InputError:
            return None


def _path(path: object) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise ArgumentError(f"expected a path, not {type(path).__name__}")
    return os.fsdecode(path)


def _count(name: str, value: object, most: int) -> int | None:
    if value is None:
        return None
    if not 1 <= (count := whole_number(name, value)) <= most:
        raise ArgumentError(f"{name} must be from 1 to {most:,}, not {count}")
    return count

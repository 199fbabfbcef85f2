"""Cube-and-conquer against our plain search, and against march_cu with CaDiCaL. By the clock."""

import heapq
import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from benchmarks import combinatorial, generators
from benchmarks.harness import Row, expect, timed
from benchmarks.whole_processes import SOLVE, run
from sat2clique import Formula, write_cnf
from sat2clique.budget import Budget
from sat2clique.cubes.conquering import Conqueror
from sat2clique.cubes.schedule import Cube, Record, Schedule
from sat2clique.engines.sat.session import Literals, Session

FORMULAS: dict[str, Callable[[], generators.Clauses]] = {
    "w(2; 3, 12) = 135": partial(combinatorial.van_der_waerden, 3, 12, 135),
    "Random 3-CNF, 465 variables": partial(generators.uniform, 2, 465, 4.6),
}
COORDINATOR_SECONDS = 0.001  # for each result, in the simulation
COPY = 2**30  # a variable that no formula has


def refuting(*command: object, timeout: float | None = None) -> tuple[str, float]:
    words = [*map(str, command)]
    done, seconds = timed(
        partial(subprocess.run, words, capture_output=True, text=True, timeout=timeout)
    )
    expect(done.returncode == 20, f"{words}: {done.stderr}")
    return done.stdout, seconds


def march_with_cadical(file: Path, limit: float) -> float:
    """Its CPU time, or about the limit if it takes more."""
    cubes, both = file.with_suffix(".cubes"), file.with_suffix(".icnf")
    if (seconds := run("march_cu", file, "-o", cubes, limit=int(limit)).seconds) > 0.9 * limit:
        return seconds
    both.write_text("p inccnf\n" + file.read_text().partition("\n")[2] + cubes.read_text())
    return seconds + run("cadical", "-q", both, limit=int(limit - seconds) + 1).seconds


def rows_of(work: str, file: Path) -> Iterator[Row]:
    def with_cubes(folder: str, jobs: int, timeout: float | None = None) -> tuple[str, float]:
        options = "--work", file.with_name(folder), "--jobs", jobs
        return refuting(*SOLVE[:4], file, *options, timeout=timeout)

    said, one = with_cubes("one", 1)
    yield Row(f"{work}, one job", "Our plain search", one, refuting(*SOLVE, file)[1], 0.7)
    if shutil.which("march_cu") and shutil.which("cadical"):
        peer, note = march_with_cadical(file, 2 * one), "the peer is stopped at twice our time"
        yield Row(f"{work}, one job", "march_cu with CaDiCaL", one, peer, 1, note)
    estimates = re.findall(r"c (\d+) s, .* about (\d+):(\d+):(\d+) left", said)
    now, hours, minutes, seconds = map(int, min(estimates, key=lambda e: abs(int(e[0]) - one / 4)))
    left = 3600 * hours + 60 * minutes + seconds
    yield Row(f"{work}, the estimate after {now} s", "The time that was left", left, one - now)
    two = with_cubes("two", 2)[1]
    yield Row(f"{work}, two jobs", "One job", two, one, 0.56)
    start = time.perf_counter()
    for kills_left in 3, 2, 1, 0:
        with suppress(subprocess.TimeoutExpired):  # which kills it
            with_cubes("killed", 2, two / 4 if kills_left else None)
    yield Row(f"{work}, killed three times", "No kill", time.perf_counter() - start, two, 1.25)


def recorded_times(clauses: generators.Clauses) -> tuple[Record, dict[Cube, float]]:
    """A run's first record, and each cube's seconds from its look-ahead to the next one's."""
    times: dict[Cube, float] = {}
    last: list[tuple[Cube, float]] = []
    split = Session.split

    def watched(self: Session, cube: Literals, budget: Budget) -> tuple[int, int]:
        for before, start in last:
            times[before] = time.process_time() - start
        last[:] = [(tuple(cube), time.process_time())]  # type: ignore[arg-type]
        return split(self, cube, budget)

    conqueror, schedule = Conqueror(Formula(clauses), 0, False, False), Schedule()
    schedule.settle(first := conqueror.conquer((), 0).record)
    Session.split = watched  # type: ignore[method-assign]
    try:
        while (cube := schedule.take()) is not None:
            schedule.settle(conqueror.conquer(cube, schedule.slice(1)).record)
    finally:
        Session.split = split  # type: ignore[method-assign]
    return first, times | {last[0][0]: 0.0}


def busy_share(first: Record, times: dict[Cube, float], workers: int, doublings: int = 0) -> float:
    """Replays the cubes' times through the schedule. Each worker goes depth first.

    For a harder formula, each of the first cubes is split so many times into copies of itself.
    """
    halves: dict[Cube, list[int]] = {}
    for cube in times:
        halves.setdefault(cube[:-1], []).append(cube[-1])

    def conquer(top: Cube, seconds: float) -> Record:
        if not top:
            return first
        stack, spent = [top], 0.0
        while stack and spent < seconds:
            recorded = tuple(x for x in stack[-1] if abs(x) != COPY)
            cube = stack.pop()
            is_copied = len(cube) - len(recorded) < doublings
            spent += first.seconds / len(first.open) if is_copied else times[recorded]
            stack += (
                (*cube, x) for x in ([COPY, -COPY] if is_copied else halves.get(recorded, []))
            )
        return Record(top, tuple(stack), spent)

    schedule, now = Schedule(), 0.0
    running: list[tuple[float, Record]] = []
    while schedule:
        while len(running) < workers and (top := schedule.take()) is not None:
            record = conquer(top, schedule.slice(workers))
            heapq.heappush(running, (now + record.seconds, record))
        end, record = heapq.heappop(running)
        now = max(now, end) + COORDINATOR_SECONDS
        schedule.settle(record)
    return schedule.seconds / workers / now


def measure(data: Path | None) -> Iterator[Row]:
    for work, make in FORMULAS.items():
        with tempfile.TemporaryDirectory() as folder:
            write_cnf(make(), file := Path(folder, "formula.cnf"))
            yield from rows_of(work, file)
    first, times = recorded_times(combinatorial.van_der_waerden(4, 7, 109))
    for doublings in 0, 7:
        work = f"1,000 simulated workers on {len(times):,} cubes of {sum(times.values()):,.0f} s"
        share = busy_share(first, times, 1000, doublings)
        yield Row(f"{work}, each {2**doublings} times", note=f"{share:.0%} busy")

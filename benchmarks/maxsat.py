"""MaxSAT against RC2 at its best. Both sides start from the same PySAT WCNF."""

import multiprocessing
import random
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from pathlib import Path

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from benchmarks.harness import Row, T, expect, read_table, timed
from sat2clique import WeightedFormula, read_wcnf, solve_maxsat

PEER, LIMIT = "RC2", 10


def measure(data: Path | None) -> Iterator[Row]:
    yield from files(data)
    yield from small_and_dense()
    yield from growth(400_000 if data else 40_000)


def files(data: Path | None) -> Iterator[Row]:
    count = proved = both = 0
    times, rest = [], []
    for name, formula, known in public(data) if data else generated():
        problem = wcnf_of(formula)
        result, ours = timed_apart(partial(prepare_ours, problem), 2 * LIMIT)
        least, theirs = timed_apart(partial(prepare_peer, problem), LIMIT)
        cost, lower = result or (None, 0)
        for value in known, least:
            rising = [x for x in (lower, value, cost) if x is not None]
            expect(lower is not None and rising == sorted(rising), name)
        print(f"{name}: {ours:.3f} s against {theirs:.3f} s", file=sys.stderr)
        count, proved = count + 1, proved + (cost == lower)
        if least is not None:
            times.append((ours, theirs))
            both += cost == lower
        if least is None or cost != lower:
            rest.append(Row(f"`{name}`", PEER, ours, note=f"cost {cost}, lower bound {lower}"))
    note = f"of {count} in {LIMIT} s we prove {proved}, the peer {len(times)}, both {both}"
    ours, theirs = map(sum, zip(*times, strict=True))
    yield Row("MaxSAT: the files that the peer proves", PEER, ours, theirs, 0.5, note)
    yield from rest


def small_and_dense() -> Iterator[Row]:
    """Of five random formulas of each shape, the one that takes us longest."""
    for variables, clauses, width in (40, 400, 3), (60, 600, 2):
        name, runs = f"Max-{width}-SAT, {variables} variables and {clauses} clauses", []
        for seed in range(5):
            problem = wcnf_of(random_max_sat(seed, variables, clauses, width))
            (cost, lower), ours = timed(prepare_ours(problem))
            runs.append((ours, cost, lower, problem))
        ours, cost, lower, problem = max(runs, key=lambda run: run[0])
        least, theirs = timed_apart(partial(prepare_peer, problem), LIMIT)
        expect(least is None or cost != lower or cost == least, name)
        note = f"cost {cost}, lower bound {lower}" + "; the peer timed out" * (least is None)
        yield Row(name, PEER, ours, theirs, 0.2, note)


def growth(size: int) -> Iterator[Row]:
    """A core for every four soft clauses. Ten times the size may take twenty times as long."""
    for kind in "separate jobs", "linked jobs", "linked jobs with rewards":
        name, times, shape = (
            f"{size:,} soft clauses in {kind}",
            [],
            ("linked" in kind, "rewards" in kind),
        )
        for formula, least in (chained_jobs(n, *shape) for n in (size, size // 10)):
            result, seconds = timed_apart(partial(prepare_ours, wcnf_of(formula), None), 600)
            expect(result in (None, (least, least)), name)
            times.append(seconds)
        yield Row(f"MaxSAT: {name}", "ours on a tenth of them", times[0], times[1], 20)


def wcnf_of(formula: WeightedFormula) -> WCNF:
    problem = WCNF()
    problem.extend(formula.hard)
    problem.extend(formula.soft, formula.weights)
    return problem


def prepare_ours(
    problem: WCNF, timeout: float | None = LIMIT
) -> Callable[[], tuple[int | None, int | None]]:
    def run() -> tuple[int | None, int | None]:
        solution = solve_maxsat(problem, timeout=timeout, threads=1)
        return solution.cost, solution.lower_bound

    return run


def prepare_peer(problem: WCNF) -> Callable[[], int]:
    def run() -> int:
        solver = RC2Stratified(problem, adapt=True, exhaust=True, minz=True)
        expect(solver.compute() is not None, "RC2 finds no model")
        return int(solver.cost)

    return run


def public(data: Path) -> Iterator[tuple[str, WeightedFormula, int | None]]:
    for row in read_table(data / "maxsat.tsv"):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            formula = read_wcnf(data / row["file"])
        yield Path(row["file"]).name, formula, int(row["cost"]) if row["cost"] else None


def generated() -> Iterator[tuple[str, WeightedFormula, None]]:
    """Weighted set cover."""
    for seed in range(5):
        rng, sets = random.Random(seed), range(1, 61)
        hard = [rng.sample(sets, 4) for _ in range(150)]
        weights = [rng.randint(1, 20) for _ in sets]
        yield f"cover-{seed}", WeightedFormula(hard, [[-v] for v in sets], weights), None


def random_max_sat(seed: int, variables: int, clauses: int, width: int) -> WeightedFormula:
    rng, population = random.Random(seed), range(1, variables + 1)
    soft = [[rng.choice((v, -v)) for v in rng.sample(population, width)] for _ in range(clauses)]
    return WeightedFormula(soft=soft)


def chained_jobs(size: int, linked: bool, rewarded: bool) -> tuple[WeightedFormula, int]:
    """Jobs that each take one of four priced options, and their least cost by dynamic programming.

    If they are linked, one option of each job excludes one of the job before. If they are rewarded,
    the soft clauses ask for the options, so a job costs the rewards of the three that it leaves.
    """
    rng, hard = random.Random(size), []
    weights = [rng.randint(1, 100) for _ in range(size)]
    sign = 1 if rewarded else -1
    least = {0: sum(weights) * rewarded}  # the cost so far, by the last job's option
    for first in range(1, size, 4):
        options = range(first, first + 4)
        hard += [list(options), *([-a, -b] for a, b in combinations(options, 2))]
        barred = (rng.choice(list(least)), rng.choice(options)) if linked and first > 1 else None
        hard += [[-barred[0], -barred[1]]] if barred else []
        least = {
            b: min(cost for a, cost in least.items() if (a, b) != barred) - sign * weights[b - 1]
            for b in options
        }
    soft = [[sign * v] for v in range(1, size + 1)]
    return WeightedFormula(hard, soft, weights), min(least.values())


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

"""MaxSAT against RC2 at its best. Both sides start from the same PySAT WCNF."""

import random
import sys
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from benchmarks.harness import Row, expect, read_table
from benchmarks.racing import timed_apart
from sat2clique import WeightedFormula, read_wcnf, solve_maxsat

PEER, LIMIT = "RC2", 10


def measure(data: Path | None) -> Iterator[Row]:
    count = proved = both = 0
    times, rest = [], []
    for name, formula, known in public(data) if data else generated():
        problem = WCNF()
        problem.extend(formula.hard)
        problem.extend(formula.soft, formula.weights)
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


def prepare_ours(problem: WCNF) -> Callable[[], tuple[int | None, int | None]]:
    def run() -> tuple[int | None, int | None]:
        solution = solve_maxsat(problem, timeout=LIMIT, threads=1)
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

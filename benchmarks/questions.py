"""Many calls on one formula: assumptions, all models and minimal cores, against PySAT."""

import itertools
import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pysat.examples.musx import MUSX
from pysat.formula import WCNF
from pysat.solvers import Solver as Reference

from benchmarks.harness import Row, expect, timed
from sat2clique import Solver, models, read_cnf, unsatisfiable_core

PEER = "cadical195"
Clauses = list[list[int]]


def measure(data: Path | None) -> Iterator[Row]:
    yield _listing("12 queens", [_queens(12)])
    if data is None:
        formulas = [_random(seed, 75, 325) for seed in range(20)]
        yield _calls("random 3-SAT", _random(0, 200, 600))
        yield _listing("random 3-SAT", formulas)
        yield _cores("random 3-SAT", formulas)
        return
    for family in "uf50-218", "uf75-325":
        yield _listing(f"`{family}`", list(_family(data, family)))
    for family in "flat200-479", "logistics", "bmc":
        yield _calls(f"the first of `{family}`", next(_family(data, family)))
    for family in "uuf50-218", "jnh", "ssa":
        yield _cores(f"`{family}`", list(_family(data, family)))


def _family(data: Path, name: str) -> Iterator[Clauses]:
    return (list(read_cnf(path).clauses) for path in sorted((data / "satlib" / name).iterdir()))


def _random(seed: int, variables: int, clauses: int) -> Clauses:
    rng = random.Random(seed)
    return [_literals(rng, variables, 3) for _ in range(clauses)]


def _literals(rng: random.Random, variables: int, count: int) -> list[int]:
    return [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), count)]


def _queens(n: int) -> Clauses:
    clauses = [[row * n + column + 1 for column in range(n)] for row in range(n)]
    for a, b in itertools.combinations(range(n * n), 2):
        rows, columns = abs(a // n - b // n), abs(a % n - b % n)
        if rows == 0 or columns in (0, rows):
            clauses.append([-a - 1, -b - 1])
    return clauses


def _calls(name: str, clauses: Clauses) -> Row:
    """Each call assumes 1 to 10 literals, and fetches its model or its core."""
    rng, variables = random.Random(0), max(abs(x) for clause in clauses for x in clause)
    calls = [_literals(rng, variables, rng.randint(1, 10)) for _ in range(10_000)]

    def answers(make: Any) -> list[bool]:
        found = []
        with make(bootstrap_with=clauses) as solver:
            for assumptions in calls:
                found.append(solver.solve(assumptions))
                _ = solver.get_model() if found[-1] else solver.get_core()
        return found

    mine, ours = timed(partial(answers, Solver))
    other, theirs = timed(partial(answers, partial(Reference, name=PEER)))
    expect(mine == other, f"calls on {name}")
    return Row(f"10,000 calls on {name}", PEER, ours, theirs, 1, f"{sum(mine):,} satisfiable")


def _listing(name: str, formulas: list[Clauses]) -> Row:
    def enumerated(clauses: Clauses) -> Clauses:
        with Reference(name=PEER, bootstrap_with=clauses) as solver:
            return list(solver.enum_models())

    mine, ours = timed(lambda: [list(models(clauses, threads=1)) for clauses in formulas])
    other, theirs = timed(lambda: [enumerated(clauses) for clauses in formulas])
    expect([*map(sorted, mine)] == [*map(sorted, other)], f"the models of {name}")
    note = f"{sum(map(len, mine)):,} models"
    return Row(f"All models of {name}", "`enum_models`", ours, theirs, 0.3, note)


def _cores(name: str, formulas: list[Clauses]) -> Row:
    def satisfiable(clauses: Clauses) -> bool:
        with Reference(name=PEER, bootstrap_with=clauses) as solver:
            return bool(solver.solve())

    def musx(soft: WCNF) -> int:
        with MUSX(soft, solver=PEER, verbosity=0) as extractor:
            return len(extractor.compute())

    formulas = [clauses for clauses in formulas if not satisfiable(clauses)]
    weighted = [WCNF() for _ in formulas]
    for soft, clauses in zip(weighted, formulas, strict=True):
        soft.extend(clauses, [1] * len(clauses))
    mine, ours = timed(lambda: [unsatisfiable_core(clauses, threads=1) for clauses in formulas])
    sizes, theirs = timed(lambda: [musx(soft) for soft in weighted])
    for indices, clauses in zip(mine, formulas, strict=True):
        expect(indices is not None and not satisfiable([clauses[i] for i in indices]), name)
    note = f"{len(formulas)} files; {sum(len(x or ()) for x in mine):,} clauses, to {sum(sizes):,}"
    return Row(f"Minimal cores of {name}", "`MUSX`", ours, theirs, 0.5, note)

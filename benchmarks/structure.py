"""Generated formulas with a structure to find, and what `auto` costs on tiny ones."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import crafted, generators
from benchmarks.formulas import Case, compare
from benchmarks.harness import Row, expect, timed
from benchmarks.racing import OURS, run_apart
from sat2clique import Formula, read_cnf, solve
from sat2clique.engines import Engine

LIMIT = 5
CRAFTED = {
    "31 pigeons in 30 holes": partial(crafted.pigeons, 30),
    "A mutilated 24 x 24 board": partial(crafted.mutilated_board, 24),
    "Tseitin on 1,000 vertices": partial(crafted.tseitin, 1000),
    "A 32-bit multiplier against its copy": partial(crafted.multiplier_miter, 32),
}
# The orders that SATLIB has for each law.
QUASIGROUPS = {1: (7, 8), 2: (7, 8), 3: (8, 9), 4: (8, 9), 5: (9, 13), 6: (9, 12), 7: (9, 13)}


def measure(data: Path | None) -> Iterator[Row]:
    for work, make in CRAFTED.items():
        for near_miss in False, True:
            formula = Formula(crafted.shuffled(make(near_miss), seed=7))
            answer, ours = run_apart(OURS, formula, LIMIT)
            peer, theirs = run_apart("kissat404", formula, LIMIT)
            expect({answer, peer} <= {near_miss, None}, work)
            name = f"{work}, shuffled" + ", satisfiable near miss" * near_miss
            note = "the peer gave no answer" * (peer is None)
            yield Row(name, "kissat404", ours, None if peer is None else theirs, note=note)

    cases = [
        Case(f"QG{law}, order {order}", Formula(crafted.quasigroup(law, order)))
        for law, (first, last) in QUASIGROUPS.items()
        for order in range(first, last + 1)
    ]
    yield compare("Quasigroups", cases, 60, 1, peers=["cadical195"])

    for name, variables in ("uf20-91", 20), ("uf50-218", 50), ("uuf50-218", 50):
        if data:
            formulas = [read_cnf(file) for file in sorted((data / "satlib" / name).iterdir())]
        else:
            formulas = [Formula(generators.uniform(seed, variables)) for seed in range(50)]
        added = statistics.mean(fastest(f, "auto") - fastest(f, "exact") for f in formulas)
        work = f"`{name}`" if data else f"Random, {variables} variables"
        yield Row(work, note=f"`auto` adds {1000 * added:.2f} ms to `exact`")


def fastest(formula: Formula, engine: Engine) -> float:
    return min(timed(lambda: solve(formula, engine=engine, threads=1))[1] for _ in range(3))

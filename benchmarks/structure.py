"""Generated formulas with a structure to find, and what `auto` costs on tiny ones."""

import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import crafted, generators
from benchmarks.comparison import compare, race, written
from benchmarks.harness import Row, expect, timed
from sat2clique import Formula, Status, read_cnf, solve
from sat2clique.engines import Engine

LIMIT = 5
CRAFTED = {
    "31 pigeons in 30 holes": partial(crafted.pigeons, 30),
    "A mutilated 24 x 24 board": partial(crafted.mutilated_board, 24),
    "Tseitin on 1,000 vertices": partial(crafted.tseitin, 1000),
    "Tseitin on a 61 x 61 torus": partial(crafted.torus, 61),
    "101 pigeons, sequential counters": partial(crafted.pigeons, 100, encodings=["ladder"]),
    "41 talks in 10 rooms of 4": partial(crafted.talks, 10),
    "A roster of 70 shifts, totalizers": partial(crafted.roster, encoding="totalizer"),
    "A 32-bit multiplier against its copy": partial(crafted.multiplier_miter, 32),
}
# The orders that SATLIB has for each law.
QUASIGROUPS = {1: (7, 8), 2: (7, 8), 3: (8, 9), 4: (8, 9), 5: (9, 13), 6: (9, 12), 7: (9, 13)}


def measure(data: Path | None) -> Iterator[Row]:
    cases = [(work, near_miss) for work in CRAFTED for near_miss in (False, True)]
    shuffled = (crafted.shuffled(CRAFTED[work](near_miss), seed=7) for work, near_miss in cases)
    with written("crafted", shuffled) as files:
        rows = race("crafted", files, LIMIT, reference="kissat404")
    for (work, near_miss), row in zip(cases, rows, strict=True):
        false_answer = Status.UNSAT if near_miss else Status.SAT
        expect(false_answer not in (row.status, row.reference_status), work)
        name = f"{work}, shuffled" + ", satisfiable near miss" * near_miss
        if row.reference_status is Status.UNKNOWN:
            yield Row(name, row.reference, row.seconds, note="the peer gave no answer")
        else:
            yield Row(name, row.reference, row.seconds, row.reference_seconds)

    with written("proved", (crafted.shuffled(make(False)) for make in CRAFTED.values())) as files:
        rows = race("proved", files, 4 * LIMIT, reference="none", proofs=True)
    for work, row in zip(CRAFTED, rows, strict=True):
        checked = "verified" if row.certificate == "proof" else "not verified"
        yield Row(f"{work}, shuffled, with a proof", ours=row.seconds, note=checked)

    quasigroups = (
        crafted.quasigroup(law, order)
        for law, (first, last) in QUASIGROUPS.items()
        for order in range(first, last + 1)
    )
    with written("quasigroups", quasigroups) as files:
        yield compare("Quasigroups", race("quasigroups", files, 60, reference="cadical195"), 1)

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

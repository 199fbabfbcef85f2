"""Symmetric formulas, shuffled, against satsuma with Kissat. Both sides are whole processes."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import combinatorial as made
from benchmarks.comparison import written
from benchmarks.crafted import shuffled
from benchmarks.generators import Clauses
from benchmarks.harness import Row, expect
from benchmarks.races import SHORT, Pair, known_answers, score
from benchmarks.whole_processes import KISSAT, SOLVE, expect_agreement, run, runs
from sat2clique.budget import Budget
from sat2clique.engines.sat.plan import ENDLESS, once
from sat2clique.engines.sat.session import Session

LIMIT = 10
# With 0 each has no model, and with 1 it is the neighbour that has one.
FAMILIES: dict[str, Callable[[int], Clauses]] = {
    "R(3, 5) ≤ 14": lambda more: made.ramsey(3, 5, 14 - more),
    "R(3, 6) ≤ 18": lambda more: made.ramsey(3, 6, 18 - more),
    "R(4, 4) ≤ 18": lambda more: made.ramsey(4, 4, 18 - more),
    "S(4) < 45": lambda more: made.schur(4, 45 - more),
    "Mycielski, 47 vertices in 5 colours": lambda more: made.mycielski(4, 5 + more),
    "8 x 8 queens in 8 colours": lambda more: made.queens(8, 8 + more),
    "A 9-clique on 20 vertices in 8 colours": lambda more: made.clique_colouring(9, 20, 8 + more),
    "6 pigeons, 50 resting places, 5 holes": lambda more: made.resting_pigeons(6, 50, 5 + more),
    "17 points into triples": lambda more: made.partition(17 + more, 3),
    "31 points into pairs": lambda more: made.partition(31 + more, 2),
    "15 pigeons in 14 holes, in binary": lambda more: made.binary_pigeons(15 - more, 14),
}
SATSUMA = "sh", "-c", f'satsuma fix --silent "$0" | {" ".join(KISSAT)}'


def textbook() -> Iterator[Row]:
    with written("symmetric", (shuffled(make(0)) for make in FAMILIES.values())) as files:
        for work, file in zip(FAMILIES, files, strict=True):
            proof = file.with_suffix(".dsr")
            ours = run(*SOLVE, file, "--proof", proof, "--proof-format", "binary", limit=LIMIT)
            expect(ours.code != 10, work)
            note = "no answer"
            if ours.code == 20:
                expect(run(*SOLVE[:3], "verify", file, proof).code == 0, f"the proof of {work}")
                note = "its proof is verified"
            peer = (
                run(*SATSUMA, file, limit=LIMIT).charged(LIMIT) if shutil.which("satsuma") else None
            )
            yield Row(work, "satsuma with Kissat", ours.charged(LIMIT), peer, note=note)
    with written("neighbours", (shuffled(make(1)) for make in FAMILIES.values())) as files:
        # With a DRAT proof, the search breaks no symmetry.
        without = *SOLVE, "--proof", "/dev/null", "--proof-format", "binary"
        sides = [
            [run(*command, file, limit=LIMIT) for file in files] for command in (SOLVE, without)
        ]
    expect(all(each.code != 20 for side in sides for each in side), "a satisfiable neighbour")
    totals = [sum(each.charged(LIMIT) for each in side) for side in sides]
    yield Row("Their satisfiable neighbours", "Ours, with a DRAT proof", totals[0], totals[1], 1)


def detection_seconds(clauses: Clauses) -> float:
    session = Session()
    session.add_clauses(shuffled(clauses))
    budget = Budget()
    session.solve_once(budget, once("symmetry", ENDLESS))
    return float(budget.statistics()["techniques"]["symmetry"]["seconds"])


def measure(data: Path | None) -> Iterator[Row]:
    yield from textbook()
    for family, (small, large) in {
        "resting places": [partial(made.resting_pigeons, 6, n, 5) for n in (50, 165)],
        "queens": [partial(made.queens, n, n) for n in (9, 16)],
    }.items():
        work = f"Detection on ten times the formula: {family}"
        yield Row(work, "The small one", detection_seconds(large()), detection_seconds(small()), 20)
    for name in ("competition", "recent") if data and shutil.which("satsuma") else ():
        assert data
        files = list(known := known_answers(data, name))
        sides = runs("sat2clique", SOLVE, files, SHORT), runs("satsuma", SATSUMA, files, SHORT)
        expect_agreement(files, known, *sides)
        yield score(f"`{name}`", list(map(Pair, files, *sides)), SHORT, peer="satsuma with Kissat")

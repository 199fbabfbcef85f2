"""`solve` with its default engine, against CaDiCaL and Kissat. One thread on each side."""

import operator
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks import crafted, generators
from benchmarks.harness import Row, expect, read_table
from benchmarks.racing import OURS, run_apart
from sat2clique import Formula, read_cnf

PEERS = ("cadical195", "kissat404")

# Name, pattern of the files (the first match counts), time limit, target.
PUBLIC_SETS = (
    ("`uf250`", r"satlib/uf250", 60, 0.2),
    ("`uuf250`", r"satlib/uuf250", 60, 0.5),
    ("`uf`/`uuf` 50 to 200, and `cbs`", r"satlib/(u?uf(50|75|100|150|200)-|cbs)", 60, 0.7),
    ("The rest of SATLIB, 20 s limit", r"satlib/", 20, 1),
    ("SAT Competition applications, 60 s limit", r"application/", 60, 3),
)


@dataclass(frozen=True)
class Case:
    name: str
    formula: Formula
    satisfiable: bool | None = None


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        for work, formulas in {
            "Random 3-CNF, 100 variables": [generators.uniform(s, 100) for s in range(40)],
            "Random 3-CNF, 200 variables": [generators.uniform(s, 200) for s in range(12)],
            "Colouring, 200 vertices": [generators.colouring(s, 200) for s in range(12)],
            "Pigeonhole, 6 to 8 holes": [crafted.pigeons(holes) for holes in (6, 7, 8)],
        }.items():
            cases = [Case(f"{work}, {i}", Formula(clauses)) for i, clauses in enumerate(formulas)]
            yield compare(work, cases, 20, None)
        return
    answers = {row["file"]: row["answer"] == "SAT" for row in read_table(data / "formulas.tsv")}
    for work, pattern, limit, target in PUBLIC_SETS:
        files = [file for file in answers if re.match(pattern, file)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            cases = [Case(file, read_cnf(data / file), answers.pop(file)) for file in files]
        yield compare(work, cases, limit, target)


def compare(
    work: str, cases: list[Case], limit: float, target: float | None, peers: Sequence[str] = PEERS
) -> Row:
    times: dict[str, list[float]] = {solver: [] for solver in (OURS, *peers)}
    decided = dict.fromkeys(times, 0)
    for case in cases:
        answers = {case.satisfiable}
        for solver in times:
            answer, seconds = run_apart(solver, case.formula, limit)
            answers.add(answer)
            times[solver].append(2 * limit if answer is None else seconds)
            decided[solver] += answer is not None
        expect(len(answers - {None}) <= 1, case.name)
    peer = min(peers, key=lambda solver: sum(times[solver]))
    losses = sum(map(operator.gt, times[OURS], times[peer]))
    note = f"of {len(cases)} we decide {decided[OURS]}, the peer {decided[peer]}"
    note += f"; it is faster on {losses}"
    return Row(work, peer, sum(times[OURS]), sum(times[peer]), target, note)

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

# Each solver's time on each formula that it decided, for the cactus plot.
solved_in: dict[str, list[float]] = {name: [] for name in (OURS, *PEERS)}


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
    decided = dict.fromkeys(solved_in, 0)
    for case in cases:
        answers = {case.satisfiable}
        for solver in times:
            answer, seconds = run_apart(solver, case.formula, limit)
            answers.add(answer)
            times[solver].append(2 * limit if answer is None else seconds)
            if answer is not None:
                decided[solver] += 1
                solved_in[solver].append(seconds)
        expect(len(answers - {None}) <= 1, case.name)
    peer = min(peers, key=lambda solver: sum(times[solver]))
    losses = sum(map(operator.gt, times[OURS], times[peer]))
    note = f"of {len(cases)} we decide {decided[OURS]}, the peer {decided[peer]}"
    note += f"; it is faster on {losses}"
    return Row(work, peer, sum(times[OURS]), sum(times[peer]), target, note)


def draw_cactus(path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    styles = [("#0072b2", "-"), ("#d55e00", "--"), ("#009e73", ":")]
    for (name, times), (colour, dashes) in zip(solved_in.items(), styles, strict=True):
        label = f"{name} ({len(times)})"
        axes.plot(range(1, len(times) + 1), sorted(times), dashes, color=colour, label=label)
    axes.set(xlabel="formulas decided", ylabel="seconds for each", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)

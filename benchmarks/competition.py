"""How many competition formulas of each family we decide, and how many Kissat does.

Most runs end at the time limit, so two go at a time, each on one thread.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from benchmarks.harness import Row, expect, read_table
from benchmarks.racing import OURS, Result, run_apart
from sat2clique import read_cnf

PEER = "kissat404"
SHORT, LONG = 10, 60

# Resolution is exponential on these families, so they get no long run. On the others we still run
# every technique, including counting and parity.
COUNTING_AND_PARITY = {
    *("chessboard", "clique-colouring", "fpga-aloul", "pigeonhole", "python-functions"),
    *("relativized-php", "parity", "urquhart"),
}

# Each solver's time on each formula that it decided, for the cactus plot.
solved_in: dict[str, list[float]] = {OURS: [], PEER: []}


@dataclass(frozen=True)
class Race:
    family: str
    ours: Result
    theirs: Result


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    families: defaultdict[str, list[Race]] = defaultdict(list)
    for race in races(data):
        families[race.family].append(race)
    for family, some in families.items():
        limits = [SHORT] if family in COUNTING_AND_PARITY else [SHORT, LONG]
        yield Row(f"`{family}`", PEER, note="; ".join(score(some, limit) for limit in limits))
    every = [race for some in families.values() for race in some]
    yield Row("All families", PEER, note=score(every, SHORT))
    rest = [race for race in every if race.family not in COUNTING_AND_PARITY]
    note = f"{score(rest, SHORT)}; {score(rest, LONG)}"
    yield Row("All but the counting and parity families", PEER, note=note)


def races(data: Path) -> Iterator[Race]:
    table = read_table(data / "competition.tsv")
    with ProcessPoolExecutor(2) as pool:
        runs = [[pool.submit(run, side, data / r["file"]) for side in (OURS, PEER)] for r in table]
        for row, both in zip(table, runs, strict=True):
            ours, theirs = (future.result() for future in both)
            known = {"SAT": True, "UNSAT": False}.get(row["answer"])
            expect(len({known, ours[0], theirs[0]} - {None}) <= 1, row["file"])
            print(f"{row['file']}: {ours[1]:.2f} s against {theirs[1]:.2f} s", file=sys.stderr)
            for solver, (answer, seconds) in zip(solved_in, (ours, theirs), strict=True):
                solved_in[solver] += [seconds] * (answer is not None)
            yield Race(Path(row["file"]).parent.name, ours, theirs)


def run(solver: str, path: Path) -> Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        formula = read_cnf(path)
    return run_apart(solver, formula, SHORT if path.parent.name in COUNTING_AND_PARITY else LONG)


def score(some: list[Race], limit: int) -> str:
    def decided(result: Result) -> bool:
        return result[0] is not None and result[1] <= limit

    ours = sum(decided(race.ours) for race in some)
    theirs = sum(decided(race.theirs) for race in some)
    both = sum(decided(race.ours) and decided(race.theirs) for race in some)
    return f"of {len(some)} in {limit} s we decide {ours}, the peer {theirs}, both {both}"


def draw_cactus(path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    styles = [("#0072b2", "-"), ("#d55e00", "--")]
    for (name, times), (colour, dashes) in zip(solved_in.items(), styles, strict=True):
        label = f"{name} ({len(times)})"
        axes.plot(range(1, len(times) + 1), sorted(times), dashes, color=colour, label=label)
    axes.set(xlabel="formulas decided", ylabel="seconds for each", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)

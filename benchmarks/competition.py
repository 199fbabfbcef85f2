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

# Resolution is exponential on these, so the long run, which compares search with search, has none.
COUNTING_AND_PARITY = {
    *("chessboard", "clique-colouring", "fpga-aloul", "pigeonhole", "python-functions"),
    *("relativized-php", "parity", "urquhart"),
}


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
    yield Row(
        "Without counting and parity", PEER, note=f"{score(rest, SHORT)}; {score(rest, LONG)}"
    )


def races(data: Path) -> Iterator[Race]:
    table = read_table(data / "competition.tsv")
    with ProcessPoolExecutor(2) as pool:
        runs = [[pool.submit(run, side, data / r["file"]) for side in (OURS, PEER)] for r in table]
        for row, both in zip(table, runs, strict=True):
            ours, theirs = (future.result() for future in both)
            known = {"SAT": True, "UNSAT": False}.get(row["answer"])
            expect(len({known, ours[0], theirs[0]} - {None}) <= 1, row["file"])
            print(f"{row['file']}: {ours[1]:.2f} s against {theirs[1]:.2f} s", file=sys.stderr)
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

"""The two ends of the scale: how fast `solve` starts, and what huge formulas cost."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row, expect, timed

SAMPLE = Path(__file__).parent.parent / "cnf_samples" / "random-50.cnf"

# Each program runs in a fresh process, and calls lap() after each stage. The peak comes from
# /proc, since getrusage would report the parent's if that is higher.
PRELUDE = """
import json, sys, time
def lap():
    global start
    peak = next(int(line.split()[1]) for line in open("/proc/self/status") if "VmHWM" in line)
    print(json.dumps([time.perf_counter() - start, peak * 1024 / 1e6]))
    start = time.perf_counter()
start = time.perf_counter()
"""
OURS = """
from sat2clique import read_cnf, reduce_to_clique, solve
formula = read_cnf(sys.argv[1]); lap()
reduce_to_clique(formula); lap()
assert solve(formula, threads=1).status == "SAT"; lap()
"""
DECODE = """
from random import Random
from sat2clique import reduce_to_clique
reduction, rng = reduce_to_clique(sys.argv[1]), Random(0)
scores = [rng.random() for _ in range(reduction.graph.vertex_count)]; lap()
reduction.decode(scores=scores); lap()
"""
PYSAT = """
from pysat.formula import CNF
CNF(from_file=sys.argv[1]); lap()
"""


def measure(data: Path | None) -> Iterator[Row]:
    yield start_up()
    yield decoding()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.cnf")
        for clauses in (10**5, 10**6, 10**7) if data else (10**5, 10**6):
            write_easy_formula(path, clauses)
            stages = laps(OURS, path)
            names = ("read", "reduce", "solve")
            note = "; ".join(
                f"{name} {seconds:.2g} s, {peak:.0f} MB"
                for name, (seconds, peak) in zip(names, stages, strict=True)
            )
            yield Row(f"Easy random 3-CNF, {clauses:,} clauses", note=note)
            if clauses == 10**6:
                [(theirs, their_peak)] = laps(PYSAT, path)
                yield Row(
                    "Read and reduce a million clauses",
                    "PySAT's `CNF(from_file=...)`",
                    stages[0][0] + stages[1][0],
                    theirs,
                    0.5,
                    f"peak {stages[1][1]:.0f} MB, the peer {their_peak:.0f} MB",
                )


def decoding() -> Row:
    """Random scores are the slow case: they visit the vertices in no order."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.cnf")
        write_easy_formula(path, 333_334)
        _, (ours, _) = laps(DECODE, path)
        [(theirs, _)] = laps(PYSAT, path)
    return Row("Decode a million random scores", "PySAT's `CNF(from_file=...)`", ours, theirs)


def start_up() -> Row:
    solve = [str(Path(sys.executable).with_name("sat2clique")), "solve", str(SAMPLE)]
    commands = {10: solve, 0: [sys.executable, "-c", "import click"]}
    times: dict[int, list[float]] = {code: [] for code in commands}
    for _ in range(40):
        for code, command in commands.items():
            done, seconds = timed(lambda: subprocess.run(command, capture_output=True))  # noqa: B023
            expect(done.returncode == code, " ".join(command))
            times[code].append(seconds)
    ours, theirs = map(statistics.median, times.values())
    work = "`sat2clique solve` on 50 variables, whole process"
    return Row(work, '`python -c "import click"`', ours, theirs, 1.5, "median of 40")


def write_easy_formula(path: Path, clauses: int) -> None:
    """Three clauses a variable: far below the threshold, so satisfiable."""
    rng, variables = random.Random(clauses), clauses // 3
    literals = [str(x) for v in range(1, variables + 1) for x in (v, -v)]
    with path.open("w") as file:
        file.write(f"p cnf {variables} {clauses}\n")
        file.writelines(" ".join(rng.choices(literals, k=3)) + " 0\n" for _ in range(clauses))


def laps(program: str, path: Path) -> list[tuple[float, float]]:
    """Seconds and peak megabytes so far, for each stage."""
    output = subprocess.check_output([sys.executable, "-c", PRELUDE + program, path])
    return [tuple(json.loads(line)) for line in output.splitlines()]

"""`check` on many small files: its cost against a bare PySAT loop, and its memory."""

import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Row, expect, timed
from sat2clique import write_cnf

VARIABLES, CLAUSES = 50, 218
REPEATS = 7

PYSAT_LOOP = """
import pathlib, sys
from pysat.formula import CNF
from pysat.solvers import Solver
satisfiable = 0
for path in pathlib.Path(sys.argv[1]).iterdir():
    with Solver(name="cadical195", bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
        satisfiable += solver.solve()
print(satisfiable)
"""
# The command, and then the peak memory of its own process, without the workers.
CHECK = """
import atexit, pathlib, re, sys
from sat2clique.cli import main
status = pathlib.Path("/proc/self/status")
if status.exists():
    atexit.register(lambda: print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
else:
    atexit.register(print, "nan")
main()
"""


def measure(data: Path | None) -> Iterator[Row]:
    """The formulas are always generated: PySAT's parser refuses SATLIB's files."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "formulas"), Path(scratch, "rows.jsonl")
        folder.mkdir()
        generate(folder, range(1_000))
        check = partial(python, CHECK, "check", folder, "--engine=exact", "--out", out, "--force")
        loop = partial(python, PYSAT_LOOP, folder)
        satisfiable = loop()
        for label, options in ("", []), (", one job", ["--jobs=1"]):
            turns = [(timed(partial(check, *options))[1], timed(loop)[1]) for _ in range(REPEATS)]
            ours, theirs = map(statistics.median, zip(*turns, strict=True))
            found = out.read_text().count('"status": "SAT"')
            expect(found == satisfiable, "check and PySAT count different satisfiable files")
            work = f"`check --engine exact`, 1,000 formulas of {VARIABLES} variables{label}"
            note = f"median of {REPEATS}"
            yield Row(work, "a PySAT loop", ours, theirs, None if options else 2, note)

        small = check()
        generate(folder, range(1_000, 10_000))
        peaks = f"{small / 1024:.1f} MB at 1,000 files, {check() / 1024:.1f} MB at 10,000"
        three = [f"--reference={name}" for name in ("cadical195", "glucose4", "minisat22")]
        with_page = check(*three, "--report", Path(scratch, "report.html"))
        peaks += f", {with_page / 1024:.1f} MB with three references and the page"
        yield Row("`check`, the coordinator's memory", note=peaks)


def generate(folder: Path, seeds: range) -> None:
    for seed in seeds:
        rng = random.Random(seed)
        triples = (rng.sample(range(1, VARIABLES + 1), 3) for _ in range(CLAUSES))
        clauses = [[rng.choice((v, -v)) for v in triple] for triple in triples]
        write_cnf(clauses, folder / f"{seed}.cnf")


def python(script: str, *arguments: object) -> float:
    """Run a script, and give the number that it prints last."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    expect(done.returncode == 0, done.stdout + done.stderr)
    return float(done.stdout.split()[-1])

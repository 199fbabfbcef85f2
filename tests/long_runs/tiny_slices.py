"""Cube-and-conquer on small formulas against PySAT, in one process and with tiny slices.

The tests run a few hundred. For more: PYTHONPATH=tests python tests/long_runs/tiny_slices.py COUNT
drat-trim checks the joined proofs too, if it is on the path.
"""

import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from long_runs import differential, triggers
from support import pysat_says_sat, satisfies

from sat2clique import solve, verify, write_cnf
from sat2clique.cubes import conquering, coordinator, plain, schedule
from sat2clique.engines.sat import plan, session

KINDS = [*differential.ANY, *[triggers.near_threshold] * 12]


class Inline:
    """A runner whose one worker is this process. It ends its tasks in a random order."""

    workers = 3

    def __init__(self, new_pool, jobs, scheduler):
        _, preload = new_pool.args
        preload()
        self._tasks, self._rng = [], random.Random(0)

    def capacity(self):
        return 6

    def submit(self, cube, task):
        self._tasks.append(task.args)

    def collect(self, wait):
        cube, seconds = self._tasks.pop(self._rng.randrange(len(self._tasks)))
        return cube, conquering.run_slice(cube, seconds)

    def close(self):
        pass


@contextmanager
def tiny_slices(work=300):
    """With no plain search, so that the cubes give the answer."""
    with (
        mock.patch.object(coordinator, "new_runner", Inline),
        mock.patch.object(plain, "HEAD_START", -float("1e99")),
        mock.patch.object(plain.PlainSearch, "_run"),
        mock.patch.multiple(
            conquering, FIRST_CUBES=3, WORK=dict.fromkeys(conquering.WORK, work), LOADS=0
        ),
        mock.patch.multiple(schedule, SHORTEST_SLICE=0, LONGEST_SLICE=0),
    ):
        yield


def compare(clauses, rng, folder, tally):
    proof = rng.choice([None, *(folder / f"p.{s}" for s in ("drat", "drat", "lrat", "dsr"))])
    options = {"proof_format": rng.choice(["text", "text", "binary"]), "verify": rng.random() < 0.5}
    # Simplification decides most small formulas, and would leave the cubes little to do.
    first = rng.choice([session.simplifying, plan.once("symmetry", plan.ENDLESS)])
    with tiny_slices(rng.choice([30, 300, 3000])), mock.patch.object(session, "simplifying", first):
        solution = solve(clauses, work=folder / "work", proof=proof, **options)
    assert bool(solution) == pysat_says_sat(clauses)
    assert not solution or satisfies(solution.model, clauses)
    tally["satisfiable"] += bool(solution)
    tally["records"] += len((folder / "work/records").read_bytes().splitlines())
    if proof and not solution:
        assert (verdict := verify(clauses, proof)), verdict.reason
        tally["proofs"] += 1
        if proof.suffix == ".drat" and shutil.which("drat-trim"):
            write_cnf(clauses, folder / "f.cnf")
            binary = ["-i"] * (options["proof_format"] == "binary")
            done = subprocess.run(
                ["drat-trim", folder / "f.cnf", proof, *binary], capture_output=True
            )
            assert b"s VERIFIED" in done.stdout, done.stdout
            tally["drat-trim"] += 1


def campaign(count, seed):
    rng, tally = random.Random(seed), Counter()
    for index in range(count):
        clauses = rng.choice(KINDS)(rng)
        try:
            with tempfile.TemporaryDirectory() as folder:
                compare(clauses, rng, Path(folder), tally)
        except Exception as error:
            raise AssertionError(f"formula {index}: {clauses}") from error
    return tally


if __name__ == "__main__":
    print(f"{sys.argv[1]} formulas, no difference:", dict(campaign(int(sys.argv[1]), 0)))

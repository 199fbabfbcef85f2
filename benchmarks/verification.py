"""`verify` against drat-trim on Kissat's DRAT proofs, as whole processes."""

import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import crafted
from benchmarks.generators import Clauses, uniform
from benchmarks.harness import Row, expect, read_table
from benchmarks.proofs import DECIDED_IN, PEER_LIMIT, cpu_seconds
from sat2clique import Formula, Sat2CliqueWarning, read_cnf, write_cnf

CHECK_LIMIT = 300  # CPU seconds
SAT2CLIQUE = sys.executable, "-m", "sat2clique"

# A process's peak memory is at least its parent's, so a small parent starts each checker.
LAUNCHER = f"""
import os, resource, sys
resource.setrlimit(resource.RLIMIT_CPU, ({CHECK_LIMIT}, {CHECK_LIMIT}))
_, _, used = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Race(NamedTuple):
    proof_bytes: int
    ours: Cost
    theirs: Cost | None  # None if drat-trim did not finish


def cost_of(*command: object) -> Cost | None:
    words = [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)]
    said = subprocess.run(words, capture_output=True, check=True).stdout
    return Cost(*map(float, said.split()[-2:])) if b"s VERIFIED" in said else None


def race(formula: Path, proof: Path) -> Race:
    ours = cost_of(*SAT2CLIQUE, "verify", formula, proof)
    expect(bool(ours), "Kissat's proof was not verified")
    assert ours
    return Race(proof.stat().st_size, ours, cost_of("drat-trim", formula, proof))


def races(formulas: Iterable[Formula | Clauses], only_quick: bool = False) -> Iterator[Race]:
    """One for each formula that Kissat refutes. With ``only_quick``, we must refute it too."""
    with tempfile.TemporaryDirectory() as folder:
        file, proof = Path(folder, "formula.cnf"), Path(folder, "proof.drat")
        solve = *SAT2CLIQUE, "solve", file, "--quiet", "--threads", 1
        for formula in formulas:
            write_cnf(formula, file)
            if only_quick and cpu_seconds(*solve, limit=DECIDED_IN) is None:
                continue
            if cpu_seconds("kissat", "-q", file, proof, limit=PEER_LIMIT) is not None:
                yield race(file, proof)


def total(results: list[Race]) -> Row:
    pairs = [(each.ours, each.theirs) for each in results if each.theirs]
    ours, theirs = (sum(cost.seconds for cost in side) for side in zip(*pairs, strict=True))
    memory = max(a.megabytes / b.megabytes for a, b in pairs)
    note = (
        f"CPU time on {len(pairs)} proofs, without {len(results) - len(pairs)} that drat-trim does "
        f"not verify in {CHECK_LIMIT} s; at worst {memory:.2f} of its memory"
    )
    return Row("`verify` on Kissat's proofs", "drat-trim", ours, theirs, 0.7, note)


def growth(family: str, small: Clauses, large: Clauses) -> Row:
    """The figures are factors, and no times."""
    work, results = f"Growth of `verify`'s time: {family}", list(races([small, large]))
    if len(results) < 2 or not (results[0].theirs and results[1].theirs):
        return Row(work, note="Kissat or drat-trim did not finish")
    ours = results[1].ours.seconds / results[0].ours.seconds
    theirs = results[1].theirs.seconds / results[0].theirs.seconds
    longer = results[1].proof_bytes / results[0].proof_bytes
    return Row(work, "drat-trim", ours, theirs, 1, f"a proof {longer:.1f} times as long")


def measure(data: Path | None) -> Iterator[Row]:
    if not (shutil.which("kissat") and shutil.which("drat-trim")):
        yield Row("`verify`", note="not run: it needs `kissat` and `drat-trim` on the path")
        return
    yield growth("random 3-SAT", uniform(1, 240, 4.6), uniform(1, 295, 4.6))
    yield growth("parity on a ladder", crafted.ladder(2000), crafted.ladder(40_000))
    if data is not None:
        known = [*read_table(data / "industrial.tsv"), *read_table(data / "competition.tsv")]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Sat2CliqueWarning)  # public files bend the format
            formulas = (read_cnf(data / row["file"]) for row in known if row["answer"] != "SAT")
            results = list(races(formulas, only_quick=True))
        yield total(results)

"""The cost of a proof and of its check, as whole processes: CPU time and peak memory."""

import shutil
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks import crafted
from benchmarks.generators import Clauses, uniform
from benchmarks.harness import Row, expect, read_table
from benchmarks.whole_processes import SOLVE, Run, run
from sat2clique import Formula, Sat2CliqueWarning, read_cnf, write_cnf

DECIDED_IN, PEER_LIMIT, CHECK_LIMIT = 15, 60, 300


class Race(NamedTuple):
    proof_bytes: int
    ours: Run
    theirs: Run | None  # None if drat-trim did not finish


def each_written(formulas: Iterable[Formula | Clauses]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        for formula in formulas:
            write_cnf(formula, file := Path(folder, "formula.cnf"))
            yield file


def race(file: Path) -> Race | None:
    """`verify` and drat-trim on Kissat's proof, if it has one."""
    proof = file.with_suffix(".drat")
    if run("kissat", "-q", file, proof, limit=PEER_LIMIT).code != 20:
        return None
    ours, theirs = (
        run(*SOLVE[:3], "verify", file, proof),
        run("drat-trim", file, proof, limit=CHECK_LIMIT),
    )
    expect(ours.code == 0, "Kissat's proof was not verified")
    return Race(proof.stat().st_size, ours, theirs if theirs.code == 0 else None)


def checked_runs(file: Path, plain: Run) -> Iterator[tuple[tuple[str, str, float], float, float]]:
    """The work, its peer and its target, and the seconds of each side."""
    proof = file.with_suffix(".lrat")
    verified = run(*SOLVE, file, "--verify")
    lrat = run(*SOLVE, file, "--proof", proof, "--proof-format", "binary", limit=CHECK_LIMIT)
    expect(verified.code == 20 and lrat.code != 1, "our proof was not accepted")
    yield ("`solve --verify`", "`solve`", 1.4), verified.seconds, plain.seconds
    if lrat.code == 20:  # without witnesses, a symmetric formula may be out of reach
        yield ("`solve`, writing binary LRAT", "`solve`", 1.4), lrat.seconds, plain.seconds
    if shutil.which("cadical") and shutil.which("lrat-check"):  # which reads only text
        search = run("cadical", "-q", "--lrat", "--no-binary", file, proof, limit=PEER_LIMIT)
        if search.code == 20 and (check := run("lrat-check", file, proof)).code == 0:
            row = "`solve --verify`", "CaDiCaL's LRAT with lrat-check", 0.6
            yield row, verified.seconds, search.seconds + check.seconds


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
    work, results = (
        f"Growth of `verify`'s time: {family}",
        [*filter(None, map(race, each_written([small, large])))],
    )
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
    if data is None:
        return
    known = [*read_table(data / "industrial.tsv"), *read_table(data / "competition.tsv")]
    results, times = [], defaultdict(list)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Sat2CliqueWarning)  # public files bend the format
        for file in each_written(read_cnf(data / r["file"]) for r in known if r["answer"] != "SAT"):
            if (plain := run(*SOLVE, file, limit=DECIDED_IN)).code == 20:
                results.append(race(file))
                for row, *seconds in checked_runs(file, plain):
                    times[row].append(seconds)
    yield total([*filter(None, results)])
    for (work, peer, target), pairs in times.items():
        ours, theirs = map(sum, zip(*pairs, strict=True))
        yield Row(
            work, peer, ours, theirs, target, f"{len(pairs)} that we refute in {DECIDED_IN} s"
        )

"""Public formulas against Kissat, as whole processes on one thread: CPU time and peak memory."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import OPTIONS, Row, read_table
from benchmarks.whole_processes import KISSAT, SOLVE, Run, expect_agreement, runs

LIMIT, SHORT, LONG = 60, 15, 600
TARGETS = {"recent": None, "industrial": 0.7, "circuits": 0.8}


class Pair(NamedTuple):
    file: Path
    ours: Run
    theirs: Run


def known_answers(data: Path, name: str) -> dict[Path, str]:
    return {data / row["file"]: row["answer"] for row in read_table(data / f"{name}.tsv")}


def unrolled(data: Path, folder: Path) -> dict[Path, str]:
    """The circuits as formulas, with their answers."""
    (folder := folder / "circuits").mkdir(exist_ok=True)
    answers = {}
    for row in read_table(data / "circuits.tsv"):
        file = folder / Path(row["file"]).name.replace(".aig.xz", ".cnf")
        if not file.exists():
            command = sys.executable, data / "../tools/unroll.py", data / row["file"], row["steps"]
            file.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
        answers[file] = row["answer"]
    return answers


def race(known: dict[Path, str], limit: int) -> list[Pair]:
    files = list(known)
    sides = runs("sat2clique", SOLVE, files, limit), runs("kissat", KISSAT, files, limit)
    expect_agreement(files, known, *sides)
    return list(map(Pair, files, *sides))


def score(
    work: str, pairs: list[Pair], limit: int, target: float | None = None, peer: str = "Kissat"
) -> Row:
    ours = {pair.file for pair in pairs if pair.ours.decides(limit)}
    theirs = {pair.file for pair in pairs if pair.theirs.decides(limit)}
    alone = ", ".join(sorted(file.name.partition(".cnf")[0] for file in theirs - ours)) or "none"
    note = f"of {len(pairs)} in {limit} s we decide {len(ours)} and it {len(theirs)}, alone {alone}"
    our_time = sum(pair.ours.charged(limit) for pair in pairs)
    return Row(
        work, peer, our_time, sum(pair.theirs.charged(limit) for pair in pairs), target, note
    )


def memory(work: str, pairs: list[Pair]) -> Row:
    peaks = [(pair.ours.megabytes, pair.theirs.megabytes, pair.file.name) for pair in pairs]
    ours = statistics.median(pair.ours.megabytes for pair in pairs)
    theirs = statistics.median(pair.theirs.megabytes for pair in pairs)
    heavy = [f"{name} ({a:.0f}, {b:.0f})" for a, b, name in peaks if a > 40 + 2 * b]
    note = f"median peak in MB; past 40 MB and twice its: {', '.join(heavy) or 'none'}"
    return Row(f"{work}, memory", "Kissat", ours, theirs, note=note)


def measure(data: Path | None) -> Iterator[Row]:
    if data is None or not shutil.which("kissat"):
        yield Row("Public formulas", note="not run: it needs the data, and `kissat` on the path")
        return
    for name, target in TARGETS.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = OPTIONS.rows or Path(scratch)
            known = unrolled(data, folder) if name == "circuits" else known_answers(data, name)
            pairs = race(known, LIMIT)
        yield score(f"`{name}`", pairs, LIMIT, target)
        yield score(f"`{name}`", pairs, SHORT)
        yield memory(f"`{name}`", pairs)
        both = [pair for pair in pairs if pair.ours.decides(LIMIT) and pair.theirs.decides(LIMIT)]
        for family, group in groupby(sorted(both), lambda pair: pair.file.parent.name):
            row = score(f"`{family}`, where both decide", list(group), LIMIT, 1.1)
            if name == "industrial" and (row.theirs or 0) > 5:
                yield row

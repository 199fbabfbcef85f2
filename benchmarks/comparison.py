"""What the suites on formulas share: `check` runs the solvers, and this scores its rows."""

import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.harness import OPTIONS, Row, expect, timed
from sat2clique import CheckRow, Formula, Sat2CliqueWarning, Status, check, read_cnf, write_cnf


def race(name: str, files: Sequence[Path], limit: float, **options: Any) -> list[CheckRow]:
    """The rows of `check`, with ``options`` as its keywords. A wrong answer ends the benchmark."""
    if OPTIONS.rows:
        options |= {"out": OPTIONS.rows / f"{name}.jsonl", "resume": True}
    options.setdefault("jobs", OPTIONS.jobs)
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Sat2CliqueWarning)  # public files bend the format
        for row in check(files, timeout=limit, **options):
            expect(row.verdict != "wrong", f"{row.file}: {row.message}")
            if row.verdict == "error":
                print(f"{row.file}, {row.reference}: {row.message}", file=sys.stderr)
            rows.append(replace(row, timeout=limit))  # a kept row may have had another
        return [with_packing(row) for row in rows]


def with_packing(row: CheckRow) -> CheckRow:
    """A PySAT solver's time includes making Python lists and loading them, so ours gets both."""
    if row.timing == "process" or not (row.seconds and decided(row.status)):
        return row
    clauses = read_cnf(row.file).clauses
    return replace(row, seconds=row.seconds + timed(lambda: Formula(list(clauses)))[1])


@contextmanager
def written(name: str, formulas: Iterable[list[list[int]]]) -> Iterator[list[Path]]:
    """Generated formulas as files. Beside stored rows they keep their paths, so as to resume."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(OPTIONS.rows or scratch, name)
        folder.mkdir(parents=True, exist_ok=True)
        files = []
        for number, clauses in enumerate(formulas):
            files.append(folder / f"{number}.cnf")
            write_cnf(clauses, files[-1])
        yield files


def decided(status: Status | None) -> bool:
    return status in (Status.SAT, Status.UNSAT)


def charged(status: Status | None, seconds: float | None, limit: float) -> float:
    """The time of a run, or twice the limit if it gave no answer within that."""
    return seconds if decided(status) and seconds is not None and seconds <= limit else 2 * limit


def compare(work: str, rows: Sequence[CheckRow], target: float | None = None) -> Row:
    """Our total time against that of the fastest reference."""
    times: defaultdict[str, list[tuple[float, float]]] = defaultdict(list)
    limit = rows[0].timeout or 0
    for row in rows:
        theirs = charged(row.reference_status, row.reference_seconds, limit)
        times[row.reference].append((charged(row.status, row.seconds, limit), theirs))
    peer = min(times, key=lambda name: sum(theirs for _, theirs in times[name]))
    pairs = times[peer]
    we, they = (sum(seconds <= limit for seconds in side) for side in zip(*pairs, strict=True))
    note = (
        f"of {len(pairs)} in {limit:g} s we decide {we}, the peer {they}, "
        f"both {sum(max(pair) <= limit for pair in pairs)}; "
        f"it is faster on {sum(theirs < ours for ours, theirs in pairs)}"
    )
    totals = map(sum, zip(*pairs, strict=True))
    return Row(work, peer, next(totals), next(totals), target, note)

"""Large industrial formulas: time and peak memory against Kissat, as whole processes."""

import shlex
import shutil
import statistics
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.comparison import by_family, compare, decided, race
from benchmarks.harness import Row, read_table
from sat2clique import CheckRow

LIMIT = 15
SOLVERS = (
    f"sat2clique={shlex.quote(sys.executable)} -m sat2clique solve --threads 1 {{formula}}",
    "kissat=kissat -q {formula}",
)


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    if not shutil.which("kissat"):
        yield Row("Industrial formulas", note="not run: `kissat` is not on the path")
        return
    table = data / "industrial.tsv"
    files = [data / row["file"] for row in read_table(table)]
    # Both contestants are programs. The engine that `check` runs itself is not scored, so it is
    # two-phase, which refuses graphs of this size at once.
    both = race("industrial", files, LIMIT, engine="two-phase", solver=SOLVERS, expect=table)
    rows = [against(ours, kissat) for ours, kissat in zip(both[::2], both[1::2], strict=True)]
    for family, some in {**by_family(rows), "All industrial formulas": rows}.items():
        times = compare(family, some)
        yield replace(times, note=f"{times.note}; {memory(some)}")
        if common := [row for row in some if decided(row.status) and decided(row.reference_status)]:
            yield replace(compare(f"{family}, where both decide", common), note="")


def against(ours: CheckRow, kissat: CheckRow) -> CheckRow:
    """Kissat's row, with our program's run as our side."""
    return replace(
        kissat,
        status=ours.reference_status,
        seconds=ours.reference_seconds,
        memory_mb=ours.reference_memory_mb,
    )


def memory(rows: list[CheckRow]) -> str:
    peaks = [
        (r.memory_mb, r.reference_memory_mb) for r in rows if r.memory_mb and r.reference_memory_mb
    ]
    if not peaks:
        return "memory is not measured"
    ours, theirs = map(statistics.median, zip(*peaks, strict=True))
    ratios = [a / b for a, b in peaks]
    heavy = sum(a > 40 + 2 * b for a, b in peaks)
    return (
        f"median peak {ours:,.0f} MB against {theirs:,.0f}, median ratio "
        f"{statistics.median(ratios):.2f}, worst {max(ratios):.1f}, "
        f"{heavy} past 40 MB plus twice the peer's"
    )

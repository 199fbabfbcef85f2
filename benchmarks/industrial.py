"""Large industrial formulas: time and peak memory against Kissat, as whole processes."""

import shlex
import shutil
import statistics
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.comparison import by_family, compare, decided, race
from benchmarks.harness import Row, read_table
from sat2clique import CheckRow, Status

SHORT, LONG = 15, 60
SOLVE = f"{shlex.quote(sys.executable)} -m sat2clique solve {{formula}} --threads"
OURS, TWO_THREADS = f"sat2clique={SOLVE} 1", f"two-threads={SOLVE} 2"
KISSAT = "kissat=kissat -q {formula}"


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    if not shutil.which("kissat"):
        yield Row("Industrial formulas", note="not run: `kissat` is not on the path")
        return
    table = data / "industrial.tsv"
    # The contestants are programs. The engine that `check` runs itself is not scored, so it is
    # two-phase, which refuses graphs of this size at once.
    run = partial(race, engine="two-phase", expect=table)
    files = [data / row["file"] for row in read_table(table)]
    both = run("industrial", files, SHORT, solver=[OURS, KISSAT])
    ours, kissat = both[::2], both[1::2]
    rows = against(ours, kissat)
    for family, some in {**by_family(rows), "All industrial formulas": rows}.items():
        times = compare(family, some)
        yield replace(times, note=f"{times.note}; {memory(some)}")
        if common := [row for row in some if decided(row.status) and decided(row.reference_status)]:
            yield replace(compare(f"{family}, where both decide", common), note="")

    slow = [Path(r.file) for r in rows if r.status is Status.UNSAT and (r.seconds or 0) >= 2]
    both = run("industrial-threads", slow, LONG, solver=[TWO_THREADS, OURS], jobs=1)
    yield compare("Refutations of 2 s or more, on two threads", against(both[::2], both[1::2]))

    def with_more_time(name: str, solver: str, short: list[CheckRow]) -> list[CheckRow]:
        left = [Path(row.file) for row in short if not decided(row.reference_status)]
        again = {row.file: row for row in run(name, left, LONG, solver=solver)} if left else {}
        return [again.get(row.file, replace(row, timeout=LONG)) for row in short]

    ours = with_more_time("industrial-long", OURS, ours)
    kissat = with_more_time("industrial-long-kissat", KISSAT, kissat)
    yield compare("All industrial formulas, with more time", against(ours, kissat))


def against(ours: list[CheckRow], theirs: list[CheckRow]) -> list[CheckRow]:
    """The peer's rows, with our program's runs as our side."""
    return [
        replace(
            peer,
            status=our.reference_status,
            seconds=our.reference_seconds,
            memory_mb=our.reference_memory_mb,
        )
        for our, peer in zip(ours, theirs, strict=True)
    ]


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

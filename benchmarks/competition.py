"""How many competition formulas of each family we decide, and how many Kissat does."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.comparison import by_family, compare, race
from benchmarks.harness import Row, read_table

PEER = "kissat404"
SHORT, LONG = 10, 60

# Resolution is exponential on these families, so they get no long run. On the others we still run
# every technique, including counting and parity.
COUNTING_AND_PARITY = {
    *("chessboard", "clique-colouring", "fpga-aloul", "pigeonhole", "python-functions"),
    *("relativized-php", "parity", "urquhart"),
}


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    table = data / "competition.tsv"
    files = [data / row["file"] for row in read_table(table)]
    counting = [file for file in files if file.parent.name in COUNTING_AND_PARITY]
    others = [file for file in files if file not in counting]
    short = race("competition-counting", counting, SHORT, reference=PEER, expect=table)
    long = race("competition", others, LONG, reference=PEER, expect=table)
    for family, rows in by_family(short + long).items():
        yield compare(family, rows)
    cut_short = [replace(row, timeout=SHORT) for row in long]
    yield compare("All families", short + cut_short)
    for rows in cut_short, long:
        yield compare("All but the counting and parity families", rows)

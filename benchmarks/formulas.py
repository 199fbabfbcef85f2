"""Our default engine against CaDiCaL and Kissat. One thread on each side."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks import crafted, generators
from benchmarks.comparison import compare, race, written
from benchmarks.harness import Row, read_table

PEERS = ("cadical195", "kissat404")

# Name of the rows, work, pattern of the files (the first match counts), time limit, target.
PUBLIC_SETS = (
    ("uf250", "`uf250`", r"satlib/uf250", 60, 0.2),
    ("uuf250", "`uuf250`", r"satlib/uuf250", 60, 0.5),
    ("small", "`uf`/`uuf` 50 to 200, and `cbs`", r"satlib/(u?uf(50|75|100|150|200)-|cbs)", 60, 0.7),
    ("satlib", "The rest of SATLIB", r"satlib/", 20, 1),
    ("application", "SAT Competition applications", r"application/", 60, 3),
)


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        for work, formulas in {
            "Random 3-CNF, 100 variables": [generators.uniform(s, 100) for s in range(40)],
            "Random 3-CNF, 200 variables": [generators.uniform(s, 200) for s in range(12)],
            "Colouring, 200 vertices": [generators.colouring(s, 200) for s in range(12)],
            "Pigeonhole, 6 to 8 holes": [crafted.pigeons(holes) for holes in (6, 7, 8)],
        }.items():
            with written(name := re.sub(r"\W+", "-", work.lower()), formulas) as files:
                yield compare(work, race(name, files, 20, reference=PEERS))
        return
    left = [row["file"] for row in read_table(data / "formulas.tsv")]
    for name, work, pattern, limit, target in PUBLIC_SETS:
        files = [data / file for file in left if re.match(pattern, file)]
        left = [file for file in left if not re.match(pattern, file)]
        rows = race(name, files, limit, reference=PEERS, expect=data / "formulas.tsv")
        yield compare(work, rows, target)

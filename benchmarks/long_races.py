"""Ten minutes a side, on the first ten recent formulas that neither side decides in one."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Row
from benchmarks.races import LIMIT, LONG, known_answers, memory, race, score


def measure(data: Path | None) -> Iterator[Row]:
    if data is None or not shutil.which("kissat"):
        return
    known = known_answers(data, "recent")
    left = [
        p.file for p in race(known, LIMIT) if not (p.ours.decides(LIMIT) or p.theirs.decides(LIMIT))
    ]
    pairs = race({file: known[file] for file in left[:10]}, LONG)
    yield score("Undecided `recent` formulas", pairs, LONG)
    yield memory("Undecided `recent` formulas", pairs)

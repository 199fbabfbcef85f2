"""Crafted and competition formulas with proofs on, against Kissat. Our proofs are verified."""

import shutil
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import crafted
from benchmarks.comparison import by_family, compare, race, written
from benchmarks.competition import COUNTING_AND_PARITY, PEER, SHORT
from benchmarks.generators import Clauses
from benchmarks.harness import Row, read_table
from sat2clique import Status

CRAFTED: dict[str, Callable[[], Clauses]] = {
    "31 pigeons in 30 holes": partial(crafted.pigeons, 30),
    "A mutilated 20 x 20 board": partial(crafted.mutilated_board, 20),
    "Tseitin on 1,000 vertices": partial(crafted.tseitin, 1000),
}
for encoding in "seqcounter", "totalizer":
    CRAFTED |= {
        f"21 talks in 5 rooms of 4, {encoding}": partial(crafted.talks, 5, encoding=encoding),
        f"41 talks in 10 rooms of 4, {encoding}": partial(crafted.talks, 10, encoding=encoding),
        f"A roster of 70 shifts, {encoding}": partial(crafted.roster, encoding=encoding),
    }


def measure(data: Path | None) -> Iterator[Row]:
    options: dict[str, Any] = {"reference": PEER}  # in PySAT, Kissat writes no proof
    if shutil.which("kissat"):
        options = {"solver": "kissat=kissat -q {formula} {formula}.drat"}
    if shutil.which("drat-trim"):
        options["proof_checker"] = "drat-trim {formula} {proof}"
    with written("crafted", (crafted.shuffled(make()) for make in CRAFTED.values())) as paths:
        rows = race("proofs-crafted", paths, SHORT, proofs=True, **options)
    for work, row in zip(CRAFTED, rows, strict=True):
        checked = "verified" if row.certificate == "proof" else "not verified"
        peer = row.reference_seconds if row.reference_status is Status.UNSAT else None
        yield Row(f"{work}, shuffled", row.reference, row.seconds, peer, note=checked)
    if data is None:
        return
    table = data / "competition.tsv"
    files = [data / row["file"] for row in read_table(table)]
    rows = race("proofs", files, SHORT, expect=table, proofs=True, **options)
    for family, some in {**by_family(rows), "All families": rows}.items():
        yield compare(f"{family}, with proofs", some)
    others = [row for row in rows if Path(row.file).parent.name not in COUNTING_AND_PARITY]
    yield compare("All but the counting and parity families, with proofs", others)
    refuted = [row for row in rows if row.status is Status.UNSAT]
    verified = sum(row.certificate == "proof" for row in refuted)
    yield Row("Our proofs", note=f"{verified} of {len(refuted)} verified in {10 * SHORT} s each")

"""The competition formulas with proofs on, against Kissat. Each UNSAT of ours is verified."""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.comparison import by_family, compare, race
from benchmarks.competition import PEER, SHORT
from benchmarks.harness import Row, read_table
from sat2clique import Status


def measure(data: Path | None) -> Iterator[Row]:
    if data is None:
        return
    table = data / "competition.tsv"
    options: dict[str, Any] = {"reference": PEER}  # in PySAT, Kissat writes no proof
    if shutil.which("kissat"):
        options = {"solver": "kissat=kissat -q {formula} {formula}.drat"}
    if shutil.which("drat-trim"):
        options["proof_checker"] = "drat-trim {formula} {proof}"
    files = [data / row["file"] for row in read_table(table)]
    rows = race("proofs", files, SHORT, expect=table, proofs=True, **options)
    for family, some in {**by_family(rows), "All families": rows}.items():
        yield compare(f"{family}, with proofs", some)
    refuted = [row for row in rows if row.status is Status.UNSAT]
    verified = sum(row.certificate == "proof" for row in refuted)
    yield Row("Our proofs", note=f"{verified} of {len(refuted)} verified in {10 * SHORT} s each")

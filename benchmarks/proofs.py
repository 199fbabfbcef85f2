"""Crafted and competition formulas with proofs on, against Kissat, and the cost of a check."""

import resource
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import crafted
from benchmarks.comparison import by_family, compare, race, written
from benchmarks.competition import COUNTING_AND_PARITY, PEER, SHORT
from benchmarks.generators import Clauses
from benchmarks.harness import Row, expect, read_table
from sat2clique import Sat2CliqueWarning, Status, read_cnf, write_cnf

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

DECIDED_IN = 15  # seconds, for the formulas on which the cost of a check is measured
PEER_LIMIT = 60


def cpu_seconds(*command: object, limit: int = 3600, exits: int = 20) -> float | None:
    """The CPU time of a whole process, or None unless it ends as it should within so much."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    limited = partial(resource.setrlimit, resource.RLIMIT_CPU, (limit, limit))
    done = subprocess.run(
        [*map(str, command)], capture_output=True, preexec_fn=limited, check=False
    )
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return seconds if done.returncode == exits else None


def times_with_checks(file: Path, folder: Path) -> dict[str, float]:
    """Each way to refute a formula, on one thread. It is empty unless we are quick to refute it."""
    formula, proof = folder / "formula.cnf", folder / "proof.lrat"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Sat2CliqueWarning)  # public files bend the format
        write_cnf(read_cnf(file), formula)
    solve = sys.executable, "-m", "sat2clique", "solve", formula, "--quiet", "--threads", 1
    if (plain := cpu_seconds(*solve, limit=DECIDED_IN)) is None:
        return {}
    verified = cpu_seconds(*solve, "--verify")
    lrat = cpu_seconds(*solve, "--proof", proof, "--proof-format", "binary")
    expect(bool(verified and lrat), f"{file}: our proof was not accepted")
    times = {"solve": plain, "verify": verified or 0, "lrat": lrat or 0}
    if shutil.which("cadical") and shutil.which("lrat-check"):  # which reads only text
        search = cpu_seconds(
            "cadical", "-q", "--lrat", "--no-binary", formula, proof, limit=PEER_LIMIT
        )
        if search and (check := cpu_seconds("lrat-check", formula, proof, exits=0)):
            times |= {"cadical": search + check, "verify, where CaDiCaL ends": times["verify"]}
    return times


def cost_of_a_check(files: Iterable[Path]) -> Iterator[Row]:
    totals: defaultdict[str, float] = defaultdict(float)
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            for way, seconds in times_with_checks(file, Path(folder)).items():
                totals[way] += seconds
                counts[way] += 1
    note = f"CPU time on the {counts['solve']} formulas that we refute in {DECIDED_IN} s"
    yield Row("`solve --verify`", "`solve`", totals["verify"], totals["solve"], 1.4, note)
    if counts["cadical"]:
        ours, peer = totals["verify, where CaDiCaL ends"], "CaDiCaL's LRAT with lrat-check"
        fewer = f"the {counts['cadical']} of those that CaDiCaL refutes in {PEER_LIMIT} s"
        yield Row("`solve --verify`", peer, ours, totals["cadical"], 0.6, fewer)
    yield Row("`solve`, writing binary LRAT", "`solve`", totals["lrat"], totals["solve"], 1.4, note)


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
    known = [*read_table(data / "industrial.tsv"), *read_table(table)]
    yield from cost_of_a_check(data / row["file"] for row in known if row["answer"] != "SAT")

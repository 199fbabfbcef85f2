"""Judging runs, with no file and no process."""

import itertools

import pytest

from sat2clique import CheckRow, Status
from sat2clique.checking.rows.sides import fields_of, our_run, their_run
from sat2clique.checking.verdicts import judge
from sat2clique.processes.runs import Run

SAT, UNSAT, UNKNOWN = Status
RUNS = {
    "model": Run(status=SAT, certificate="model"),
    "sat": Run(status=SAT),
    "proof": Run(status=UNSAT, certificate="proof"),
    "unsat": Run(status=UNSAT),
    "rejected": Run(status=UNSAT, cause="rejected-proof"),
    "unverified": Run(status=UNSAT, cause="checker-timeout"),
    "false": Run(cause="false-model"),
    "late": Run(status=UNKNOWN, cause="timeout"),
    "crash": Run(cause="crash"),
}


@pytest.mark.parametrize(
    ("ours", "theirs", "other", "expected", "verdict", "cause"),
    [
        ("model", "sat", "unsat", None, "agree", None),
        ("model", "unsat", "late", None, "wrong", "reference-contradicted"),
        ("unsat", "model", "late", None, "wrong", "engine-contradicted"),
        ("unsat", "unsat", "model", None, "wrong", "both-contradicted"),
        ("unsat", "sat", "proof", None, "wrong", "reference-contradicted"),
        ("proof", "model", "late", None, "wrong", "engine-contradicted"),
        ("unsat", "sat", "late", None, "wrong", "disputed"),
        ("unsat", "unsat", "sat", None, "agree", None),
        ("late", "unsat", "sat", None, "wrong", "disputed"),
        ("late", "sat", "rejected", None, "timeout", "engine-timeout"),
        ("unsat", "sat", "late", UNSAT, "wrong", "reference-contradicted"),
        ("model", "sat", "late", UNSAT, "wrong", "table-contradicted"),
        ("proof", "rejected", "late", None, "wrong", "reference-rejected-proof"),
        ("rejected", "rejected", "late", None, "wrong", "both-rejected-proof"),
        ("unverified", "unsat", "late", None, "unchecked", "engine-checker-timeout"),
        ("proof", "unverified", "late", None, "unchecked", "reference-checker-timeout"),
        ("proof", "late", "late", None, "certified", "reference-timeout"),
        ("late", "crash", "late", None, "error", "reference-crash"),
        ("crash", "false", "late", None, "wrong", "reference-false-model"),
    ],
)
def test_who_is_at_fault(ours, theirs, other, expected, verdict, cause):
    judgement = judge(RUNS[ours], RUNS[theirs], [("x", RUNS[other])], expected, proofs=True)
    assert judgement[:2] == (verdict, cause)


def test_a_stored_row_gives_back_runs_that_are_judged_the_same():
    for ours, theirs, expected in itertools.product(RUNS, RUNS, [None, SAT, UNSAT]):
        if ours != "sat":  # our models are always checked
            judgement = judge(RUNS[ours], RUNS[theirs], [], expected, proofs=True)
            fields = fields_of(RUNS[ours], RUNS[theirs]) | judgement._asdict()
            row = CheckRow(file="f", engine="auto", reference="x", timing="process", **fields)
            assert judge(our_run(row), their_run(row), [], expected, True)[:2] == judgement[:2]

import itertools
import os
import subprocess
import sys

import pytest
from hypothesis import given
from support import ROOT, satisfies, small_formulas

from sat2clique import ArgumentError, CertificateError, Formula, Status, reference
from sat2clique.reference import reference_status, solver_name, true_variables


def reference_model(formula, name="cadical195"):
    if (true := true_variables(formula, name)) is None:
        return None
    assert true <= set(range(1, formula.variables + 1))
    return [v if v in true else -v for v in range(1, formula.variables + 1)]


@given(small_formulas)
def test_the_reference_agrees_with_brute_force(clauses):
    assignments = itertools.product(*[(v, -v) for v in range(1, 7)])
    model = reference_model(Formula(clauses, 8))
    assert (model is not None) == any(satisfies(a, clauses) for a in assignments)
    if model is not None:
        assert [abs(x) for x in model] == list(range(1, 9))
        assert satisfies(model, clauses)


@pytest.mark.parametrize("name", ["cadical195", "kissat404", "maplesat", "lingeling", "mgh"])
def test_edge_cases_on_several_solvers(name):
    assert reference_model(Formula([], 2), name) == [-1, -2]
    assert reference_model(Formula([[1], []]), name) is None
    assert reference_model(Formula([[1, -1], [3, 3]]), name)[2] == 3


def test_a_large_variable_costs_nothing():
    large = 999_999_999
    assert reference_status(Formula([[large, 5], [-5]])) is Status.SAT
    assert reference_status(Formula([[large], [-large]])) is Status.UNSAT


def test_names():
    assert solver_name("CD19") == "cadical195"
    with pytest.raises(ArgumentError, match=r"cadical195, .*minisat22.*not 'zchaff'"):
        solver_name("zchaff")


def test_a_false_model_is_caught(monkeypatch):
    monkeypatch.setattr(reference, "_solve", lambda clauses, name: [1, -2])
    with pytest.raises(CertificateError, match="leaves clause 2 false"):
        reference_status(Formula([[1], [-1, 2]]))


def test_ctrl_c_arrives_as_itself_every_time():
    script = """
import os, subprocess
from support import pigeonhole
from sat2clique import Formula
from sat2clique.reference import reference_status
reference_status(Formula([[1]]))
for _ in range(2):
    try:
        killer = subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {os.getpid()}"])
        reference_status(Formula(pigeonhole(14)), "minisat22")
    except KeyboardInterrupt:
        print("interrupted")
"""
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "tests")}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=60
    )
    assert done.stdout == "interrupted\n" * 2

"""Values that release 0.1.0 pickled still load, wherever their classes now live."""

import pickle
import subprocess
import sys

import pytest
from support import ROOT

from sat2clique import Clique, Drawing, Formula, Refutation, Status


def test_each_public_value():
    old = pickle.loads((ROOT / "tests/values-0.1.0.pickle").read_bytes())
    assert old["formula"] == Formula([[1, -2], [2]])
    assert list(old["graph"].edges()) == [(0, 2)]
    assert old["reduction"].to_assignment([0, 2]) == [1, 2]
    assert (old["solution"].model, old["solution"].clique) == ([1, 2], [0, 2])
    assert old["solution"].two_phase.outcome == "found"
    assert old["clique"] == Clique([0, 2], True, "exact")
    assert old["drawing"] == Drawing("<svg/>")
    assert type(old["refutation"]) is Refutation
    assert old["refutation"].kind == "false-clique"
    assert (old["row"].status, old["row"].certificate) == (Status.SAT, None)
    assert str(old["error"]) == "f.cnf, line 1: no header"


@pytest.mark.parametrize(
    ("module", "name"), [("views.drawing", "Drawing"), ("checking.refute", "Refutation")]
)
def test_a_moved_class_is_found_before_the_package_is_imported(module, name):
    reference = f"csat2clique.{module}\n{name}\n.".encode()
    program = f"import pickle; print(pickle.loads({reference!r}).__name__)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == f"{name}\n"

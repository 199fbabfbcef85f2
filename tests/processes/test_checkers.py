from types import SimpleNamespace

import pytest

from sat2clique import Formula, Status
from sat2clique.processes.runs import Run
from sat2clique.processes.solvers import PROOF, with_proof_checked


@pytest.mark.parametrize(("free", "cause"), [(0, "checker-crash"), (10**9, "rejected-proof")])
def test_a_proof_that_a_full_disk_cut_is_not_held_against_its_solver(
    monkeypatch, tmp_path, free, cause
):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=free))
    (tmp_path / PROOF).write_text("1 2")
    formula = Formula([[1, 2], [1, -2], [-1, 2], [-1, -2]])
    assert with_proof_checked(Run(status=Status.UNSAT), formula, tmp_path).cause == cause

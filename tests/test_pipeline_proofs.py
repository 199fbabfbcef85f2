"""A checked UNSAT: solve(verify=True), and the LRAT that comes through the same checker."""

import json
import random
import shutil
import subprocess

import pytest
from faults import engine_result
from long_runs import differential
from support import endless_formula, pigeonhole, random_formula, run

from benchmarks import crafted
from sat2clique import (
    ArgumentError,
    Formula,
    Sat2CliqueWarning,
    Status,
    solve,
    verification,
    verify,
    write_cnf,
)
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.cli._run import Run
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.errors import CertificateError
from sat2clique.formula import packed_clauses
from sat2clique.reduction import class_literals, reduce_to_clique

HARD = random_formula(random.Random(3), 130, 590)
needs_cake_lpr = pytest.mark.skipif(not shutil.which("cake_lpr"), reason="needs cake_lpr")


def cake_lpr_accepts(clauses, proof):
    write_cnf(clauses, formula := proof.with_name("f.cnf"))
    return (
        b"s VERIFIED UNSAT"
        in subprocess.run(["cake_lpr", formula, proof], capture_output=True).stdout
    )


@pytest.fixture
def forging(monkeypatch):
    """An engine that says UNSAT, and has no steps to show for it."""

    def decide(session, *_):
        session.tracer.conclude()
        return engine_result(None)

    monkeypatch.setattr(Session, "decide", decide)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "clauses", [[[]], [[1, 1], [-1]], HARD, pigeonhole(9), crafted.tseitin(40)]
)
def test_a_verified_refutation(clauses, threads):
    solution = solve(clauses, verify=True, threads=threads)
    assert (solution.status, solution.certificate) == (Status.UNSAT, "proof")


def test_the_certificate_is_what_was_checked():
    assert solve([[1], [-1]]).certificate is None
    assert solve([[1]]).certificate == solve([[1]], verify=True).certificate == "model"
    assert solve(endless_formula(), verify=True, timeout=0.2).certificate is None


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", ["p.drat", "p.lrat"])
def test_assumptions_are_unit_clauses_after_the_formula(tmp_path, name, threads):
    clauses, assumed = [[*clause, 200] for clause in HARD], [300, -200, 300]
    proof = tmp_path / name
    solution = solve(clauses, assumptions=assumed, verify=True, proof=proof, threads=threads)
    assert solution.certificate == "proof"
    assert -200 in solution.core
    assert verify([*clauses, *([x] for x in assumed)], proof)


@pytest.mark.parametrize("options", [{"verify": True}, {"proof_system": "lrat"}])
def test_a_rejected_proof_gives_no_answer_and_no_file(forging, tmp_path, options):
    with pytest.warns(Sat2CliqueWarning, match="rejected"):
        solution = solve([[1, 2], [-1, 2]], engine="exact", proof=tmp_path / "p", **options)
    assert (solution.status, solution.certificate) == (Status.UNKNOWN, None)
    assert not [*tmp_path.iterdir()]


def test_a_rejected_proof_fails_the_command(forging, capfd):
    command = Run(engine="exact", verify=True)
    command.decide(Formula([[1, 2], [-1, 2]]))
    command.print()
    assert capfd.readouterr().out.endswith("s UNKNOWN\n")
    with pytest.raises(CertificateError, match="rejected"):
        command.exit()


def test_the_command(tmp_path):
    write_cnf(HARD, formula := tmp_path / "f.cnf")
    done = run("solve", formula, "--verify", "--json")
    assert (done.returncode, json.loads(done.stdout)["certificate"]) == (20, "proof")
    assert run(formula, tmp_path / "p", "--proof-system", "lrat").returncode == 20
    assert verify(formula, tmp_path / "p", proof_system="lrat")
    assert run("solve", formula, "--verify", "--all").returncode == 2


def test_an_unknown_system_is_refused():
    with pytest.raises(ArgumentError, match="proof_system"):
        solve([[1]], proof_system="frat")


@pytest.mark.parametrize("threads", [1, 2])
def test_the_hints_of_cdcl_leave_the_checker_nothing_to_search_for(threads):
    reduction, budget = reduce_to_clique(pigeonhole(7)), Budget(threads=threads)
    formula, check = reduction.formula, verification.ProofCheck(reduction.formula, budget)
    outputs, plan = [ProofOutput(check.feed, "records")], differential.forced("elimination")
    session = Session(budget.seed, outputs, class_literals(reduction), formula.variables)
    session.decide(reduction.graph, packed_clauses(formula), native.IntArray(()), budget, plan)
    assert check.finish()
    assert check.checker.propagated < check.checker.core / 50


@needs_cake_lpr
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", differential.PLANS)
def test_cake_lpr_accepts_each_technique(tmp_path, name, threads):
    """Some refute nothing themselves, so there CDCL goes on after them."""
    rng, proof, accepted = random.Random(name), tmp_path / "p.lrat", 0
    helpers = "lucky", "probsat", "ddfw", "tabu", "symmetry"
    deciding = name not in (*helpers, "mixed", "measured")
    while accepted < 3:
        clauses = rng.choice(differential.MADE_FOR.get(name, differential.ANY))(rng)
        with proof.open("wb") as file:
            plan = differential.plan_named(name, accepted)
            result = differential.compare(clauses, plan, 0, threads, prove=True, lrat=file)
        if result.clique is None and (result.technique == name or not deciding):
            assert cake_lpr_accepts(clauses, proof), clauses
            accepted += 1


@needs_cake_lpr
@pytest.mark.parametrize("proof_format", ["text", "binary"])
@pytest.mark.parametrize("threads", [1, 2])
def test_cake_lpr_accepts_lrat_in_segments(tmp_path, monkeypatch, threads, proof_format):
    monkeypatch.setattr(verification, "_SEARCH_SEGMENT", 2000)
    for clauses in HARD, crafted.multiplier_miter(5, rebuilt=True), crafted.talks(4), pigeonhole(9):
        solve(
            clauses,
            proof=(proof := tmp_path / "p.lrat"),
            proof_format=proof_format,
            threads=threads,
        )
        assert cake_lpr_accepts(clauses, proof)

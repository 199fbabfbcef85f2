import itertools
import shutil
import subprocess

import pytest
from long_runs import symmetric
from support import COMMAND, run, satisfies

from benchmarks import combinatorial as made
from benchmarks.crafted import at_most_one, shuffled
from sat2clique import Solver, Status, check, solve, verify, write_cnf
from sat2clique.budget import Budget
from sat2clique.engines.sat.plan import alone
from sat2clique.engines.sat.session import ProofOutput, Session

OUT_OF_REACH = {
    "ramsey": lambda more: made.ramsey(3, 5, 14 - more),
    "mycielski": lambda more: made.mycielski(4, 5 + more),
    "clique colouring": lambda more: made.clique_colouring(7, 14, 6 + more),
    "resting pigeons": lambda more: made.resting_pigeons(6, 20, 5 + more),
    "triples": lambda more: made.partition(13 - more, 3),
    "pairs": lambda more: made.partition(21 - more, 2),
    "binary pigeons": lambda more: made.binary_pigeons(13 - more, 12),
}


def test_against_pysat():
    tally = symmetric.campaign(400, seed=1)
    assert 100 < tally["satisfiable"] < 350
    assert tally["symmetry"] > 100


@pytest.mark.parametrize("name", OUT_OF_REACH)
def test_a_textbook_formula_its_proof_and_its_neighbour(name, tmp_path):
    formula, proof = tmp_path / "f.cnf", tmp_path / "proof.dsr"
    write_cnf(shuffled(OUT_OF_REACH[name](0)), formula)
    solution = solve(formula, threads=1, timeout=60, proof=proof, verify=True)
    assert (solution.status, solution.certificate) == (Status.UNSAT, "proof")
    assert solution.statistics["symmetry"]["clauses"] > 0
    assert "DSR" in verify(formula, proof).reason
    if shutil.which("dsr-trim"):
        done = subprocess.run(["dsr-trim", formula, proof], capture_output=True, text=True)
        assert "s VERIFIED UNSAT" in done.stdout
    neighbour = shuffled(OUT_OF_REACH[name](1))
    assert satisfies(solve(neighbour, threads=2, timeout=60).model, neighbour)


def test_the_output_names_the_rows_and_the_proof_system_that_can_use_them(tmp_path):
    write_cnf(shuffled(made.mycielski(4, 5)), file := tmp_path / "f.cnf")
    said = run("solve", file, "--threads", 1).stdout
    assert "c symmetry: 5 interchangeable rows of 47 variables, " in said
    write_cnf(made.clique_colouring(9, 20, 8), file)
    command = [*COMMAND, "solve", file, "--proof", tmp_path / "p.drat", "--timeout", "200"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        advised = any("only with --proof-system dsr" in line for line in process.stdout)
        process.kill()
    assert advised


@pytest.mark.parametrize("system", ["drat", "lrat"])
def test_a_proof_system_without_witnesses_gets_none(system, tmp_path):
    clauses, proof = made.binary_pigeons(8, 7), tmp_path / "proof"
    found = solve(clauses, threads=1, proof=proof, proof_system=system).statistics["symmetry"]
    assert (found["clauses"], found["needs_dsr"]) == (0, True)
    assert verify(clauses, proof, proof_system=system)


@pytest.mark.parametrize("twins", [False, True])
def test_a_search_that_would_be_quadratic_stops_with_its_work(twins):
    many = range(1, 20_001)
    clauses = [list(many), *at_most_one(many, "ladder", itertools.count(20_001))]
    if twins:  # two copies of a part, in which each pair of variables can trade places
        clauses = [[30_000 + x % 2, x, x + 10_000] for x in many[:10_000]]
        clauses += [[-x for x in clause] for clause in clauses]
    session, spent = Session(), []

    def plan(_):
        spent.append((yield alone("symmetry", 1)).spent)

    session.add_clauses(clauses)
    assert session.solve_once(Budget(60), plan) is None
    assert spent[0] < 50_000_000


def test_check_proves_with_witnesses(tmp_path):
    write_cnf(made.partition(21, 2), tmp_path / "f.cnf")
    (row,) = check(tmp_path / "f.cnf", reference="none", proofs=True)
    assert (row.status, row.certificate) == (Status.UNSAT, "proof")


def test_a_solver_keeps_every_model_after_a_long_call():
    switch, pigeons = 1000, made.binary_pigeons(8, 7)
    with Solver([[switch, *clause] for clause in pigeons]) as solver:
        solver.add_clause([-switch, *range(1001, 1009)])
        assert solver.solve()
        assert not solver.solve([-switch])
        for chosen in range(1001, 1009):
            assert solver.solve([v if v == chosen else -v for v in range(1001, 1009)])


def test_once_symmetry_is_found_more_steps_are_held():
    def plan(_):
        while not (yield alone("symmetry", 1)).symmetric:
            pass
        yield alone("cdcl", 300_000_000)

    written = []
    session = Session(0, [ProofOutput(written.append, "dsr")])
    session.add_clauses([[x * 100_000 for x in clause] for clause in made.binary_pigeons(14, 13)])
    assert session.solve_once(Budget(600), plan) is None
    session.tracer.flush()
    assert len(written) == 1
    assert len(written[0]) > 2**25

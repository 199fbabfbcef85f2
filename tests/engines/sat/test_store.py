"""The clause store: what a pass leaves in the proof, and in a search that goes on afterwards."""

import io
import random

import pytest
from long_runs import differential, triggers
from support import random_formula, satisfies

from benchmarks.crafted import multiplier_miter, pigeons, shuffled
from sat2clique import Status, read_cnf, solve
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.sat.plan import ENDLESS, alone
from sat2clique.engines.sat.plan import shared as sharing
from sat2clique.engines.sat.session import Session
from sat2clique.solution import exact_report

# A session that takes several calls does not break symmetry.
PASSES = sorted({*differential.TECHNIQUES} - {*differential.SEARCHES, "symmetry"})


def eliminating(sizes):
    """A plan that eliminates, and notes how many variables there are before and after."""

    def plan(state):
        sizes.append(state.variables)
        state = yield alone("elimination", ENDLESS, growth=4)
        sizes.append(state.variables)
        yield sharing({"cdcl": 1}, ENDLESS)

    return plan


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(Session, "PATIENCE", 0)


def test_naming_an_eliminated_variable_restores_only_what_it_needs(impatient):
    # A hundred chains of implications, each from 10 i + 1 to 10 i + 10.
    chains = [[-x, x + 1] for x in range(1, 1000) if x % 10]
    session, sizes = Session(), []
    session.add_clauses(chains)
    assert session.solve([], Budget(), plan=eliminating(sizes))
    assert sizes == [1000, 0]
    assert session.solve([11, -30], Budget(), plan=eliminating(sizes))
    assert satisfies(session.model(), [*chains, [11], [-30]])
    assert 2 <= sizes[2] <= 20
    assert (session.solve([11, -20], Budget()), session.core()) == (False, [11, -20])


def test_the_proof_deletes_given_clauses_that_were_eliminated():
    chain = [[-x, x + 1] for x in range(1001, 1100)]
    clauses, proof = [*random_formula(random.Random(2), 50, 300), *chain], io.BytesIO()
    plan = differential.forced("elimination")
    differential.compare(clauses, plan, prove=True, proof=proof)
    lines = [line.split() for line in proof.getvalue().decode().splitlines()]
    assert {"d", "-1001", "1002", "0"} in map(set, lines)


def test_no_pass_may_read_the_given_clauses_once_they_are_released():
    def plan(state):
        yield sharing({"cdcl": 1}, 1, releases=True)
        yield alone("counting", ENDLESS)

    with pytest.raises(ValueError, match="released"):
        differential.compare(pigeons(8), plan)


@pytest.mark.parametrize("near_miss", [False, True])
@pytest.mark.parametrize("technique", PASSES)
def test_a_search_goes_on_after_a_stop_within_a_pass(impatient, technique, near_miss):
    clauses = multiplier_miter(16, near_miss, rebuilt=True)
    session, stops = Session(), 0
    session.add_clauses(clauses)
    for lead_in in range(1, 40_000, 5_000):  # the kernel looks at the clock at fixed steps of work
        budget = Budget()

        def plan(state, budget=budget, lead_in=lead_in):
            yield alone("cdcl", lead_in)
            budget.stop()
            while True:
                yield alone(technique, ENDLESS)

        try:
            session.solve([], budget, plan=plan)
        except TimeUp:
            stops += 1
    assert stops > 0
    assert session.solve([], Budget(60)) is near_miss
    assert not near_miss or satisfies(session.model(), clauses)


def test_a_formula_that_looks_random_still_gets_the_passes():
    easy = random_formula(random.Random(0), 15_000, 30_000)
    hidden = [[x + 15_000 if x > 0 else x - 15_000 for x in clause] for clause in pigeons(13)]
    clauses = shuffled([*easy, *hidden])
    solution = solve(clauses, threads=1, timeout=60)
    assert exact_report(solution).technique == "counting"


def test_look_up_tables_are_gates():
    rng, merged = random.Random(0), {"congruence": 0, "sweeping": 0}
    for _ in range(50):
        clauses = triggers.table_miter(rng)
        for name in merged:
            result = differential.compare(clauses, differential.plan_named(name), prove=True)
            merged[name] += result.technique == name
    assert merged["sweeping"] > merged["congruence"] > 0


@pytest.mark.parametrize("name", ["multiplier-12-lut6", "usb_funct-lut6"])
def test_a_mapped_circuit_is_swept_in_any_order(shared, name):
    (path,) = (shared / "data/industrial/equivalence-resynthesis").glob(f"{name}.*")
    solution = solve(shuffled(list(read_cnf(path).clauses)), threads=1, timeout=600)
    assert (solution.status, solution.statistics["conflicts"] < 500_000) == (Status.UNSAT, True)

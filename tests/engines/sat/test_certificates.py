"""Counting, capacities and parity: their checks, and their proofs before an outside checker."""

import copy
import io
import random
from collections import Counter

import pytest
from long_runs import differential, triggers
from support import pysat_says_sat, run, satisfies

from benchmarks import crafted
from benchmarks.crafted import shuffled
from sat2clique import CertificateError, Formula, Solver, reduce_to_clique, solve, write_cnf
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import Equations, named
from sat2clique.engines.sat.checked import check
from sat2clique.engines.sat.proofs import narrow
from sat2clique.formula import packed_clauses
from sat2clique.reduction import class_literals
from sat2clique.solution import exact_report

ENCODINGS = ["seqcounter", "totalizer"]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    ("clauses", "technique"),
    [
        (crafted.pigeons(9), "counting"),
        (crafted.pigeons(9, encodings=["bits"]), "implied_counting"),
        (crafted.mutilated_board(10), "counting"),
        (crafted.talks(4), "capacities"),
        (crafted.tseitin(30), "parity"),
    ],
)
def test_a_proof_changes_no_technique(clauses, technique, threads):
    clauses, proof = shuffled(clauses), io.StringIO()
    assert exact_report(solve(clauses, threads=threads, proof=proof)).technique == technique
    assert differential.proof_holds(clauses, proof.getvalue())


@pytest.mark.parametrize("clauses", [crafted.pigeons(9), crafted.tseitin(40), crafted.talks(4)])
def test_new_variables_avoid_assumptions_and_later_clauses(clauses):
    switch = Formula(clauses).variables + 1
    clauses = [[*clauses[0], -switch], *clauses[1:]]
    assumed, proof = [switch, -(switch + 1), switch + 2], io.StringIO()
    solution = solve(clauses, assumptions=assumed, threads=1, proof=proof)
    assert exact_report(solution).technique != "cdcl"
    assert differential.proof_holds([*clauses, *([x] for x in assumed)], proof.getvalue())

    solver = Solver([*clauses, [switch]], with_proof=True)
    assert not solver.solve()
    assert solver.get_proof()[-1] == "0"
    solver.append_formula(later := [[switch + 1, switch + 2], [-switch - 3]])
    assert not solver.solve()
    lines = copy.copy(solver).get_proof()
    assert differential.proof_holds([*clauses, [switch], *later], "\n".join(lines))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_rooms_for_four(encoding):
    found = exact_report(solve(shuffled(crafted.talks(10, False, encoding)), threads=1, timeout=60))
    assert found[:3] == ("capacities", 41, 40)
    near_miss = shuffled(crafted.talks(10, True, encoding))
    assert satisfies(solve(near_miss, threads=1, timeout=60).model, near_miss)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_roster_with_too_few_people(encoding):
    found = exact_report(solve(shuffled(crafted.roster(False, encoding)), threads=1, timeout=60))
    assert found.clauses > found.places == 60
    near_miss = shuffled(crafted.roster(True, encoding))
    assert satisfies(solve(near_miss, threads=1, timeout=60).model, near_miss)


@pytest.mark.parametrize("seed", range(12))
def test_counters_that_share_their_end_inputs_are_read_alike(seed):
    clauses = shuffled(crafted.one_shift_a_day(10, 8, 14, 6, "seqcounter"), seed)
    assert exact_report(solve(clauses, threads=1, timeout=60)).technique == "capacities"


def test_totalizers_that_make_a_formula_large_are_counted_before_much_search():
    clauses = shuffled(crafted.one_shift_a_day(15, 8, 121, 1, "totalizer"))
    assert sum(map(len, clauses)) > 250_000
    solution = solve(clauses, threads=1, timeout=60)
    assert exact_report(solution).technique == "capacities"
    assert solution.statistics["conflicts"] < 30_000


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_rooms_are_counted_among_many_unrelated_clauses(encoding):
    clauses, rng = crafted.talks(5, encoding=encoding), random.Random(1)
    first = Formula(clauses).variables + 1
    others = [rng.sample(range(first, first + 3000), 3) for _ in range(6000)]
    clauses += [[rng.choice((x, -x)) for x in clause] for clause in others]
    assert exact_report(solve(shuffled(clauses), threads=1, timeout=60)).technique == "capacities"


@pytest.mark.parametrize("hard", [crafted.pigeons(9), crafted.tseitin(40), crafted.talks(4)])
def test_a_proof_deletes_the_clauses_that_its_certificate_does_not_need(hard):
    first, proof = Formula(hard).variables + 1, io.StringIO()
    others = [[x, -(x + 1), x + 2] for x in range(first, first + 50)]
    assert exact_report(solve(hard + others, threads=1, proof=proof)).technique != "cdcl"
    assert differential.proof_holds(hard + others, proof.getvalue())
    steps = proof.getvalue().splitlines()
    assert all("d {} {} {} 0".format(*clause) in steps for clause in others)


@pytest.mark.parametrize(
    ("clauses", "technique"),
    [(crafted.ladder(150), "parity"), (crafted.mutilated_board(80, width=4), "counting")],
)
def test_the_proof_for_a_strip_has_no_new_variables(clauses, technique):
    clauses, plan, proof = shuffled(clauses), differential.forced(technique), io.BytesIO()
    assert differential.compare(clauses, plan, prove=True, proof=proof).certificate
    literals = [abs(int(word)) for word in proof.getvalue().split() if word != b"d"]
    assert max(literals) <= Formula(clauses).variables


@pytest.mark.parametrize("allowed", [0, 3000])
def test_small_certificates_are_proved_with_and_without_definitions(allowed, monkeypatch):
    monkeypatch.setattr(narrow, "_allowed_lemmas", lambda constraints: allowed)
    tally = differential.campaign(150, 5, ["counting", "implied_counting", "parity"])
    assert min(tally["counting"], tally["parity"]) > 5


def test_learned_clauses_are_deleted_before_a_certificate_is_proved():
    def plan(state):
        yield differential.shared({"cdcl": 1}, 20_000)
        yield differential.alone("counting", differential.ENDLESS)

    clauses, proof = crafted.pigeons(9), io.BytesIO()
    assert differential.compare(clauses, plan, prove=True, proof=proof).certificate
    live, variables = Counter(), Formula(clauses).variables
    for words in map(bytes.split, proof.getvalue().splitlines()):
        literals = frozenset(int(word) for word in words[:-1] if word != b"d")
        if max(map(abs, literals)) > variables:
            break
        live[literals] += -1 if words[0] == b"d" else 1
    assert len(live) > 50
    assert not [clause for clause in +live if len(clause) > 2]


def test_the_output_counts_demands(tmp_path):
    write_cnf(crafted.talks(5), path := tmp_path / "talks.cnf")
    assert "c exact: counting: 21 demands compete for 20 places\n" in run("solve", path).stdout


def test_a_violator_is_accepted_only_for_a_formula_without_a_model():
    """Each certificate is checked against its formula less a clause, and with a bound moved."""
    rng, accepted, rejected = random.Random(0), 0, 0
    while rejected < 100:
        clauses = triggers.capacities(rng)
        reduction = reduce_to_clique(clauses)
        plan = differential.forced("capacities")
        if not (found := differential.compare(clauses, plan).certificate):
            continue
        for _ in range(6):
            violator = named(found, class_literals(reduction))
            fewer = rng.sample(clauses, len(clauses) - 1)
            if rng.random() < 0.3:
                side, change = rng.choice([(violator.demands, 1), (violator.places, -1)])
                side[:1] = [each._replace(bound=each.bound + change) for each in side[:1]]
            try:
                check(packed_clauses(Formula(fewer)), violator, Budget())
            except CertificateError:
                rejected += 1
            else:
                accepted += 1
                assert not pysat_says_sat(fewer), (fewer, violator)
    assert accepted > 20


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[1, 2], [2, 3]], "a variable is left"),
        ([[1, 2], [2, 3], [-1, 3]], "their sum is 0 = 0"),
        ([[1, 2], [2, 3], [1, 3]], r"no clause \[(1, 3|-3, -1)\]"),
    ],
)
def test_each_flaw_of_some_equations_is_named(rows, reason):
    clauses = [*crafted.parity([1, 2], odd=True), *crafted.parity([2, 3], odd=True)]
    with pytest.raises(CertificateError, match=reason):
        check(packed_clauses(Formula(clauses)), Equations(rows), Budget())


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("inputs", "most"), [(120, 39), (300, 2)])
def test_a_large_counter_is_checked_in_every_part(encoding, inputs, most):
    """The clauses that the check uses have no model, and neither have any fewer that pass."""
    counter, size = crafted.Constraints(inputs, encoding), inputs // (most + 1)
    counter.at_most(most, range(1, inputs + 1))
    demands = [[*range(first, first + size)] for first in range(1, inputs, size)]
    clauses = demands + counter.clauses
    found = differential.compare(clauses, differential.forced("capacities")).certificate
    violator = named(found, class_literals(reduce_to_clique(clauses)))
    unused = set(check(packed_clauses(Formula(clauses)), violator, Budget()).unused.tolist())
    used = [clause for index, clause in enumerate(clauses) if index not in unused]
    assert not pysat_says_sat(used)
    rejected = 0
    for index in random.Random(0).sample(range(len(demands), len(used)), 6):
        fewer = used[:index] + used[index + 1 :]
        try:
            check(packed_clauses(Formula(fewer)), violator, Budget())
        except CertificateError:
            rejected += 1
        else:
            assert not pysat_says_sat(fewer)
    assert rejected >= 3


def test_a_clause_that_only_follows_by_propagation_is_stated_in_the_proof():
    """Each XOR has a false literal in all its clauses."""
    clauses = crafted.tseitin(12)
    switch = Formula(clauses).variables + 1
    clauses = [[switch], *([*clause, -switch] for clause in clauses)]
    assert differential.compare(clauses, differential.forced("parity"), prove=True).certificate


def test_a_pass_whose_implied_exclusions_do_not_fit_is_finished():
    count, reports = 3000, []
    choices = range(1, count + 1)
    clauses = [[*choices], *crafted.at_most_one(choices, "ladder", range(count + 1, 2 * count))]

    def plan(state):
        # Probing every choice would take several times this work.
        reports.append((yield differential.alone("implied_counting", 20_000_000)).finished)
        yield differential.shared({"cdcl": 1}, differential.ENDLESS)

    differential.compare(clauses, plan)
    assert reports == [True]


@pytest.mark.parametrize("equations", [130, 150, 170])
def test_dense_systems_wider_than_a_word_are_solved_or_refuted(equations):
    rng = random.Random(equations)
    rows = [(rng.sample(range(1, 151), 5), rng.random() < 0.5) for _ in range(equations)]
    clauses = [clause for row in rows for clause in crafted.parity(*row)]
    basis = []  # an elimination of its own, with the right-hand side in bit 0
    for variables, odd in rows:
        bits = sum(1 << variable for variable in variables) + odd
        for other in basis:
            bits = min(bits, bits ^ other)
        basis.append(bits)
    solution = solve(clauses, threads=1, timeout=60)
    assert exact_report(solution).technique == ("parity" if 1 in basis else "lucky")

import io
import itertools
import math
import pickle
import random
import warnings

import pytest
from long_runs import maxsat_differential as differential
from long_runs.maxsat_differential import PLANS, campaign, cost_of_model
from pysat.card import CardEnc, EncType
from pysat.formula import WCNF
from pysat.solvers import Solver
from support import SAMPLES, endless_formula, random_formula, table

from benchmarks.maxsat import chained_jobs, random_max_sat
from sat2clique import (
    CertificateError,
    InputError,
    Interrupted,
    Status,
    WeightedFormula,
    solve,
    solve_maxsat,
)
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.maxsat import as_clique, at_most_one, search
from sat2clique.maxsat.at_most_one import adapt_at_most_ones
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.cores import CoreSearch, Refinements
from sat2clique.maxsat.oracle import Oracle, Task
from sat2clique.maxsat.regions import Regions
from sat2clique.maxsat.sat_local_search import sat_local_search
from sat2clique.maxsat.search import branch_and_bound, local_search, optimise
from sat2clique.maxsat.soft_literals import soft_literals_of
from sat2clique.reference import reference_cost

HUGE = 2**63 - 1


def brute_force(formula):
    models = itertools.product(*[(v, -v) for v in range(1, formula.variables + 1)])
    return min({cost_of_model(formula, model) for model in models} - {None}, default=None)


def task_of(formula):
    return Task(soft_literals_of(formula, Budget()), Bounds(formula, lambda cost: None), Budget())


@pytest.mark.parametrize("name", PLANS)
def test_each_method_agrees_with_brute_force(name):
    assert campaign(25, name, brute_force, 6, [name])["with a cost"] > 10


def test_each_method_agrees_with_rc2():
    tally = campaign(20 * len(PLANS), 0)
    assert min(tally["with a cost"] // 100, tally["no model"]) > 0


@pytest.mark.parametrize(
    ("hard", "soft", "weights", "cost"),
    [
        ([], [], [], 0),
        ([[]], [[1]], [1], None),
        ([[1], [-1]], [], [], None),
        ([[1]], [[], []], [3, 0], 3),
        ([], [[1], [-1], [1, -1]], [0, 0, 5], 0),
        ([], [[1], [1, 1], [-1]], [HUGE, HUGE, HUGE], HUGE),
        ([[-1, -2], [-1, -3], [-2, -3]], [[1], [2], [3]], [HUGE] * 3, 2 * HUGE),
        ([[-1], [-2]], [[1, 2], [2, 1], [1, -2]], [4, 4, 4], 8),
        ([[-5, -900_000]], [[900_000], [5], [-70, -5]], [3, 2, 1], 2),
    ],
)
def test_edge_cases(hard, soft, weights, cost):
    formula = WeightedFormula(hard, soft, weights)
    solution = solve_maxsat(formula)
    assert (solution.cost, solution.lower_bound, solution.proved) == (cost, cost, True)
    assert bool(solution) == (cost is not None)
    assert reference_cost(formula) == cost
    assert (
        solution.model is None if cost is None else cost_of_model(formula, solution.model) == cost
    )


def test_unused_numbers_cost_nothing():
    formula = WeightedFormula([[-(10**9), -1]], [[1], [10**9]], [2, 3])
    assert solve_maxsat(formula).cost == reference_cost(formula) == 2


def test_what_it_takes():
    theirs = WCNF()
    theirs.extend([[1], [2]], [3, 4])
    theirs.append([-1, -2])
    assert solve_maxsat(theirs).model == solve_maxsat(io.StringIO(theirs.to_dimacs())).model
    assert solve_maxsat([[1], [-1], [-1]]).model == [-1]
    assert solve_maxsat(SAMPLES / "all-eight-clauses.cnf").cost == 1
    assert pickle.loads(pickle.dumps(solve_maxsat(theirs))).model == [-1, 2]
    for weighted in theirs, SAMPLES / "timetable.wcnf":
        with pytest.raises(InputError, match="maxsat"):
            solve(weighted)


def test_a_timeout_gives_what_is_known():
    formula = WeightedFormula(soft=[[], *endless_formula()])
    solution = solve_maxsat(formula, timeout=0.5)
    assert not solution.proved
    if solution.status is Status.SAT:
        assert 1 <= solution.lower_bound < solution.cost == cost_of_model(formula, solution.model)
    nothing = solve_maxsat(WeightedFormula(endless_formula()), timeout=0.05)
    assert (nothing.status, nothing.model, nothing.proved) == (Status.UNKNOWN, None, False)
    with pytest.raises(TypeError):
        bool(nothing)


@pytest.mark.parametrize("name", ["refined", "refined regions", "branch and bound", "clique"])
def test_the_bounds_hold_wherever_it_is_interrupted(name):
    rng, stopped = random.Random(name), 0
    for _ in range(30):
        formula, costs = differential.formula_for(name, rng, 18), []

        def announce(cost, costs=costs):
            costs.append(cost)
            if rng.random() < 0.5:
                raise KeyboardInterrupt

        try:
            optimise(formula, Budget(), announce, PLANS[name])
        except Interrupted as stop:
            solution, stopped = stop.best, stopped + 1
            assert solution.lower_bound <= reference_cost(formula) <= solution.cost == costs[-1]
            assert cost_of_model(formula, solution.model) == solution.cost
    assert stopped > 10


def test_an_interrupt_just_after_the_search_keeps_the_model(monkeypatch):
    def interrupted(*arguments):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "cost_of", interrupted)
    with pytest.raises(Interrupted) as stop:
        solve_maxsat([[1], [-1], [-1]])
    solution = stop.value.best
    assert (solution.model, solution.cost, solution.interrupted) == ([-1], 1, True)


def test_no_method_takes_a_turn_once_another_has_ended_the_search():
    """SAT-based local search would find no false soft literal to choose."""

    def plan(task, oracle):
        next(paused := sat_local_search(task))
        return {branch_and_bound(task): 1, paused: 1}

    differential.compare(WeightedFormula(soft=[[1]]), plan, 0)


@pytest.mark.parametrize(("hard", "paid"), [([[-1, -2], [-1, -3], [-2, -3]], 4), ([[-1, -2]], 0)])
def test_only_a_choice_of_exactly_one_is_paid_without_a_totalizer(hard, paid):
    task = task_of(WeightedFormula([[1, 2, 3, 3], *hard], [[-1], [-2], [-3]], [6, 4, 9]))
    oracle = Oracle(task)
    oracle.solve([], None)
    cores = CoreSearch(task, oracle, Refinements())
    regions = Regions(task, oracle, cores.weights)
    cores.pay_for_choices(regions)
    assert task.bounds.lower == paid
    assert cores.weights == ({-1: 2, -3: 5} if paid else task.soft.weights)
    assert bool(regions.false_clauses()) != bool(paid)


@pytest.mark.parametrize(("linked", "rewarded"), [(False, False), (True, False), (True, True)])
def test_independent_cores_do_not_each_pass_all_the_assumptions(linked, rewarded, monkeypatch):
    passed, solve_once = [], Oracle.solve

    def counting(oracle, assumptions, conflicts):
        passed.append(len(assumptions))
        return solve_once(oracle, assumptions, conflicts)

    monkeypatch.setattr(Oracle, "solve", counting)
    formula, least = chained_jobs(4000, linked, rewarded)
    differential.compare(formula, PLANS["refined"], least)
    assert sum(passed) < 100 * 4000  # a call for each core passes over 300 times 4000


def test_a_region_that_is_too_hard_goes_back_to_the_whole_search(monkeypatch):
    run, cut_short = CoreSearch.run, []

    def briefly(self, work=math.inf):
        if work < math.inf:
            cut_short.append(self)
            yield from run(self, 5000)
            self.oracle.spent += work
        else:
            yield from run(self)

    monkeypatch.setattr(CoreSearch, "run", briefly)
    campaign(60, 0, names=["refined regions"])
    assert sum(bool(local.waiting) for local in cut_short) > 5


@pytest.mark.parametrize(("variables", "clauses", "width"), [(40, 400, 3), (60, 600, 2)])
def test_small_dense_formulas_are_proved(variables, clauses, width):
    formula = random_max_sat(2, variables, clauses, width)
    solution = solve_maxsat(formula, timeout=60, threads=1)
    assert solution.proved
    assert cost_of_model(formula, solution.model) == solution.cost


@pytest.mark.parametrize("width", [2, 3])
def test_branch_and_bound_on_dense_formulas_agrees_with_brute_force(width):
    """Only these have enough binary clauses for failed literals."""
    rng = random.Random(width)
    for _ in range(10):
        soft, hard = random_formula(rng, 8, 80, width), random_formula(rng, 8, rng.randrange(9), 3)
        formula = WeightedFormula(hard, soft, differential.weights(rng, len(soft), 2**53))
        differential.compare(formula, PLANS["branch and bound"], brute_force(formula))


def test_one_seed_gives_one_run():
    formula = WeightedFormula(soft=random_formula(random.Random(1), 30, 120, 2))
    first, second = [], []
    models = [optimise(formula, Budget(seed=5), costs.append).model for costs in (first, second)]
    assert (first, models[0]) == (second, models[1])


@pytest.mark.parametrize("method", [local_search, sat_local_search])
def test_local_search_alone_reaches_the_least_cost(method):
    rng = random.Random(2)
    hard = [clause for clause in random_formula(rng, 15, 30, 3) if min(clause) < 0]
    soft = [[], [1, -1], [2, 2], *random_formula(rng, 15, 80, 2)]
    formula = WeightedFormula(hard, soft, [rng.randrange(9) for _ in soft])
    task, least = task_of(formula), reference_cost(formula)
    task.bounds.offer(native.IntArray([]))
    assert task.bounds.upper > least
    assert any(task.bounds.upper == least for _ in itertools.islice(method(task), 20_000))


def test_an_at_most_one_group_pays_for_all_but_its_heaviest():
    hard = [[-1, 5], [-5, -2], *([-a, -b] for a, b in [(1, 3), (1, 4), (2, 3), (2, 4), (3, 4)])]
    task = task_of(WeightedFormula(hard, [[1], [2], [3], [4]], [9, 5, 5, 2]))
    weights = dict(task.soft.weights)
    assert adapt_at_most_ones(task, weights, Oracle(task)) == 12
    assert sorted(weights.values()) == [2, 3, 4]


def at_most_ones(rng, encoding, size, groups, heaviest):
    """Its clauses and its items come in no telling order."""
    items, hard, top = rng.sample(range(1, size * groups + 1), size * groups), [], size * groups
    for first in range(0, len(items), size):
        cnf = CardEnc.atmost(items[first:][:size], 1, top, encoding=getattr(EncType, encoding))
        hard, top = hard + cnf.clauses, cnf.nv
    weights = {item: rng.randint(1, heaviest) for item in items}
    won = sum(max(map(weights.get, items[first:][:size])) for first in range(0, len(items), size))
    rng.shuffle(hard), rng.shuffle(items)
    formula = WeightedFormula(hard, [[x] for x in items], [weights[x] for x in items])
    return formula, sum(weights.values()) - won


ENCODINGS = ["seqcounter", "ladder", "bitwise", "kmtotalizer", "cardnetwrk"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(("groups", "heaviest"), [(1, 1), (3, 100)])
def test_a_large_group_is_found_without_a_probe_of_each_member(encoding, groups, heaviest):
    formula, least = at_most_ones(random.Random(0), encoding, 400, groups, heaviest)
    task, probes = task_of(formula), []
    oracle = Oracle(task)
    oracle.propagate = lambda x: probes.append(x) or Oracle.propagate(oracle, x)
    assert adapt_at_most_ones(task, dict(task.soft.weights), oracle) == least
    assert len(probes) < 200
    differential.compare(formula, PLANS["measured"], least)


def test_a_large_group_has_no_two_members_that_can_both_be_true(monkeypatch):
    monkeypatch.setattr(at_most_one, "_LARGE", 2)
    rng = random.Random(0)
    for encoding in [*ENCODINGS, "totalizer"] * 15:
        whole, _ = at_most_ones(rng, encoding, 7, 1, 9)
        hard = [clause for clause in whole.hard if rng.random() < 0.9]
        task = task_of(WeightedFormula(hard, whole.soft, whole.weights))
        oracle = Oracle(task)
        oracle.spent = 10**9  # as after many probes
        with Solver(bootstrap_with=hard) as referee:
            for group in at_most_one.find_groups(task, oracle):
                assert not any(map(referee.solve, itertools.combinations(group, 2)))


@pytest.mark.parametrize(
    ("hard", "edges"),
    [
        ([[-1, -2], [-2, -1], [-1, -2, -3, 4]], 2),
        ([[-1, -2], [-1]], 1),
        ([[-1, -2, -3]], None),
        ([[1, -2]], None),
        ([[-1, 4], [-4, -2]], None),
    ],
)
def test_only_forbidden_pairs_of_soft_literals_make_a_graph(monkeypatch, hard, edges):
    monkeypatch.setattr(as_clique, "_find_heaviest", lambda task, graph, *_: graph.edge_count)
    assert as_clique.clique_search(task_of(WeightedFormula(hard, [[1], [2], [3]]))) == edges


def test_a_model_that_breaks_a_clause_or_the_bound_is_refused():
    bounds = task_of(WeightedFormula([[1]], [[2]])).bounds
    with pytest.raises(CertificateError, match="hard clause 1"):
        bounds.offer(native.IntArray([2]))
    bounds.raise_lower(1)
    with pytest.raises(CertificateError, match="below the bound"):
        bounds.offer(native.IntArray([1, 2]))


@pytest.mark.parametrize(
    ("hard", "soft", "weights"),
    [
        ([[3]], [], []),
        ([], [[1]], []),
        ([], [[1]], [-1]),
        ([], [[1], [2]], [2**61, 2**61]),
    ],
)
def test_the_kernel_refuses_clauses_that_it_cannot_search(hard, soft, weights):
    control = Budget().control
    rows = (native.Ragged.from_rows(half, control) for half in (hard, soft))
    with pytest.raises(ValueError, match=r"out of range|sizes"):
        native.MaxSatSearch(control, 2, *rows, weights, None, 0)


def test_the_small_public_files(shared):
    rows = [row for row in table("data/maxsat.tsv") if "RC2" in row["basis"]]
    paths = {shared / "data" / row["file"]: int(row["cost"]) for row in rows}
    small = {path: cost for path, cost in paths.items() if 1300 < path.stat().st_size < 12_000}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert {path: solve_maxsat(path, threads=1).cost for path in small} == small != {}

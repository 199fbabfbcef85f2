"""What a search tells of itself, while it runs and afterwards."""

import random
import threading
import time

import pytest
from support import endless_formula, random_formula

from benchmarks import generators
from sat2clique import Formula, Status, pipeline, reduce_to_clique, solve
from sat2clique.budget import COUNTS, GAINS, Budget
from sat2clique.engines.sat.plan import ENDLESS, alone
from sat2clique.engines.sat.session import Session
from sat2clique.solution import exact_report


@pytest.mark.parametrize("threads", [1, 2])
def test_the_conflicts_of_look_ahead_count(threads):
    solution = solve(random_formula(random.Random(1), 200, 950), threads=threads)
    assert exact_report(solution).technique == "look_ahead"
    techniques = solution.statistics["techniques"]
    assert techniques["look_ahead"]["conflicts"] > 100
    assert solution.statistics["conflicts"] == sum(t["conflicts"] for t in techniques.values())
    assert techniques["probsat"]["flips"] > 0
    assert 0 < sum(each["seconds"] for each in techniques.values()) < threads * solution.seconds


@pytest.mark.parametrize("options", [{}, {"engine": "two-phase"}, {"timeout": 0}])
def test_a_solution_always_has_statistics(options):
    nothing = dict.fromkeys(COUNTS, 0) | {"techniques": {}, "symmetry": None}
    assert solve([[1, 2]], **options).statistics == nothing


def test_a_time_limit_leaves_the_statistics():
    solution = solve(endless_formula(), timeout=0.5, threads=1)
    assert solution.status is Status.UNKNOWN
    assert solution.statistics["conflicts"] > 0
    assert all(
        [*each] == ["seconds", *GAINS] for each in solution.statistics["techniques"].values()
    )


def test_a_pass_gains_what_it_removes_and_not_what_units_do():
    chain, satisfied = [[-x, x + 1] for x in range(1, 10)], [[20], [20, 21, 22]]
    session, budget = Session(), Budget()
    session.add_clauses(chain + satisfied)

    def plan(state):
        yield alone("elimination", ENDLESS)
        yield alone("cdcl", ENDLESS)

    assert session.solve_once(budget, plan)
    now = budget.statistics()
    gain = now["techniques"]["elimination"]
    assert (gain["removed_clauses"], now["clauses"]) == (len(chain), 0)
    assert gain["removed_variables"] + now["variables"] == 12


def test_another_thread_sees_a_running_search():
    formula, budget = Formula(endless_formula()), Budget(60, threads=2)
    assert budget.statistics()["variables"] is None
    search = threading.Thread(target=pipeline.decide, args=(formula, "exact", budget))
    search.start()
    seen = set()
    while len(seen) < 3 and search.is_alive():
        seen.add((now := budget.statistics())["conflicts"])
        time.sleep(0.01)
    budget.stop()
    search.join()
    assert len(seen) == 3
    assert 0 < now["variables"] <= formula.variables
    assert now["clauses"] > 0


def test_an_easy_large_formula_needs_no_clause_store():
    solution = solve(generators.uniform(0, 30_000, ratio=3), threads=1)
    assert [*solution.statistics["techniques"]] == ["probsat"]


def test_assumptions_leave_the_size_of_the_graph_as_it_is():
    rng = random.Random(0)
    for _ in range(100):
        clauses = random_formula(rng, 5, 8)
        assumed = rng.choices([-7, -2, -1, 1, 2, 3, 7], k=rng.randint(1, 6))
        solution, graph = solve(clauses, assumptions=assumed), reduce_to_clique(clauses).graph
        assert (solution.vertices, solution.edges) == (graph.vertex_count, len([*graph.edges()]))

import _thread
import copy
import pickle
import random
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from long_runs.sequences import campaign
from pysat.formula import CNF
from pysat.solvers import Solver as Reference
from support import endless_formula, pigeonhole, random_formula, satisfies

from sat2clique import ArgumentError, InputError, LimitError, Solver, TimeLimitError
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.sat.session import Session


def test_sequences_agree_with_pysat():
    tally = campaign(400, seed=1)
    assert min(tally[kind] for kind in (True, False, None, "cores", "proofs", "lists")) > 10
    assert tally["minimal cores"] > 5


def answers(solver):
    """What a program can see, where PySAT's solvers agree with each other."""
    yield solver.get_status(), solver.get_model(), solver.get_core()
    yield solver.solve(), solver.get_model()
    yield solver.add_clause([1, 3]), solver.add_clause([-1, 2], no_return=False)
    yield solver.nof_vars(), solver.nof_clauses()
    yield solver.solve([1, -3]), solver.get_status(), solver.get_model(), solver.get_core()
    yield solver.solve([1, -2]), solver.get_model(), sorted(solver.get_core())
    yield solver.solve([5, -5]), sorted(solver.get_core()), solver.nof_vars()
    yield sorted(model[:3] for model in solver.enum_models([1, 4, 5]))
    yield solver.append_formula([[-3], [-2]], no_return=False)
    yield solver.solve([4]), solver.get_core()


def test_it_means_what_pysat_means():
    assert list(answers(Solver())) == list(answers(Reference(name="minisat22")))


def test_what_it_takes():
    solver = Solver(CNF(from_clauses=[[1, 2]]))
    solver.add_clause(np.array([-1, 3]))
    solver.append_formula(clause for clause in [(-3,)])
    assert solver.solve(x for x in [np.int64(4)])
    assert solver.get_model() == [-1, 2, -3, 4]
    assert solver.time_accum() > 0


def test_phases_choose_among_models():
    solver = Solver([[1, 2, 3], [-1, -2, -3]])
    for phases in [1, -2, 3], [-1, 2, -3], [-1, -2, 3]:
        solver.set_phases(phases)
        assert solver.solve()
        assert solver.get_model() == phases


def test_a_projection_gives_each_assignment_once():
    assert sorted(Solver([[1, 2, 3], [-1, -2]]).enum_models(projection=[2, 1])) == [
        [-2, -1],
        [-2, 1],
        [2, -1],
    ]


@pytest.mark.parametrize(
    ("literals", "error", "cause"),
    [
        ([2, 0], InputError, "0 is not a literal"),
        ([2, 1.5], InputError, "integers"),
        (["2"], InputError, "integers"),
        (2, InputError, "integers"),
        ([2, 2**40], LimitError, "past the limit"),
        ([2, -(2**31)], LimitError, "past the limit"),
    ],
)
def test_bad_literals_change_nothing(literals, error, cause):
    solver = Solver([[-1]])
    for method in "add_clause", "solve", "solve_limited", "set_phases", "enum_models":
        with pytest.raises(error, match=cause):
            getattr(solver, method)(literals)
    with pytest.raises(InputError):
        solver.append_formula([[1], literals])
    assert (solver.solve(), solver.get_model(), solver.nof_clauses()) == (True, [-1], 1)


def test_a_deleted_solver_says_so():
    with Solver([[1]]) as solver:
        solver.delete()
    for method in solver.solve, solver.get_model, solver.nof_vars, solver.enum_models:
        with pytest.raises(ArgumentError, match="deleted"):
            method()


def test_a_budget_of_conflicts_is_for_each_limited_call():
    solver = Solver(random_formula(random.Random(0), 100, 600))
    solver.conf_budget(20)
    answers = iter(solver.solve_limited, False)
    assert 3 < sum(answer is None for answer in answers) < 1000  # so it keeps what it learns
    assert solver.get_status() is False


def switched_on_by(switch):
    return [[*clause, -switch] for clause in endless_formula()]


@contextmanager
def soon(action):
    timer = threading.Timer(0.1, action)
    timer.start()
    yield
    timer.join()


def first_refusal(solver):
    while True:
        time.sleep(0.05)
        try:
            solver.get_model()
        except ArgumentError as error:
            return str(error)


def test_it_can_be_stopped_and_goes_on():
    solver, refusals = Solver(clauses := switched_on_by(900)), []

    def meddle():
        refusals.append(first_refusal(solver))
        solver.interrupt()

    with soon(meddle):
        assert solver.solve_limited([900]) is None
    assert "busy" in refusals[0]
    assert solver.solve_limited([-900]) is None
    solver.clear_interrupt()
    with soon(solver.interrupt), pytest.raises(TimeLimitError):
        solver.solve([900])
    with soon(_thread.interrupt_main), pytest.raises(KeyboardInterrupt):
        solver.solve([900])
    assert solver.get_status() is None
    assert solver.solve()
    assert satisfies(solver.get_model(), clauses)


def test_a_listing_can_be_interrupted():
    solver = Solver([range(1, 40)])
    next(listing := solver.enum_models())
    solver.interrupt()
    with pytest.raises(TimeLimitError):
        next(listing)


def test_the_end_of_with_stops_another_thread():
    answers = []
    with Solver(endless_formula()) as solver:
        (worker := threading.Thread(target=lambda: answers.append(solver.solve_limited()))).start()
        assert "busy" in first_refusal(solver)
    worker.join()
    assert answers == [None]


def test_the_timeout_is_for_each_call():
    solver = Solver(switched_on_by(900), timeout=0.3, threads=2)
    assert solver.solve_limited([900]) is None
    assert solver.solve([-900])


def out_of_time(state):
    raise TimeUp


def test_counting_works_under_assumptions_and_after_stops():
    first, *others = pigeonhole(14)
    search = Session()
    search.add_clauses([[*first, -500], *others])
    for _ in range(12):
        with pytest.raises(TimeUp):
            search.solve([500], Budget(30), plan=out_of_time)
    assert (search.solve([500], Budget(30)), search.core()) == (False, [500])
    assert search.solve([], Budget(30))
    search.add_clause([500])
    assert (search.solve([], Budget(30)), search.clauses) == (False, len(others) + 2)


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_a_copy_goes_its_own_way(clone):
    solver = Solver([[1, 2, 3], [-1, -2]], timeout=30)
    solver.set_phases([-1, 2, -3])
    assert not solver.solve([1, 2, 5])
    twin = clone(solver)
    assert (twin.get_status(), twin.get_core(), twin.nof_vars()) == (False, [1, 2], 5)
    solver.add_clause([-2])
    assert twin.solve()
    assert clone(twin).get_model()[:3] == [-1, 2, -3]
    twin.delete()
    assert (solver.solve([2]), solver.nof_clauses()) == (False, 3)
    with pytest.raises(ArgumentError, match="solver has been deleted"):
        clone(twin)

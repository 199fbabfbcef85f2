"""PySAT's own programs, and CPMpy, run on our engine by name and agree with Glucose."""

import copy
import itertools
import random
import subprocess
import sys

import pytest
from long_runs.differential import proof_holds
from pysat import solvers
from pysat.examples.bbscan import BBScan
from pysat.examples.bica import Bica
from pysat.examples.fm import FM
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.mcsls import MCSls
from pysat.examples.musx import MUSX
from pysat.examples.optux import OptUx
from pysat.examples.primer import Primer
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import CNF, WCNF
from support import pigeonhole, pysat_says_sat, random_formula

from sat2clique import ArgumentError, Solver, check, register_with_pysat

OURS = "sat2clique"


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(solvers.Solver, "new", solvers.Solver.new)  # so that it is put back
    register_with_pysat()
    yield
    del solvers.SolverNames.sat2clique


def problem(seed, variables, soft, heaviest=1):
    rng, formula = random.Random(seed), WCNF()
    formula.extend(random_formula(rng, variables, variables))
    for _ in range(soft):
        formula.extend(
            random_formula(rng, variables, 1, rng.randint(1, 2)), [rng.randint(1, heaviest)]
        )
    return formula


def plain(seed, variables, clauses):
    return CNF(from_clauses=random_formula(random.Random(seed), variables, clauses))


def rc2(seed, name, kind=RC2, **options):
    with kind(problem(seed, 15, 60, 9), solver=name, **options) as solver:
        solver.compute()
        return solver.cost


def stratified(seed, name):
    return rc2(seed, name, RC2Stratified, adapt=True, exhaust=True, minz=True, trim=2, incr=True)


def fm(seed, name):
    with FM(problem(seed, 10, 25, 3), solver=name, verbose=0) as solver:
        return solver.compute(), solver.cost


def lsu(seed, name):
    solver = LSU(problem(seed, 15, 50), solver=name)
    return solver.solve(), solver.cost, solver.found_optimum()


def hitman(seed, name):
    sets = [[abs(literal) for literal in clause] for clause in plain(seed, 9, 12)]
    found = []
    for kind in "sorted", "lbx", "mcsls":
        with Hitman(sets, solver=name, htype=kind) as solver:
            found.append(sorted(map(sorted, solver.enumerate())))
    return found


def optux(seed, name):
    with OptUx(problem(seed, 5, 14, 4), solver=name) as solver:
        return [solver.cost for _ in solver.enumerate()]


def lbx(seed, name, kind=LBX):
    found = []
    with kind(problem(seed, 7, 25), use_cld=seed % 2, solver_name=name) as solver:
        for correction in solver.enumerate():
            solver.block(correction)
            found.append(sorted(correction))
    return sorted(found)


def mcsls(seed, name):
    return lbx(seed, name, MCSls)


def musx(seed, name):
    """Solvers may find different cores, so the result is that this one is minimal."""
    formula = problem(seed, 10, 50)
    with MUSX(formula, solver=name, verbosity=0) as solver:
        core = [formula.soft[number - 1] for number in solver.compute()]
    smaller = itertools.combinations(core, len(core) - 1)
    hard = formula.hard
    return not pysat_says_sat(hard + core) and all(pysat_says_sat([*hard, *s]) for s in smaller)


def primer(seed, name):
    with Primer(plain(seed, 6, 10), solver=name) as solver:
        return sorted(map(sorted, solver.enumerate()))


def bica(seed, name):
    with Bica(plain(seed, 5, 10), psolver=name, osolver=name) as solver:
        return len(solver.compute())


def bbscan(seed, name):
    formulas = (plain(f"{seed} {n}", 30, 125) for n in itertools.count())
    formula, found = next(f for f in formulas if pysat_says_sat(f.clauses)), []
    for algorithm in "enum", "iter", "compl", "chunk", "core", "corechunk":
        with BBScan(formula, solver=name) as solver:
            found.append(sorted(solver.compute(algorithm=algorithm)))
    return found


@pytest.mark.parametrize(
    "program", [rc2, stratified, fm, lsu, hitman, optux, lbx, mcsls, musx, primer, bica, bbscan]
)
def test_pysats_programs_agree_with_glucose(program):
    expected = [program(seed, "glucose4") for seed in range(4)]
    assert [program(seed, OURS) for seed in range(4)] == expected
    assert any(expected)


def test_a_cpmpy_model_solves_lists_and_explains():
    import cpmpy
    from cpmpy.tools import mus

    name, colours = f"pysat:{OURS}", cpmpy.intvar(1, 3, shape=5)
    rules = [cpmpy.AllDifferent(colours[i], colours[i - 1]) for i in range(5)]
    solver = cpmpy.SolverLookup.get(name, cpmpy.Model(rules))
    assert isinstance(solver.native_model.solver, Solver)
    assert solver.solve(time_limit=60)
    assert all(rule.value() for rule in rules)
    assert cpmpy.Model(rules).solveAll(solver=name) == 30  # the 3-colourings of a 5-cycle
    a, b, c = cpmpy.boolvar(shape=3)
    core = mus([a, a.implies(b), b | c, ~b], solver=name)
    assert set(map(str, core)) == set(map(str, [a, a.implies(b), ~b]))


def test_only_our_name_is_ours():
    register_with_pysat()
    assert isinstance(solvers.Solver("Sat2Clique", [[1]], True).solver, Solver)
    assert isinstance(solvers.Solver().solver, solvers.Minisat22)
    with pytest.raises(solvers.NoSuchSolverError):
        solvers.Solver(name="nobody")
    with pytest.raises(ArgumentError, match="reference must be"):
        check([], reference=OURS)


def test_importing_changes_nothing():
    program = "from sat2clique import *; import pysat.solvers as s; s.Solver(name='sat2clique')"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "NoSuchSolverError" in done.stderr


@pytest.mark.parametrize("back_end", [solvers.Glucose4, solvers.Cadical195])
def test_it_has_each_method_of_their_back_ends(back_end):
    assert [name for name in dir(back_end) if name[0] != "_" and not hasattr(Solver, name)] == []


def test_what_it_does_not_offer():
    solver = solvers.Solver(name=OURS)
    assert solver.supports_atmost() is False
    for call in (
        lambda: solver.add_atmost([1, 2], 1),
        lambda: solver.connect_propagator(None),
        lambda: solver.solver.connect_propagator(None),
        lambda: solver.dec_budget(1),
        lambda: Solver(native_card=True),
    ):
        with pytest.raises(NotImplementedError):
            call()
    for call in (
        lambda: Solver("g3"),
        lambda: Solver(name="g3"),
        lambda: Solver("g3", bootstrap_with=[[1]]),
    ):
        with pytest.raises(ArgumentError, match=r"'g3'.*register_with_pysat"):
            call()


def test_a_subclass_may_take_a_name():
    class Named(Solver):
        def __init__(self, name):
            super().__init__([[1]])

    assert Named("first").solve()
    assert not Named(name="second").solve([-1])


@pytest.mark.parametrize("name", [OURS, "glucose4"])
def test_a_later_contradiction_leaves_the_core(name):
    solver = solvers.Solver(name, [[-1, 2]])
    assert solver.solve([1, -2]) is False
    solver.append_formula([[3], [-3]])
    assert (solver.get_status(), sorted(solver.get_core())) == (False, [-2, 1])


def test_propagation_and_the_status_follow_minisat():
    rng, conflicts = random.Random(0), 0
    for _ in range(100):
        ours, theirs = Solver(), solvers.Solver(name="minisat22")
        while theirs.get_status() is None:
            (clause,) = random_formula(rng, 12, 1, rng.choice([1, 2, 2, 2, 3, 3, 3]))
            ours.add_clause(clause), theirs.add_clause(clause)
            assert ours.get_status() == theirs.get_status()
            assumed = [rng.choice((v, -v)) for v in rng.choices(range(1, 14), k=rng.randint(0, 3))]
            (holds, found), expected = ours.propagate(assumed), theirs.propagate(assumed)
            assert holds == expected[0]
            assert not holds or sorted(found) == sorted(expected[1])
            conflicts += not holds
    assert conflicts > 200


def test_a_contradiction_takes_the_model_away_and_propagation_does_not():
    solver = Solver([[1], [-2, 3], [-2, -3]])
    assert solver.solve([3])
    assert solver.propagate([2])[0] is False
    solver.add_clause([2, 4])
    assert (solver.get_status(), solver.get_model()) == (True, [1, -2, 3])
    solver.add_clause([-1])
    assert (solver.get_model(), solver.get_status(), solver.get_core()) == (None, False, None)


@pytest.mark.parametrize("name", [OURS, "minisat22"])
@pytest.mark.parametrize(
    ("budget", "counted"), [("conf_budget", "conflicts"), ("prop_budget", "propagations")]
)
def test_a_budget_lasts_until_a_plain_solve(name, budget, counted):
    clauses = [[*clause, -200] for clause in random_formula(random.Random(0), 120, 600)]
    solver = solvers.Solver(name, clauses, use_timer=True)
    getattr(solver, budget)(30)
    assert solver.solve_limited([200]) is None
    spent = solver.accum_stats()[counted]
    assert 30 <= spent < 200
    assert solver.solve([-200])
    assert solver.solve_limited([200]) is False
    assert solver.accum_stats()[counted] > spent
    assert set(solver.accum_stats()) == {"restarts", "conflicts", "decisions", "propagations"}
    assert 0 < solver.time() < solver.time_accum()


@pytest.mark.parametrize("clauses", [pigeonhole(5), random_formula(random.Random(0), 50, 300)])
def test_the_proof_grows_with_the_clauses(clauses):
    assert Solver(clauses).get_proof() is None
    switched = [[*clauses[0], -200], *clauses[1:]]
    solver = solvers.Solver(name=OURS, bootstrap_with=switched, with_proof=True)
    assert solver.solve([200]) is False
    assert proof_holds([*switched, [200]], "\n".join(solver.get_proof()) + "\n")
    solver.append_formula(later := [[201, 202], [200, -201], [200, -202]])
    assert solver.solve() is False
    for each in solver, copy.copy(solver.solver):
        assert proof_holds(switched + later, "\n".join(each.get_proof()) + "\n")


def test_a_contradiction_needs_no_earlier_assumption_in_its_proof():
    first, *others = pigeonhole(9)
    solver = Solver(clauses := [[*first, -200], *others], with_proof=True)
    assert solver.solve([200]) is False
    solver.append_formula(later := [[201], [-201]])
    assert solver.get_proof()[-1] == "0"
    assert all(
        abs(int(word)) <= 201 for line in solver.get_proof() for word in line.lstrip("d").split()
    )
    assert (solver.get_core(), solver.nof_clauses()) == (None, len(clauses + later))


def test_new_revives_a_deleted_solver():
    solver = Solver([[1]])
    solver.new([[2]])
    assert solver.nof_vars() == 1
    solver.delete()
    solver.new([[2]])
    assert (solver.nof_vars(), solver.nof_clauses()) == (2, 1)

"""The nth allocation of a call fails, for each n, and the Solver must be none the worse.

The kernel's allocations fail through `failing_new.cpp`, which a process must load as it starts. So
this file is also the program that the tests run. Python's fail through CPython's own test hook.
"""

import ctypes
import itertools
import os
import random
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from support import ROOT, pysat_says_sat, random_formula, satisfies

from sat2clique import Solver
from sat2clique.engines.sat.session import Session

FAR = 5_000_000  # a variable that is looked up by its hash
START = random_formula(random.Random(1), 8, 15)  # one more row outgrows the room for 16 offsets
HARD = random_formula(random.Random(4), 14, 70)
# A method, its argument, and the clauses that it adds.
CHANGES = [
    ("add_clause", [3, 9, -40], [[3, 9, -40]]),
    ("add_clause", range(9, 60), [list(range(9, 60))]),
    ("add_clause", [FAR, 2], [[FAR, 2]]),
    ("append_formula", HARD, HARD),
    ("set_phases", [1, -2, 30], []),
]
QUESTIONS = [("solve", [1, -20]), ("solve", []), ("get_model", None), ("propagate", [1, 2])]


def kernel_fails(n, call):
    """Run the call with its nth allocation failing. False if it makes fewer."""
    fail_after = ctypes.CDLL(None).fail_after
    fail_after(n)
    try:
        call()
    finally:
        reached = fail_after(-1) < 0
    return reached


def python_fails(n, call):
    """The same. Python survives some failures, so it takes a few more that pass to be sure."""
    import _testcapi

    _testcapi.set_nomemory(n, n + 1)
    try:
        call()
    finally:
        _testcapi.remove_mem_hooks()
    return n < 30


def failures(fails, make, method, argument):
    """Each solver on which the call has raised an error."""
    arguments = () if argument is None else (argument,)
    for n in itertools.count():
        solver = make()
        try:
            if not fails(n, partial(getattr(solver, method), *arguments)):
                return
        except (MemoryError, SystemError):  # CPython forgets to set some of its errors
            yield solver


def assert_holds_just(solver, clauses):
    assert solver.nof_clauses() == len(clauses)
    for assumed in [], [-3], [2, -9]:
        answer = solver.solve(assumed)
        assert answer == pysat_says_sat([*clauses, *([literal] for literal in assumed)])
        assert not answer or satisfies(solver.get_model(), clauses)
    assert solver.propagate([1, 2]) in (Solver(clauses).propagate([1, 2]), (False, []))
    solver.add_clause([3])
    solver.add_clause([-3])
    assert solver.solve() is False


def used(clauses):
    solver = Solver(clauses[:-1])
    solver.solve()
    solver.add_clause(clauses[-1])
    return solver


def main(fails):
    count = 0
    for method, argument, added in CHANGES:
        for solver in failures(fails, lambda: used(START), method, argument):
            assert (solver.nof_vars(), solver.nof_clauses()) == (8, len(START))
            if count % 2 and FAR not in argument:  # a second try must work too
                getattr(solver, method)(argument)
            assert_holds_just(solver, START + added * (solver.nof_clauses() > len(START)))
            count += 1
    for Session.PATIENCE in 40, 0.001:  # the second leads on to the passes
        for clauses, (method, argument) in itertools.product([START, HARD], QUESTIONS):
            for solver in failures(fails, lambda c=clauses: used(c), method, argument):
                assert_holds_just(solver, clauses)
                count += 1
    print(count)


def failures_survived(kind, **environment):
    environment = os.environ | environment | {"PYTHONPATH": f"{ROOT / 'tests'}{os.pathsep}{ROOT}"}
    command = [sys.executable, __file__, kind]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return int(done.stdout)


def test_any_allocation_of_the_kernel_may_fail(tmp_path):
    if sys.platform != "linux" or "LD_PRELOAD" in os.environ or not shutil.which("g++"):
        pytest.skip("it needs Linux, g++ and no sanitizer")
    library, source = tmp_path / "failing_new.so", Path(__file__).with_name("failing_new.cpp")
    subprocess.run(["g++", "-std=c++17", "-shared", "-fPIC", "-o", library, source], check=True)
    assert failures_survived("kernel_fails", LD_PRELOAD=str(library)) > 200


def test_any_allocation_of_python_may_fail():
    pytest.importorskip("_testcapi")
    assert failures_survived("python_fails") > 50


if __name__ == "__main__":
    main(globals()[sys.argv[1]])

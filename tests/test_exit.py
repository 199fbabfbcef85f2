"""Python exits as usual while daemon threads are in the kernel."""

import os
import subprocess
import sys

import pytest
from support import ROOT

PROGRAM = """
import io, itertools, os, random, sys, threading, time
from support import endless_formula, random_graph
from sat2clique import Solver, maximal_cliques, maximum_clique, models, solve
from sat2clique.budget import Budget
from sat2clique.engines.sat.plan import alone
from sat2clique.engines.sat.session import Session

formula, graph = endless_formula(), random_graph(random.Random(0), 400, 0.9)

class SlowFile(io.StringIO):
    def write(self, text):
        time.sleep(0.2)

def slow_plan(state):
    while True:
        time.sleep(0.01)
        yield alone("cdcl", 100)

def planning():
    (session := Session()).add_clauses(formula)
    session.solve([], Budget(), plan=slow_plan)

def slowly(items):
    return (time.sleep(0.01) or item for item in items)

class Lingering:
    '''It keeps Python exiting until each thread has asked for the GIL.'''
    def __del__(self, sleep=time.sleep, solver=Solver([[1]]), write=os.write):
        sleep(0.3)
        write(1, b"%r\\n" % solver.solve())

for call in {calls}:
    threading.Thread(target=call, daemon=True).start()
time.sleep(0.5)
sys.modules["lingering"] = Lingering()
"""
CALLS = {
    "searches": """[
        Solver(formula).solve,
        lambda: solve(formula, threads=2),
        lambda: list(models(formula)),
        lambda: maximum_clique(graph, threads=2),
        lambda: all(maximal_cliques(graph)),
    ]""",
    "callbacks": """[
        planning,
        lambda: solve(formula, threads=3, engine="exact", proof=SlowFile()),
        lambda: Solver().add_clause(slowly(itertools.count(1))),
        lambda: Solver().append_formula(slowly(formula)),
    ]""",
}


@pytest.mark.parametrize("kind", CALLS)
def test_daemon_threads_do_not_abort_it(kind):
    command = [sys.executable, "-c", PROGRAM.replace("{calls}", CALLS[kind])]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


def test_no_binding_takes_the_gil_through_nanobind():
    """Its guards and its wrapper of functions abort at exit. `interpreter.hpp` replaces them."""
    texts = [path.read_text() for path in (ROOT / "sat2clique/_kernel/binding").iterdir()]
    assert not any("gil_scoped" in text or "stl/function.h" in text for text in texts)

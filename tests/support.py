"""Generators and independent referees that several test files use."""

import csv
import itertools
import random
import subprocess
import sys
from pathlib import Path

from hypothesis import strategies as st

from benchmarks import crafted
from sat2clique import Graph
from sat2clique.engines.two_phase.literal import Found, node_steps

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SAMPLES = ROOT / "cnf_samples"
COMMAND = [sys.executable, "-m", "sat2clique"]

literals = st.integers(-6, 6).filter(bool)
small_formulas = st.lists(st.lists(literals, max_size=4), max_size=12)


def run(*arguments, **options):
    """Run the command line in a process of its own."""
    options = {"capture_output": True, "text": True, "timeout": 120, **options}
    return subprocess.run([*COMMAND, *map(str, arguments)], check=False, **options)


def table(name):
    """The rows of a table of the public data, or none if that is absent."""
    if not (SHARED / name).exists():
        return []
    with (SHARED / name).open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def random_formula(rng, variables, clauses, width=3):
    return [
        [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), width)]
        for _ in range(clauses)
    ]


def endless_formula():
    """Unsatisfiable, and out of reach of every solver."""
    return random_formula(random.Random(0), 800, 4000)


pigeonhole = crafted.pigeons  # unsatisfiable, and out of reach of resolution from about 12 holes


def random_graph(rng, count, density):
    pairs = itertools.combinations(range(count), 2)
    return Graph(count, [pair for pair in pairs if rng.random() < density])


def satisfies(model, clauses):
    true = set(model)
    return all(-x not in true for x in true) and all(true.intersection(c) for c in clauses)


def pysat_says_sat(clauses):
    from pysat.solvers import Solver

    with Solver(name="minisat22") as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return solver.solve()


def literal_finds(graph, stop_at=None):
    """Each clique as the literal two-phase finds it, up to the first of ``stop_at`` nodes."""
    for node in range(graph.vertex_count):
        for step in node_steps(graph, node):
            if isinstance(step, Found):
                yield step.clique
                if stop_at is not None and len(step.clique) >= stop_at:
                    return

"""Formulas that are closed under a random group, against PySAT.

The tests run a few hundred. For more: PYTHONPATH=tests python tests/long_runs/symmetric.py COUNT
"""

import random
import sys
from collections import Counter
from unittest import mock

from long_runs import differential, triggers
from pysat.solvers import Solver
from support import random_formula, satisfies

from sat2clique import Formula, models, solve
from sat2clique.engines.sat import plan, session


def compare(clauses, rng, tally):
    """Every plan breaks symmetry first, if it may, and a call never gets by without a plan."""
    forced, threads = differential.forced("symmetry", tally), rng.choice([1, 1, 1, 3])
    variables = Formula(clauses).variables
    assumed = random_formula(rng, variables, 1, rng.randint(0, min(variables, 2)))[0]
    with (
        Solver(name="minisat22", bootstrap_with=clauses) as peer,
        mock.patch.object(plan, "rounds", forced),
        mock.patch.object(plan, "_looks_random", return_value=False),
        mock.patch.object(session.Session, "PATIENCE", 0),
    ):
        for assumptions in [[], assumed] if assumed else [[]]:
            options = {"engine": "exact", "threads": threads, "verify": rng.random() < 0.5}
            solution = solve(clauses, assumptions=assumptions, **options)
            assert bool(solution) == peer.solve(assumptions)
            assert not solution or satisfies(solution.model, [*clauses, *zip(assumptions)])
            tally["satisfiable"] += not assumptions and bool(solution)
        if variables <= 8:
            expected = sum(1 for _ in peer.enum_models())
            assert sum(1 for _ in models(clauses, over=range(1, variables + 1))) == expected
            tally["counted"] += 1


def campaign(count, seed):
    rng, tally = random.Random(seed), Counter()
    for index in range(count):
        clauses = triggers.symmetric(rng)
        try:
            compare(clauses, rng, tally)
        except Exception as error:
            raise AssertionError(f"formula {index}: {clauses}") from error
    return tally


if __name__ == "__main__":
    print(f"{sys.argv[1]} formulas, no difference:", dict(campaign(int(sys.argv[1]), 0)))

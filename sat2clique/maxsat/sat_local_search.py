"""SAT-based local search: each move is a call to the oracle, so the hard clauses always hold.

A move makes one false soft literal true, and gives up light members of the cores that prevent it.
It finds better models of structured formulas, where flipping single variables breaks hard clauses.
"""

import random

from sat2clique.engines.scheduling import Job
from sat2clique.maxsat.oracle import Oracle, Task

_CONFLICTS = 200  # for one call


def sat_local_search(task: Task) -> Job:
    weights, bounds, rng = task.soft.weights, task.bounds, random.Random(task.budget.seed)
    oracle, followed = Oracle(task), None
    while True:
        yield oracle.report()
        if bounds.best is not followed:
            followed, best = bounds.best, bounds.model().literals()
            oracle.prefer(best)
            oracle.prefer(weights.keys())
            oracle.charge(3 * task.soft.variables)
            oracle.solve(best, None)  # only the selectors are left to decide
            cost, model = oracle.cost, set(oracle.model(task.soft.variables))
        kept = [literal for literal in weights if literal in model]
        false = [literal for literal in weights if literal not in model]
        rng.shuffle(kept)
        oracle.charge(12 * len(weights))
        wanted = rng.choices(false, [weights[literal] for literal in false])[0]
        credit = weights[wanted] * 3
        while (answer := oracle.solve([wanted, *kept], _CONFLICTS)) is False:
            others = [literal for literal in oracle.core() if literal != wanted]
            if not others:
                break
            given_up = min(others, key=lambda literal: weights[literal] * rng.uniform(1, 2))
            if (credit := credit - weights[given_up]) < 0:
                break
            kept.remove(given_up)
            yield oracle.report()
        if answer and oracle.cost <= cost:
            literals = oracle.model(task.soft.variables)
            cost, model, followed = oracle.cost, set(literals), bounds.best
            oracle.prefer(literals)
            oracle.prefer(list(weights))

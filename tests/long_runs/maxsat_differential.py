"""MaxSAT against RC2, with each method forced on in turn.

The tests run a few hundred formulas, and `make differential` 20,000.
PYTHONPATH=tests python tests/long_runs/maxsat_differential.py COUNT [SEED]
"""

import itertools
import random
import sys
from collections import Counter

from support import satisfies

from sat2clique import Status, WeightedFormula
from sat2clique.budget import Budget
from sat2clique.maxsat.as_clique import clique_search
from sat2clique.maxsat.cores import CoreSearch, Refinements
from sat2clique.maxsat.sat_local_search import sat_local_search
from sat2clique.maxsat.search import (
    branch_and_bound,
    local_search,
    measured,
    optimise,
    suits_branch_and_bound,
)
from sat2clique.reference import reference_cost

PLAIN = Refinements(*[False] * len(Refinements._fields))


def cores_with(uses):
    return lambda task, oracle: {CoreSearch(task, oracle, uses).run(): 1}


def together(task, oracle):
    """Each hears of the others' models in the middle of its work."""
    cores = CoreSearch(task, oracle, Refinements()).run()
    methods = [local_search, sat_local_search]
    methods += [branch_and_bound] if suits_branch_and_bound(task) else []
    return dict.fromkeys([cores, *(method(task) for method in methods)], 1)


def before_cores(method, turns):
    """It proves nothing, so cores end what it has begun."""

    def plan(task, oracle):
        cores = CoreSearch(task, oracle, Refinements()).run()
        return {itertools.chain(itertools.islice(method(task), turns), cores): 1}

    return plan


def as_clique(task, oracle):
    return {clique_search(task): 1}


PLANS = {
    "plain": cores_with(PLAIN),
    **{name: cores_with(PLAIN._replace(**{name: True})) for name in Refinements._fields},
    "refined": cores_with(Refinements()),
    "refined regions": cores_with(Refinements(regions=4)),
    "local search": before_cores(local_search, 3),
    "SAT local search": before_cores(sat_local_search, 30),
    "branch and bound": lambda task, oracle: {branch_and_bound(task): 1},
    "together": together,
    "clique": as_clique,
    "measured": measured,
}


def clause(rng, variables, widths):
    """It may repeat a variable."""
    return [rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(rng.choice(widths))]


def weights(rng, count, huge=2**63 - 1):
    choices = rng.choice(
        [[1], range(4), range(1, 30), [1, 10, 100, 1000], range(10**6), [1, 2, huge - 1, huge]]
    )
    return [rng.choice(choices) for _ in range(count)]


def untidy(rng, most):
    variables = rng.randint(1, most)
    hard = [clause(rng, variables, (2, 3, 3)) for _ in range(rng.randrange(3 * variables))]
    widths = rng.choice([(1,), (2,), (0, 1, 1, 1, 2, 2, 3)])
    soft = [clause(rng, variables, widths) for _ in range(rng.randrange(3 * variables))]
    return WeightedFormula(hard, soft, weights(rng, len(soft)))


def covering(rng, most):
    """Its cores overlap, so totalizers' outputs are in later cores."""
    elements = range(1, rng.randint(4, most) + 1)
    hard = [rng.sample(elements, rng.randint(2, 4)) for _ in range(3 * len(elements))]
    return WeightedFormula(hard, [[-v] for v in elements], weights(rng, len(elements)))


def cut(rng, most):
    """Each edge has two clauses, which share a selector."""
    vertices = range(1, rng.randint(2, most) + 1)
    edges = [rng.sample(vertices, 2) for _ in range(2 * len(vertices))]
    soft = [both for u, v in edges for both in ([u, v], [-u, -v])]
    return WeightedFormula((), soft, [w for w in weights(rng, len(edges)) for _ in "uv"])


def auction(rng, most):
    bids = [rng.choice((v, -v)) for v in range(1, rng.randint(2, most) + 1)]
    density = rng.random()
    hard = [[-a, -b] for a, b in itertools.combinations(bids, 2) if rng.random() < density]
    hard += [[-bid] * rng.randint(1, 2) for bid in bids if rng.random() < 0.05]
    return WeightedFormula(hard, [[bid] for bid in bids], weights(rng, len(bids), 2**57))


def jobs(rng, most):
    """Each job takes one of its options, and a few options of different jobs exclude each other."""
    count = rng.randint(2, most)
    hard = [[v, v + 1] for v in range(1, count, 2)]
    hard += [clause(rng, count, (2, 3)) for _ in range(count // 2)]
    return WeightedFormula(hard, [[-v - 1] for v in range(count)], weights(rng, count))


def choices(rng, most):
    """Priced options in clauses that may overlap. Most pairs in a clause exclude each other."""
    options = range(1, rng.randint(3, most) + 1)
    hard = [rng.sample(options, rng.randint(2, 3)) for _ in range(len(options) // 2)]
    pairs = [pair for choice in hard for pair in itertools.combinations(choice, 2)]
    hard += [[-a, -b] for a, b in pairs if rng.random() < 0.8]
    return WeightedFormula(hard, [[-v] for v in options], weights(rng, len(options)))


def formula_for(name, rng, most):
    every_kind = [untidy, untidy, covering, cut, auction, jobs, choices]
    kinds = [auction] if name == "clique" else every_kind
    # With one refinement or none, the weights can be split up for minutes.
    bare = name in ("plain", *Refinements._fields)
    formula = rng.choice(kinds)(rng, min(most, 10) if bare else most)
    if name == "branch and bound":  # which takes weights up to a sum of 61 bits
        return WeightedFormula(formula.hard, formula.soft, [w % 2**54 for w in formula.weights])
    return formula


def cost_of_model(formula, model):
    """None if a hard clause is false."""
    if not satisfies(model, formula.hard):
        return None
    pairs = zip(formula.soft, formula.weights, strict=True)
    return sum(weight for soft, weight in pairs if set(soft).isdisjoint(model))


def compare(formula, plan, least, seed=0):
    announced = []
    solution = optimise(formula, Budget(60, seed), announced.append, plan)
    assert (solution.proved, solution.cost, solution.lower_bound) == (True, least, least)
    assert solution.status is (Status.UNSAT if least is None else Status.SAT)
    if least is not None:
        assert cost_of_model(formula, solution.model) == announced[-1] == least
        assert announced == sorted(set(announced), reverse=True)


def campaign(count, seed, referee=reference_cost, most=18, names=tuple(PLANS)):
    """Counts the formulas of each plan, and the kinds of answer."""
    rng, tally = random.Random(seed), Counter()
    for index, name in zip(range(count), itertools.cycle(names)):
        formula = formula_for(name, rng, most)
        try:
            compare(formula, PLANS[name], least := referee(formula), rng.choice([0, index]))
        except Exception as error:
            shown = formula.hard, formula.soft, formula.weights
            raise AssertionError(f"{name}, formula {index}: {shown}") from error
        tally[name] += 1
        tally["no model" if least is None else "with a cost" if least else "free"] += 1
    return tally


if __name__ == "__main__":
    total, first_seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    print(f"{total} formulas, no difference:", dict(campaign(total, first_seed)))

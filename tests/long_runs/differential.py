"""The exact engine against PySAT, with each technique forced on in turn.

The tests run a few thousand formulas. For more:
PYTHONPATH=tests python tests/long_runs/differential.py COUNT [SEED]
"""

import io
import itertools
import random
import sys

import dratify
from support import pysat_says_sat, random_formula, satisfies

from sat2clique import reduce_to_clique, write_cnf
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines import partite
from sat2clique.formats.drat import nogood_writer


def near_threshold(rng):
    width, ratio = rng.choice([(2, 1.0), (3, 4.3), (3, 4.3), (4, 9.9), (5, 21)])
    variables = rng.randint(width, {2: 60, 3: 70, 4: 24, 5: 14}[width])
    return random_formula(rng, variables, round(variables * ratio * rng.uniform(0.9, 1.2)), width)


def untidy(rng):
    """Mixed widths, with units, repeats, tautologies and gaps in the numbering."""
    variables = rng.sample(range(1, 60), rng.randint(1, 25))
    widths = rng.choices(range(1, 8), [1, 8, 20, 8, 3, 1, 1], k=rng.randint(0, 5 * len(variables)))
    return [[rng.choice((v, -v)) for v in rng.choices(variables, k=width)] for width in widths]


def circuit(rng):
    """Gates and a few constraints on them, which is what elimination feeds on."""
    inputs, gates, clauses = rng.randint(3, 12), rng.randint(5, 70), []
    for out in range(inputs + 1, inputs + gates + 1):
        ins = random_formula(rng, out - 1, 1, rng.randint(1, 3))[0]
        if rng.random() < 0.6:
            clauses += [[out, *(-x for x in ins)], *([-out, x] for x in ins)]
        else:
            for signs in itertools.product((1, -1), repeat=len(ins) + 1):
                if signs.count(-1) % 2:
                    clauses.append([s * x for s, x in zip(signs, [out, *ins], strict=True)])
    return clauses + random_formula(rng, inputs + gates, rng.randint(1, gates), rng.randint(2, 3))


def proof_holds(clauses, proof):
    text = io.StringIO()
    write_cnf(clauses, text)
    result = dratify.check_proof(dratify.parse_dimacs(text.getvalue()), proof)
    return result.ok and result.reached_empty


def compare(clauses, strategy, seed=0, threads=1, prove=False):
    """Returns whether the formula is satisfiable."""
    reduction, proof = reduce_to_clique(clauses), io.BytesIO()
    nogoods = nogood_writer(reduction, proof.write) if prove else None
    clique = partite.search(reduction.graph, Budget(None, seed, threads), nogoods, strategy)
    case = f"{strategy}, seed {seed}, {threads} threads: {clauses}"
    assert (clique is not None) == pysat_says_sat(clauses), case
    if clique is not None:
        assert satisfies(reduction.to_assignment(clique.tolist()), clauses), case
    elif prove:
        assert proof_holds(clauses, proof.getvalue().decode()), case
    return clique is not None


def campaign(count, seed, strategies=tuple(native.Strategy)):
    """Returns how many of the formulas were satisfiable."""
    rng, satisfiable = random.Random(seed), 0
    for index in range(count):
        clauses = rng.choice([near_threshold, untidy, circuit])(rng)
        options = rng.choice([0, index]), rng.choice([1, 1, 1, 3]), index % 8 == 0
        satisfiable += all([compare(clauses, strategy, *options) for strategy in strategies])  # noqa: C419
    return satisfiable


if __name__ == "__main__":
    total, first_seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    print(f"{total} formulas, {campaign(total, first_seed)} satisfiable, no difference")

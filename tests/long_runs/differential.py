"""The exact engine against PySAT, with each technique forced on in turn.

The tests run a few thousand formulas. For more:
PYTHONPATH=tests python tests/long_runs/differential.py COUNT [SEED [PLAN...]]
"""

import io
import random
import sys
from collections import Counter
from contextlib import contextmanager
from typing import get_args

import dratify
from long_runs import proof_rules, triggers
from support import pysat_says_sat, satisfies

from sat2clique import reduce_to_clique, write_cnf
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.plan import (
    CERTIFYING,
    ENDLESS,
    Search,
    Technique,
    alone,
    measured,
    shared,
)
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.formula import packed_clauses
from sat2clique.reduction import class_literals
from sat2clique.verification import ProofCheck

TECHNIQUES, SEARCHES = get_args(Technique), get_args(Search)
READ_ORIGINAL = [*CERTIFYING, "sweeping", "look_ahead", "symmetry"]
CHECKED = 50_000  # the first so many formulas of a run also check the invariants
GATES = [triggers.circuit, triggers.miter, triggers.miter, triggers.table_miter]
CHOICES = [triggers.groups, triggers.groups, triggers.colouring]
ANY = [triggers.near_threshold, triggers.untidy, triggers.equations, *GATES, *CHOICES]
ANY += [triggers.capacities, triggers.graph_parity, triggers.symmetric]
MADE_FOR = {
    "cdcl": [*ANY, *[triggers.long_trail] * 4],
    "mixed": [*ANY, triggers.long_trail],
    "symmetry": [triggers.symmetric, triggers.symmetric, *CHOICES],
    "counting": CHOICES,
    "implied_counting": CHOICES,
    "capacities": [triggers.capacities, triggers.capacities, triggers.groups],
    "tabu": CHOICES,
    "parity": [triggers.equations, triggers.graph_parity, triggers.circuit],
    "congruence": GATES,
    "sweeping": GATES,
    "elimination": [*GATES, triggers.near_threshold, triggers.untidy],
}


def applies(technique, state):
    if technique == "tabu":
        return state.shape.plain_choice
    if technique == "look_ahead":
        return state.shape.fits_look_ahead
    return True


def forced(technique, tally=None):
    """A plan that gives the technique the first word, and lets learning finish."""

    def plan(state):
        if applies(technique, state) and technique not in SEARCHES:
            before, state = state.variables, (yield alone(technique, ENDLESS, growth=4))
            if tally is not None:
                tally[technique] += state.merged > 0 or state.symmetric or state.variables > before
            if technique in CERTIFYING:
                yield alone("lucky", ENDLESS)
        elif applies(technique, state):
            yield shared({technique: 1}, ENDLESS if technique == "look_ahead" else 10_000)
        yield shared({"cdcl": 1}, 1, releases=True)  # the proof deletes what has gone
        yield shared({"cdcl": 1}, ENDLESS)

    return plan


def mixed(seed):
    """A plan that runs techniques in a random order, and cuts each short at a random point."""

    def plan(state):
        rng = random.Random(seed)
        techniques = [*TECHNIQUES, *["cdcl", "elimination"] * 3]
        for _ in range(12):
            if rng.random() < 0.1:
                state = yield shared({"cdcl": 1}, 1, releases=True)
                techniques = [each for each in techniques if each not in READ_ORIGINAL]
            technique = rng.choice(techniques)
            if applies(technique, state):
                work = 10 ** rng.uniform(1, 3.5 if technique in SEARCHES else 5)
                step = alone(technique, work, growth=rng.randrange(9))
                state = yield shared({technique: 1}, work) if technique in SEARCHES else step
        yield shared({"cdcl": 1}, ENDLESS)

    return plan


PLANS = [*TECHNIQUES, "mixed", "measured"]


def plan_named(name, seed=0, tally=None):
    if name in ("mixed", "measured"):
        return mixed(seed) if name == "mixed" else measured
    return forced(name, tally)


def proof_holds(clauses, proof):
    text = io.StringIO()
    write_cnf(clauses, text)
    result = dratify.check_proof(dratify.parse_dimacs(text.getvalue()), proof)
    return result.ok and result.reached_empty


def witnesses_hold(clauses, proof):
    """Up to the last witness by the definition of SR, and the rest with dratify."""
    lines = [line.split()[:-1] for line in proof.splitlines()]
    last = max((i for i, line in enumerate(lines) if line[1:].count(*line[:1] or "d")), default=-1)
    clauses = list(clauses)
    for line in lines[: last + 1]:
        if line[0] != "d":
            lemma, witness = proof_rules.split([*map(int, line)])
            assert proof_rules.is_redundant(clauses, lemma, witness), line
            clauses.append(lemma)
    return proof_holds(clauses, "".join(proof.splitlines(keepends=True)[last + 1 :]))


def compare(clauses, plan, seed=0, threads=1, prove=False, proof=None, lrat=None, system="drat"):
    """Returns the engine's result, once PySAT agrees and its model or proof is checked.

    dratify checks every step of a proof. Our checker gets it with hints, and may write ``lrat``.
    """
    reduction, proof = reduce_to_clique(clauses), proof or io.BytesIO()
    formula, names = reduction.formula, class_literals(reduction)
    budget = Budget(None, seed, threads)
    check = ProofCheck(formula, budget, lrat and lrat.write)
    outputs = (
        [ProofOutput(proof.write, system), ProofOutput(check.feed, "records")] if prove else []
    )
    session = Session(seed, outputs, names, formula.variables)
    result = session.decide(
        reduction.graph, packed_clauses(formula), native.IntArray(()), budget, plan
    )
    assert (result.clique is not None) == pysat_says_sat(clauses)
    if result.clique is not None:
        assert satisfies(reduction.to_assignment(result.clique.tolist()), clauses)
    elif prove:
        assert (witnesses_hold if system == "dsr" else proof_holds)(
            clauses, proof.getvalue().decode()
        )
        assert (verdict := check.finish()), verdict.reason
    return result


@contextmanager
def invariants(checked=True):
    """Has each clause store check its invariants, as it always does under the sanitizers."""
    before = native.check_invariants(checked)
    native.check_invariants(checked or before)
    try:
        yield
    finally:
        native.check_invariants(before)


def campaign(count, seed, names=PLANS):
    """Counts the satisfiable formulas, the proofs, and how often each technique got somewhere."""
    rng, tally = random.Random(seed), Counter()
    for index in range(count):
        name = names[index % len(names)]
        clauses = rng.choice(MADE_FOR.get(name, ANY))(rng)
        prove = name != "mixed" or rng.random() < 0.7
        options = rng.choice([0, index]), rng.choice([1, 1, 1, 3]), prove
        system = "dsr" if name == "symmetry" or index // len(names) % 2 else "drat"
        try:
            with invariants(index < CHECKED):
                result = compare(clauses, plan_named(name, index, tally), *options, system=system)
                if result.clique is None and not prove:
                    compare(
                        clauses, plan_named(name, index), *options[:2], prove=True, system=system
                    )
        except Exception as error:
            raise AssertionError(f"{name}, formula {index}, {options}: {clauses}") from error
        tally[result.technique] += 1
        tally["satisfiable"] += result.clique is not None
        tally["proofs"] += result.clique is None
    return tally


if __name__ == "__main__":
    total, first_seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    tally = campaign(total, first_seed, sys.argv[3:] or [*PLANS, "mixed"])
    print(f"{total} formulas, no difference:", dict(tally))

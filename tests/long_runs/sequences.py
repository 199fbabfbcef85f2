"""The incremental search against PySAT: clauses, assumptions and questions in a random order.

Each technique is forced on in turn. The tests run a few hundred sequences. For more:
PYTHONPATH=tests python tests/long_runs/sequences.py COUNT [SEED]
"""

import io
import itertools
import random
import sys
from collections import Counter
from unittest import mock

from long_runs.differential import (
    ANY,
    CHECKED,
    MADE_FOR,
    PLANS,
    invariants,
    plan_named,
    proof_holds,
)
from pysat.solvers import Solver as Reference
from support import pysat_says_sat, random_formula, satisfies

from sat2clique import Formula, Solver, models, solve, unsatisfiable_core, verify
from sat2clique.budget import TimeUp
from sat2clique.engines.sat import session


def some_literals(rng, variables, most):
    """Variables may repeat, with either sign, and a few are new."""
    chosen = rng.choices(range(1, variables + 3), k=rng.randint(0, most))
    return [rng.choice((v, -v)) for v in chosen]


def cut_short(plan, steps):
    """A plan whose time is up after so many steps."""

    def stopped(state):
        inner = plan(state)
        state = yield next(inner)
        for _ in range(steps):
            state = yield inner.send(state)
        raise TimeUp

    return stopped


def following(plan):
    return mock.patch.multiple(session, measured=plan, rounds=plan)


def ask(rng, ours, theirs, given, assumed, tally):
    ours.conf_budget(limit := rng.choice([-1, -1, -1, 1, 20]))
    if rng.random() < 0.1:
        with following(cut_short(session.rounds, rng.randrange(3))):
            answer = ours.solve_limited(assumed)
    else:
        answer = ours.solve_limited(assumed)
        assert answer is not None or limit > 0
    tally[answer] += 1
    assert answer is None or answer == theirs.solve(assumed)
    if answer:
        model = ours.get_model()
        assert [abs(x) for x in model] == list(range(1, ours.nof_vars() + 1))
        assert satisfies(model, given)
        assert set(assumed) <= set(model)
    elif answer is False:
        core = ours.get_core() or []
        assert set(core) <= set(assumed)
        assert not theirs.solve(core)
        tally["cores"] += bool(core)
        if (lines := ours.get_proof()) is not None:
            assert verify([*given, *([x] for x in core)], io.StringIO("\n".join(lines)))


def interleave(rng, clauses, options, tally):
    variables, given = Formula(clauses).variables, []
    with (
        Solver(**options) as ours,
        Reference(name="minisat22") as theirs,
    ):
        for turn in range(rng.randint(3, 10), 0, -1):
            count = rng.choice([0, 1, len(clauses) // turn, len(clauses) - 3, len(clauses)])
            new, clauses = clauses[:count], clauses[count:]
            if rng.random() < 0.2 and (stray := some_literals(rng, variables, 4)):
                new.append(stray)
            given += new
            theirs.append_formula(new)
            if rng.random() < 0.5:
                ours.append_formula(new)
            else:
                for clause in new:
                    assert (
                        ours.add_clause(clause, rng.random() < 0.98) in (None, True)
                        or not theirs.solve()
                    )
            if rng.random() < 0.1:
                ours.set_phases(some_literals(rng, variables, variables))
            assumed = []
            for _ in range(rng.choice([1, 1, 3])):  # later questions share their start
                assumed = assumed[: rng.randint(0, len(assumed))]
                assumed += some_literals(rng, variables, rng.choice([0, 2, 4, 9]))
                ask(rng, ours, theirs, given, assumed, tally)


def prove(rng, clauses, options, tally):
    assumed, proof = some_literals(rng, Formula(clauses).variables, 4), io.StringIO()
    whole = [*clauses, *([x] for x in assumed)]
    solution = solve(
        clauses, assumptions=assumed, engine="exact", proof=proof, verify=True, **options
    )
    if solution:
        assert satisfies(solution.model, whole)
    else:
        assert set(solution.core) <= set(assumed)
        assert not pysat_says_sat([*clauses, *([x] for x in solution.core)])
        assert solution.certificate == "proof"
        assert proof_holds(whole, proof.getvalue())
        tally["proofs"] += 1


def shrink(clauses, options, tally):
    indices = unsatisfiable_core(clauses, **options)
    assert (indices is None) == pysat_says_sat(clauses)
    if indices is not None:
        switches = list(
            itertools.islice(itertools.count(Formula(clauses).variables + 1), len(indices))
        )
        switched = [[*clauses[i], -switch] for i, switch in zip(indices, switches, strict=True)]
        with Reference(name="minisat22", bootstrap_with=switched) as theirs:
            assert not theirs.solve(switches)
            assert all(theirs.solve([s for s in switches if s != off]) for off in switches)
        tally["minimal cores"] += 1


def list_models(rng, clauses, options, tally):
    """Every assignment to a few variables is tried: by PySAT, or by brute force if they are all."""
    variables = Formula(clauses).variables
    over = sorted({abs(x) for x in some_literals(rng, variables, 7)})
    everything = [list(row) for row in itertools.product(*([-v, v] for v in over))]
    with Reference(name="minisat22", bootstrap_with=clauses) as theirs:
        expected = list(filter(theirs.solve, everything))
    assert sorted(models(clauses, over=over, **options)) == expected
    variables = rng.randint(3, 8)
    small = Formula(random_formula(rng, variables, rng.randint(0, 4 * variables)), variables)
    everything = itertools.product(*([-v, v] for v in range(1, variables + 1)))
    expected = [list(row) for row in everything if satisfies(row, small.clauses)]
    assert sorted(models(small, **options)) == expected
    with Reference(name="minisat22", bootstrap_with=clauses) as theirs:
        first = list(itertools.islice(models(clauses, **options), 100))
        for model in first:
            assert theirs.solve(model)
            theirs.add_clause([-x for x in model])
        assert len(first) == 100 or not theirs.solve()
    tally["lists"] += 1


def campaign(count, seed, names=PLANS):
    """Counts the answers of each kind."""
    rng, tally = random.Random(seed), Counter()
    for index in range(count):
        name = names[index % len(names)]
        clauses = rng.choice(MADE_FOR.get(name, ANY))(rng)
        options = {"seed": rng.choice([0, index]), "threads": rng.choice([1, 1, 1, 3])}
        plan, patience = plan_named(name, index, tally), rng.choice([0, 0, 0, 0.01, 0.1])
        # Look-ahead's lemmas rest on the assumptions, so a Solver's own plan never runs it on any.
        proves = name not in ("look_ahead", "mixed", "measured") and rng.random() < 0.8
        extra = rng.randrange(12)
        try:
            with (
                following(plan),
                invariants(index < CHECKED // 10),
                mock.patch.object(session.Session, "PATIENCE", patience),
            ):
                interleave(rng, clauses, options | {"with_proof": proves}, tally)
                if extra == 0:
                    prove(rng, clauses, options, tally)
                elif extra == 1:
                    shrink(clauses, options, tally)
                elif extra == 2:
                    list_models(rng, clauses, options, tally)
        except Exception as error:
            raise AssertionError(f"{name}, sequence {index}, {options}: {clauses}") from error
    return tally


if __name__ == "__main__":
    total, first_seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0
    print(
        f"{total} sequences, no difference:", dict(campaign(total, first_seed, [*PLANS, "mixed"]))
    )

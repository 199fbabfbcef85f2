import io
import itertools
import random

import cnfgen
import pytest
from hypothesis import given
from long_runs import differential
from support import pigeonhole, random_formula, small_formulas, table

from benchmarks import generators
from sat2clique import Status, read_cnf, reduce_to_clique, solve
from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.engines.sat.plan import ENDLESS, alone, planner
from sat2clique.engines.sat.plan import shared as sharing
from sat2clique.graph import kernel_graph
from sat2clique.solution import exact_report

plans = pytest.mark.parametrize("name", differential.PLANS)


@given(small_formulas)
def test_against_brute_force(clauses):
    rows = itertools.product(*[(v, -v) for v in range(1, 7)])
    expected = any(all(set(row).intersection(clause) for clause in clauses) for row in rows)
    assert solve(clauses, engine="exact").status is (Status.SAT if expected else Status.UNSAT)


@plans
def test_against_pysat(name):
    tally = differential.campaign(400, seed=len(name), names=[name])
    assert 80 < tally["satisfiable"] < 320
    assert name in ("mixed", "measured") or tally[name] > 40, "the technique seldom had a say"


def search(form, plan):
    """As the clique search asks, whose graphs need not be a formula's."""
    session = native.Session(0, native.Tracer(native.Numbering(), 0))
    session.load(form, 0, unlimited())
    found = session.run_once(planner(plan), 1, ENDLESS, unlimited())
    return session.clique(unlimited()) if found else None


@plans
def test_any_non_edges_between_classes(name):
    rng, answers, plan = random.Random(2), set(), differential.plan_named(name)
    for _ in range(300):
        classes = rng.randint(2, 12)
        parts = [rng.choices(range(classes), k=rng.randint(1, 3)) for _ in range(rng.randint(1, 7))]
        non_edges = [c for _ in range(rng.randint(0, 14)) for c in rng.sample(range(classes), 2)]
        rows = native.Ragged.from_rows(parts, unlimited())
        form = native.Graph.from_parts(rows, classes, native.IntArray(non_edges), unlimited())
        clashes = [set(non_edges[i : i + 2]) for i in range(0, len(non_edges), 2)]
        picks = map(set, itertools.product(*parts))
        expected = any(not any(clash <= pick for clash in clashes) for pick in picks)
        clique = search(form, plan)
        assert (clique is not None) == expected
        assert clique is None or form.find_clash(clique, unlimited()) is None
        answers.add(expected)
    assert answers == {True, False}


def longer_refutations():
    yield pigeonhole(6)
    yield random_formula(random.Random(3), 130, 590)
    yield [list(clause) for clause in cnfgen.OrderingPrinciple(9).clauses()]


def restless(state):
    """Rewrites the problem under the searches, every few hundred conflicts."""
    passes = "probing", "congruence", "sweeping", "elimination"
    for growth in itertools.count():
        for technique in passes:
            yield sharing({"cdcl": 1, "ddfw": 0.1}, 100_000)
            yield alone(technique, 100_000, growth)


@pytest.mark.parametrize("name", ["cdcl", "look_ahead", "measured", "restless"])
@pytest.mark.parametrize("threads", [1, 3])
def test_proofs_that_span_restarts_reductions_and_threads(name, threads):
    plan = restless if name == "restless" else differential.plan_named(name)
    for clauses in itertools.islice(longer_refutations(), 2 if name == "look_ahead" else 3):
        with differential.invariants():
            assert differential.compare(clauses, plan, threads=threads, prove=True).clique is None


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (alone("cdcl", 0), "needs work"),
        (sharing({"cdcl": 1, "probing": 1}, 9), "only searches share"),
        (alone("tabu", 9), "not a plain choice"),
        (alone("look_ahead", 9), "too large"),
    ],
)
def test_a_step_that_cannot_run_is_refused(step, cause):
    graph = reduce_to_clique(random_formula(random.Random(0), 1200, 4000)).graph
    with pytest.raises(ValueError, match=cause):
        search(kernel_graph(graph), lambda state: iter([step]))


@pytest.mark.parametrize("threads", [1, 2])
def test_probsat_runs_before_the_store_is_built_and_hides_no_contradiction(threads):
    clauses = generators.uniform(0, 30_000, ratio=3)
    assert exact_report(solve(clauses, threads=threads)).technique == "probsat"
    for more in [[]], [[1], [-1]], [[1, 2], [-2], [-1, 2]]:
        assert solve(clauses + more, threads=threads).status is Status.UNSAT


def test_a_damaged_proof_is_rejected():
    clauses, proof = pigeonhole(5), io.StringIO()
    solve(clauses, threads=1, proof=proof)
    lines = proof.getvalue().splitlines(keepends=True)
    assert lines[-1] == "0\n"
    assert differential.proof_holds(clauses, "".join(lines))
    assert not differential.proof_holds(clauses, "".join(lines[len(lines) // 2 :]))


@pytest.mark.parametrize("clauses", [[[]], [[1], [-1]], [[1, 1], [-1, -1], [2, -2]]])
def test_the_shortest_proofs(clauses):
    solve(clauses, proof=(proof := io.StringIO()))
    assert differential.proof_holds(clauses, proof.getvalue())


@pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")
@pytest.mark.parametrize(
    "folder", ["aim", "dubois", "pret/pret60", "jnh", "ssa", "uuf50-218", "uuf100-430"]
)
def test_public_formulas_and_their_proofs(shared, folder):
    rows = [row for row in table("data/formulas.tsv") if f"/{folder}" in row["file"]]
    assert rows
    for row in rows:
        formula, proof = read_cnf(shared / "data" / row["file"]), io.StringIO()
        assert solve(formula, threads=1, proof=proof).status == row["answer"], row
        assert row["answer"] == "SAT" or differential.proof_holds(formula, proof.getvalue()), row

"""Each technique on formulas that are out of CDCL's reach, and on near misses."""

import io
import itertools
import random

import cnfgen
import pytest
from long_runs import differential, triggers
from support import pigeonhole, run, satisfies

from benchmarks.crafted import multiplier_miter, mutilated_board, shuffled
from benchmarks.generators import uniform
from sat2clique import Formula, Graph, Status, find_clique, read_cnf, solve, write_cnf
from sat2clique.solution import exact_report

pytestmark = pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")


def refuted_by(clauses, **options):
    solution = solve(clauses, threads=1, timeout=60, **options)
    assert solution.status is Status.UNSAT
    return exact_report(solution)


def has_a_model(clauses):
    return satisfies(solve(clauses, threads=1, timeout=60).model, clauses)


def listed(formula):
    return [list(clause) for clause in formula.clauses()]


@pytest.mark.parametrize("encodings", ["pairs", "ladder", "bits", "pairs ladder bits"])
def test_pigeons_under_any_encoding_of_at_most_one(encodings):
    found = refuted_by(shuffled(pigeonhole(20, encodings=encodings.split())))
    assert (found.clauses, found.places) == (21, 20)
    assert has_a_model(shuffled(pigeonhole(20, near_miss=True, encodings=encodings.split())))


@pytest.mark.parametrize(
    "encoding", ["pairwise", "seqcounter", "totalizer", "cardnetwrk", "ladder"]
)
def test_pigeons_under_the_encodings_of_pysat(encoding):
    from pysat.card import CardEnc, EncType

    clauses = pigeonhole(16)[:17]
    for hole in list(zip(*clauses, strict=True)):
        top = Formula(clauses).variables
        clauses += CardEnc.atmost(list(hole), 1, top, encoding=getattr(EncType, encoding)).clauses
    assert refuted_by(shuffled(clauses)).clauses == 17


@pytest.mark.parametrize("strays", [0, 40])
def test_a_mutilated_board_with_stray_exclusions(strays):
    clauses, rng = mutilated_board(16), random.Random(0)
    clauses += [[-a, -b] for a, b in (rng.sample(range(1, 470), 2) for _ in range(strays))]
    assert refuted_by(shuffled(clauses)).clauses
    assert has_a_model(shuffled(mutilated_board(16, near_miss=True)))


def test_too_few_colours_for_a_clique_in_a_larger_graph():
    import networkx

    graph = networkx.gnp_random_graph(120, 0.15, seed=1)
    graph.add_edges_from(itertools.combinations(range(0, 112, 7), 2))
    found = refuted_by(shuffled(listed(cnfgen.GraphColoringFormula(graph, 15))))
    assert (found.clauses, found.places) == (16, 15)


def test_parity_on_an_expander():
    import networkx

    graph = networkx.random_regular_graph(4, 300, seed=1)
    odd = shuffled(listed(cnfgen.TseitinFormula(graph, [True] + [False] * 299)))
    assert refuted_by(odd).equations == 300
    assert has_a_model(shuffled(listed(cnfgen.TseitinFormula(graph, [True] * 300))))


@pytest.mark.parametrize(("rebuilt", "technique"), [(False, "congruence"), (True, "sweeping")])
def test_a_multiplier_against_its_copy_with_a_proof(rebuilt, technique):
    clauses, proof = shuffled(multiplier_miter(10, rebuilt=rebuilt)), io.StringIO()
    assert refuted_by(clauses, proof=proof).technique == technique
    assert differential.proof_holds(clauses, proof.getvalue())


def test_a_circuit_against_its_copy_after_cdcl_has_learned_about_one():
    rng, fresh, clauses = random.Random(1), itertools.count(201), []
    copies = [list(range(1, 201)) for _ in range(2)]
    for _ in range(4000):
        picks = [(i, rng.choice((1, -1))) for i in rng.sample(range(-200, 0), 2)]
        kind = rng.choice(["and", "xor"])
        for wires in copies:
            clauses += triggers.gate(kind, out := next(fresh), [s * wires[i] for i, s in picks], 0)
            wires.append(out)
    outputs = {next(fresh): pair for pair in zip(copies[0][-20:], copies[1][-20:], strict=True)}
    clauses += [clause for each in outputs.items() for clause in triggers.gate("xor", *each, 0)]
    found = refuted_by([*clauses, list(outputs)], verify=True)
    assert found.technique in ("congruence", "probing")


def test_no_structure_passes_for_random_in_any_order_of_the_clauses():
    def techniques(clauses):
        return list(solve(shuffled(clauses), threads=1, timeout=60).statistics["techniques"])

    sums = (triggers.gate("xor", v, [v - 1, v // 2], 0) for v in range(3, 30_000))
    uneven = [[1 + i % 5, -(6 + i // 5), 7 + i // 5] for i in range(100_000)]
    assert "probsat" not in techniques([clause for gate in sums for clause in gate])
    assert "probsat" not in techniques(uneven)
    assert "probsat" in techniques(uniform(0, 30_000, ratio=3))


def test_the_output_says_what_decided(tmp_path):
    write_cnf(pigeonhole(30), tmp_path / "pigeons.cnf")
    done = run("solve", tmp_path / "pigeons.cnf")
    assert done.returncode == 20
    assert "c exact: counting: 31 clauses compete for 30 places\n" in done.stdout


@pytest.mark.parametrize(
    ("name", "technique"),
    [
        ("chessboard/mchess_17", "counting"),
        ("chessboard/mchess18-mixed-35percent-blocked", "implied_counting"),
        ("python-functions/WCNF_from_fp_14", "counting"),
        ("parity/u-x1_80.shuffled-238", "parity"),
        ("hwmcc/6s166", "sweeping"),
    ],
)
def test_public_formulas(shared, name, technique):
    assert refuted_by(shared / f"data/competition/{name}.cnf.xz").technique == technique


def bare_graph(clauses):
    """The formula's graph with its vertices shuffled, so that nothing tells of the clauses."""
    spots = [(index, x) for index, clause in enumerate(clauses) for x in clause]
    random.Random(1).shuffle(spots)
    pairs = itertools.combinations(enumerate(spots), 2)
    apart = [(u, v) for (u, (c, x)), (v, (d, y)) in pairs if c == d or x == -y]
    return Graph(len(spots), apart).complement()


def test_a_bare_graph_gets_the_counting_bound():
    clauses = pigeonhole(12)
    found = find_clique(bare_graph(clauses), len(clauses), timeout=60, threads=1)
    assert found.proved
    assert len(found.vertices) < len(clauses)


def test_a_bare_graph_of_short_clauses(shared):
    clauses = list(read_cnf(shared / "data/satlib/ssa/ssa0432-003.cnf").clauses)
    found = find_clique(bare_graph(clauses), len(clauses), timeout=60, threads=1)
    assert found.proved
    assert len(found.vertices) < len(clauses)


def test_a_frequent_literal_does_not_starve_the_counting():
    clauses = pigeonhole(20)
    for first in range(1000, 21_000, 4):
        a, b, c, d = range(first, first + 4)
        clauses += [[500, a, b, c, d], [-a, -b], [-c, -d]]
    assert refuted_by([*clauses, [-500, -1000]]).clauses == 21

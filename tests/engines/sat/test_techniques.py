"""Each technique on formulas that are out of the learning search's reach, and on near misses."""

import io
import itertools
import random

import cnfgen
import pytest
from long_runs import differential, triggers
from support import pigeonhole, run, satisfies

from sat2clique import Formula, Graph, Status, find_clique, read_cnf, solve, write_cnf
from sat2clique.solution import finding

pytestmark = pytest.mark.filterwarnings("ignore::sat2clique.Sat2CliqueWarning")


def refuted_by(clauses, **options):
    solution = solve(clauses, threads=1, timeout=60, **options)
    assert solution.status is Status.UNSAT
    return finding(solution)


def has_a_model(clauses):
    return satisfies(solve(clauses, threads=1, timeout=60).model, clauses)


def listed(formula):
    return [list(clause) for clause in formula.clauses()]


def shuffled(clauses):
    rng = random.Random(1)
    count = Formula(clauses).variables
    names = [0, *(rng.choice((v, -v)) for v in rng.sample(range(1, count + 1), count))]
    names += [-name for name in reversed(names[1:])]
    return [[names[x] for x in clause] for clause in rng.sample(clauses, len(clauses))]


def pigeons(count, holes, encodings):
    choices = [[p * holes + h + 1 for h in range(holes)] for p in range(count)]
    fresh, clauses = itertools.count(count * holes + 1), list(choices)
    for hole, encoding in zip(zip(*choices, strict=True), itertools.cycle(encodings)):
        clauses += triggers.at_most_one(encoding, hole, fresh)
    return shuffled(clauses)


@pytest.mark.parametrize("encodings", ["pairs", "ladder", "bits", "pairs ladder bits"])
def test_pigeons_under_any_encoding_of_at_most_one(encodings):
    found = refuted_by(pigeons(21, 20, encodings.split()))
    assert (found.clauses, found.places) == (21, 20)
    assert has_a_model(pigeons(20, 20, encodings.split()))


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


def board(side, missing):
    """Dominoes: each square has exactly one."""
    squares = sorted(set(itertools.product(range(side), repeat=2)) - missing)
    dominoes = [(a, b) for a, b in itertools.combinations(squares, 2) if distance(a, b) == 1]
    choices = [[i + 1 for i, pair in enumerate(dominoes) if square in pair] for square in squares]
    return choices + [c for some in choices for c in triggers.at_most_one("pairs", some, None)]


def distance(a, b):
    return abs(a[0] - b[0]) + abs(a[1] - b[1])


@pytest.mark.parametrize("strays", [0, 40])
def test_a_mutilated_board_with_stray_conflicts(strays):
    clauses, rng = board(16, {(0, 0), (15, 15)}), random.Random(0)
    clauses += [[-a, -b] for a, b in (rng.sample(range(1, 470), 2) for _ in range(strays))]
    assert refuted_by(shuffled(clauses)).clauses
    assert has_a_model(shuffled(board(16, {(0, 0), (0, 15)})))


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


def multiplier_miter(bits, rebuilt):
    """The low bits of two products. The second multiplier may have its XORs made of ANDs."""
    fresh, clauses = itertools.count(2 * bits + 1), []

    def gate(kind, *ins, second=False):
        out = next(fresh)
        clauses.extend(triggers.gate(kind, out, ins, 0, second and rebuilt and fresh))
        return out

    def product(second):
        column = []
        for place in range(bits):
            column += [gate("and", 1 + i, 1 + bits + place - i) for i in range(place + 1)]
            carries = []
            while len(column) > 1:
                a, b, *c = (column.pop() for _ in range(min(3, len(column))))
                carries.append(gate("majority" if c else "and", a, b, *c))
                total = gate("xor", a, b, second=second)
                column.append(gate("xor", total, *c, second=second) if c else total)
            yield column[0]
            column = carries

    outputs = [gate("xor", *pair) for pair in zip(product(False), product(True), strict=True)]
    return shuffled([*clauses, outputs])


@pytest.mark.parametrize("rebuilt", [False, True])
def test_a_multiplier_against_its_copy_with_a_proof(rebuilt):
    clauses, proof = multiplier_miter(14, rebuilt), io.StringIO()
    refuted_by(clauses, proof=proof)
    assert differential.proof_holds(clauses, proof.getvalue())


def test_a_proof_does_without_counting_and_parity():
    clauses, proof = pigeonhole(6), io.StringIO()
    assert refuted_by(clauses).technique == "counting"
    assert refuted_by(clauses, proof=proof).technique == "cdcl"
    assert differential.proof_holds(clauses, proof.getvalue())


def test_the_output_says_what_decided(tmp_path):
    write_cnf(pigeonhole(30), tmp_path / "pigeons.cnf")
    done = run("solve", tmp_path / "pigeons.cnf")
    assert done.returncode == 20
    assert "c exact: counting: 31 clauses compete for 30 places\n" in done.stdout


@pytest.mark.parametrize(
    "name",
    [
        "chessboard/mchess_17",
        "chessboard/mchess18-mixed-35percent-blocked",
        "python-functions/WCNF_from_fp_14",
        "parity/u-x1_80.shuffled-238",
        "hwmcc/6s166",
    ],
)
def test_public_formulas(shared, name):
    assert refuted_by(shared / f"data/competition/{name}.cnf.xz").technique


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

import itertools
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from pysat.formula import CNF, CNFPlus
from support import SAMPLES, pysat_says_sat, satisfies, small_formulas

from sat2clique import (
    ArgumentError,
    CertificateError,
    Formula,
    InputError,
    WeightedFormula,
    reduce_to_clique,
)


def by_definition(clauses):
    occurrences = [(i, literal) for i, clause in enumerate(clauses) for literal in clause]
    pairs = itertools.combinations(enumerate(occurrences), 2)
    return occurrences, [(u, v) for (u, (i, x)), (v, (j, y)) in pairs if i != j and x != -y]


@given(small_formulas)
def test_the_graph_is_karps(clauses):
    occurrences, edges = by_definition(clauses)
    reduction = pickle.loads(pickle.dumps(reduce_to_clique(clauses)))
    graph, count = reduction.graph, len(occurrences)
    assert (reduction.k, graph.vertex_count, graph.edge_count) == (len(clauses), count, len(edges))
    assert [reduction.occurrence(v) for v in range(count)] == occurrences
    assert list(graph.edges()) == edges
    pairs = list(itertools.combinations(range(count), 2))
    assert [pair for pair in pairs if graph.has_edge(*pair)] == edges
    assert sorted([*edges, *pickle.loads(pickle.dumps(graph.complement())).edges()]) == pairs


@given(small_formulas.map(lambda clauses: clauses[:6]))
def test_k_cliques_are_models(clauses):
    reduction = reduce_to_clique(clauses)
    cliques = list(nx.find_cliques(reduction.graph.to_networkx())) or [[]]
    full = [clique for clique in cliques if len(clique) == reduction.k]
    assert bool(full) == pysat_says_sat(clauses)
    for clique in full[:20]:
        model = reduction.to_assignment(clique)
        assert satisfies(model, clauses)
        assert [abs(x) for x in model] == list(range(1, reduction.formula.variables + 1))
        back = reduction.to_clique(model)
        assert [reduction.occurrence(v)[0] for v in back] == list(range(reduction.k))
        assert satisfies(reduction.to_assignment(back), clauses)


@pytest.mark.parametrize(
    ("clique", "why"),
    [
        ([0, 1], "0 and 1 are both in clause 0"),
        ([2, 1], "1 and 2 are the opposite literals -2 and 2"),
        ([0, 0], "0 is given twice"),
        ([0], "has 1 vertex, and k is 2"),
        ([0, 4], "no vertex 4"),
        ([0, -1], "no vertex -1"),
        ([1, 4], "no vertex 4.*Shifted by one they are a clique: subtract 1 from each"),
        ([-1, 1], "no vertex -1.*add 1 to each"),
        ([0, 1], "clause 0$"),
        ([0, 2.0], "integers"),
        ([0, 2**40], "integers"),
        (None, "integers"),
    ],
)
def test_what_is_not_a_k_clique(clique, why):
    with pytest.raises(CertificateError, match=why):
        reduce_to_clique([[1, -2], [2, 3]]).to_assignment(clique)


@pytest.mark.parametrize(
    ("model", "why"),
    [
        ([1, -2, -3], r"clause 1, \[2, 3\], has no true literal"),
        ([1, -1, 2], "both"),
        ([1, 2, 0], "0 is not a literal"),
    ],
)
def test_what_is_not_a_model(model, why):
    with pytest.raises(CertificateError, match=why):
        reduce_to_clique([[1, -2], [2, 3]]).to_clique(model)


def test_a_model_may_name_more_or_fewer_variables():
    reduction = reduce_to_clique([[1, -2], [2, 3]])
    assert reduction.to_clique([3]) == reduction.to_clique([-1, -2, 3, 4]) == [1, 3]


def test_every_kind_of_source():
    clauses = [[1, 2, -3], [-1, 2, 3], [-1, -2, 3]]
    path = SAMPLES / "tiny.cnf"
    sources = [path, str(path), CNF(from_clauses=clauses), np.array(clauses), map(iter, clauses)]
    for source in sources:
        assert reduce_to_clique(source).formula == Formula(clauses)
    cnf = CNF(from_clauses=Formula(clauses).clauses)
    cnf.append([4])
    assert Formula(cnf).clauses == [*clauses, [4]]


def test_what_is_not_plain_cnf():
    plus = CNFPlus()
    plus.append([1, 2])
    assert reduce_to_clique(plus).k == 1
    plus.append([[1, 2], 1], is_atmost=True)
    wrong = [[[1, 0]], [1, 2], [["1"]], [[1.0]], [[True]], [[2**31]], [[-(2**31)]], None, b"1 0"]
    for source in [plus, *wrong]:
        with pytest.raises(InputError):
            reduce_to_clique(source)


def test_formulas_cannot_be_changed():
    formula = Formula([[1, 2]])
    formula.clauses[0].append(3)
    with pytest.raises(AttributeError):
        formula.variables = 5
    assert formula.clauses == [[1, 2]]


def test_a_vertex_out_of_range():
    with pytest.raises(ArgumentError, match="no vertex 2"):
        reduce_to_clique([[1, 2]]).occurrence(2)


def test_the_graph_of_a_large_formula_is_never_spelled_out():
    count = 200_000
    graph = reduce_to_clique([v, -v - 1] for v in range(1, count + 1)).graph
    assert graph.edge_count == 2 * count * (count - 1) - (count - 1)
    assert graph.complement().neighbors(2) == [1, 3]


def test_every_way_to_networkx_counts_from_0():
    for reduction in map(reduce_to_clique, [[[1, 2], [-1]], WeightedFormula([[1, 2]], [[-1]])]):
        graph = reduction.graph
        for each in graph, graph.complement(), pickle.loads(pickle.dumps(graph)), reduction:
            assert list(each.to_networkx()) == [0, 1, 2]
        assert list(graph.to_networkx(labels=True)) == [1, 2, 3]

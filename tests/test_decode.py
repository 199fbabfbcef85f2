"""Answers of other solvers, good and bad, taken back to the formula."""

import itertools
import pickle
import random
from fractions import Fraction

import dimod
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import WCNF
from support import SAMPLES, pysat_says_sat, random_formula, satisfies, small_formulas

from sat2clique import (
    ArgumentError,
    CertificateError,
    Formula,
    WeightedFormula,
    maximum_clique,
    maximum_weight_clique,
    reduce_to_clique,
    solve,
    solve_maxsat,
)

SMALL = reduce_to_clique([[1, -2], [2, 3], [-3]])


def checked(reduction, best):
    """Hold a decoding against the formula and the graph, and give its fields."""
    clauses, true = reduction.formula.clauses, set(best.model)
    assert list(map(abs, best.model)) == list(range(1, reduction.formula.variables + 1))
    assert best.unsatisfied == [i for i, clause in enumerate(clauses) if true.isdisjoint(clause)]
    places = list(map(reduction.occurrence, best.clique))
    assert [i for i, _ in places] == [i for i in range(len(clauses)) if i not in best.unsatisfied]
    assert true.issuperset(literal for _, literal in places)
    return best.model, best.clique, best.unsatisfied


def greedy_clique(graph, order):
    clique = []
    for vertex in order:
        if all(graph.has_edge(vertex, member) for member in clique):
            clique.append(vertex)
    return clique


@given(small_formulas, st.integers(0, 999), st.sampled_from([0, 0.1, 0.4, 1]))
def test_any_vertices_in_any_form_give_one_assignment(clauses, seed, density):
    reduction, rng = reduce_to_clique(clauses), random.Random(seed)
    mask = [rng.random() < density for _ in range(reduction.graph.vertex_count)]
    vertices = [v for v, chosen in enumerate(mask) if chosen]
    best = reduction.decode(vertices)
    expected = checked(reduction, best)
    assert best.cost == len(best.unsatisfied)
    for same in set(vertices), reversed(vertices), np.array(vertices, dtype=int):
        assert checked(reduction, reduction.decode(same)) == expected
    bits, by_vertex = np.array(mask, dtype=np.int8), dict(reversed(list(enumerate(mask))))
    for scores in mask, iter(mask), bits, 2 * bits - 1, bits[:, None], by_vertex:
        assert checked(reduction, reduction.decode(scores=scores)) == expected


@given(small_formulas, st.integers(0, 999), st.integers(0, 12))
def test_a_clique_is_kept_whole(clauses, seed, size):
    reduction = reduce_to_clique(clauses)
    count = reduction.graph.vertex_count
    clique = greedy_clique(reduction.graph, random.Random(seed).sample(range(count), count))[:size]
    assert set(clique) <= set(checked(reduction, reduction.decode(clique))[1])


@given(small_formulas, st.integers(0, 999), st.sampled_from([1, -5]))
def test_the_best_scored_vertices_that_fit_are_kept(clauses, seed, offset):
    reduction, rng = reduce_to_clique(clauses), random.Random(seed)
    scores = pd.Series([offset + rng.random() for _ in range(reduction.graph.vertex_count)])
    ranked = scores.sort_values(ascending=False)
    order = ranked.index.tolist()[: None if offset > 0 else -1]
    _, clique, _ = checked(reduction, reduction.decode(scores=ranked))
    assert set(greedy_clique(reduction.graph, order)) <= set(clique)


@given(small_formulas, st.data())
def test_free_variables_do_as_well_as_coins_on_average(clauses, data):
    weights = [data.draw(st.sampled_from([0, 1, 7, 2**55 + 1])) for _ in clauses]
    reduction = reduce_to_clique(WeightedFormula(soft=clauses, weights=weights))

    def cost(model):
        return sum(w for w, c in zip(weights, clauses, strict=True) if not set(model) & set(c))

    costs = list(map(cost, itertools.product(*[(v, -v) for v in range(1, 7)])))
    best = reduction.decode([])
    assert best.cost == cost(best.model) <= Fraction(sum(costs), len(costs))


def test_a_stray_vertex_is_outvoted():
    best = reduce_to_clique([[1, 2], [-1], [-1]]).decode([0, 2, 3])
    assert (best.model, best.clique) == ([-1, 2], [1, 2, 3])


def test_noise_costs_little():
    reduction, rng = reduce_to_clique(SAMPLES / "random-50.cnf"), random.Random(0)
    clique = solve(reduction.formula).clique
    for _ in range(20):
        noisy = rng.sample(clique, reduction.k - 10)
        noisy += rng.sample(range(reduction.graph.vertex_count), 10)
        assert len(checked(reduction, reduction.decode(noisy))[2]) <= 2


def test_unused_variables_cost_nothing():
    best = reduce_to_clique(Formula([[10**9], [-1]])).decode([])
    assert (best.clique, best.unsatisfied) == ([0, 1], [])


def test_a_decoding_is_shown_and_pickled():
    best = pickle.loads(pickle.dumps(SMALL.decode([1, 3])))
    assert (repr(best), best.model) == ("<Decoding: 2 of 3 clauses true, cost 1>", [-1, -2, 3])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "either vertices or scores"),
        ({"vertices": [], "scores": [0] * 5}, "not both"),
        ({"vertices": [1, 5]}, "no vertex 5: the graph has 5.*subtract 1"),
        ({"vertices": [-1]}, "no vertex -1"),
        ({"vertices": [0, 1, 0, 0, 1]}, "0/1 vector.*scores="),
        ({"vertices": np.array([True, False])}, "scores="),
        ({"vertices": [0.5] * 5}, "scores="),
        ({"vertices": dict.fromkeys(range(5), 0)}, "scores="),
        ({"vertices": maximum_clique(SMALL.graph)}, r"its \.vertices"),
        ({"scores": [1] * 4}, "4 scores for 5 vertices"),
        ({"scores": {0: 1}}, "1 score for 5 vertices"),
        ({"scores": dict.fromkeys(range(1, 6), 1)}, "no vertex 5.*subtract 1"),
        ({"scores": dict.fromkeys("01234", 1)}, "no vertex '0'"),
        ({"scores": [0, 0, float("nan"), 0, 0]}, "vertex 2 is nan"),
        ({"scores": np.ma.masked_equal([1, 2, 1, 1, 1], 2)}, "vertex 1 is None"),
        ({"scores": np.ones((5, 2))}, r"vertex 0 is \[1.0, 1.0\]"),
        ({"scores": list("01001")}, "vertex 0 is '0'"),
        ({"scores": dimod.ExactSolver().sample_qubo({(0, 1): 1})}, r"\.first\.sample"),
        ({"scores": dimod.ExactSolver().sample_qubo({(0, 1): 1}).first}, r"\.first\.sample"),
        ({"scores": {0, 1, 2, 3, 4}}, "not set"),
        ({"scores": np.array(1.0)}, "a sequence or a mapping"),
    ],
)
def test_what_cannot_be_decoded(arguments, cause):
    with pytest.raises(ArgumentError, match=cause):
        SMALL.decode(**arguments)


@given(small_formulas.map(lambda clauses: clauses[:6]))
def test_round_trips_through_networkx_and_igraph(clauses):
    reduction = reduce_to_clique(clauses)
    graph, non_edges = reduction.to_networkx(), reduction.to_networkx(complement=True)
    places = [(i, x) for i, clause in enumerate(clauses) for x in clause]
    for each in graph, non_edges:
        assert each.graph == {"k": len(clauses)}
        assert [(v, (d["clause"], d["literal"])) for v, d in each.nodes.items()] == [
            *enumerate(places)
        ]
    cliques = [
        nx.max_weight_clique(graph, None)[0],
        *igraph.Graph.from_networkx(graph).largest_cliques()[:1],
        *igraph.Graph.from_networkx(non_edges).largest_independent_vertex_sets()[:1],
    ]
    least = solve_maxsat(clauses).cost
    for clique in cliques:
        assert checked(reduction, reduction.decode(clique))[1] == sorted(clique)
        assert len(clique) == len(clauses) - least
        if pysat_says_sat(clauses):
            assert satisfies(reduction.to_assignment(clique), clauses)


def test_a_clique_of_the_labels_is_told_to_be_one_off():
    reduction = reduce_to_clique(random_formula(random.Random(1), 6, 12))
    clique, _ = nx.max_weight_clique(reduction.graph.to_networkx(labels=True), None)
    with pytest.raises(CertificateError, match="subtract 1 from each"):
        reduction.to_assignment(clique)


def test_every_sample_of_a_qubo_is_decoded():
    non_edges = SMALL.graph.complement().edges()
    qubo = {(v, v): -1 for v in range(5)} | dict.fromkeys(non_edges, 2)
    samples = dimod.ExactSolver().sample_qubo(qubo)
    for kind in samples, samples.change_vartype("SPIN", inplace=False):
        for sample, energy in kind.data(["sample", "energy"]):
            assert len(checked(SMALL, SMALL.decode(scores=sample))[1]) >= -energy


@pytest.mark.parametrize("load", [str, lambda path: WCNF(from_file=str(path))])
def test_a_heaviest_clique_decodes_to_the_least_cost(load):
    path = SAMPLES / "timetable.wcnf"
    reduction = reduce_to_clique(load(path))
    best = reduction.decode(maximum_weight_clique(reduction.graph).vertices)
    checked(reduction, best)
    assert best.cost == solve_maxsat(path).cost
    weights = nx.get_node_attributes(reduction.to_networkx(), "weight")
    assert tuple(weights.values()) == reduction.graph.weights


def test_there_is_no_cost_while_a_hard_clause_is_false():
    reduction = reduce_to_clique(WeightedFormula([[-1, -2]], [[1], [2]], [5, 2]))
    assert (reduction.decode([2, 3]).cost, reduction.decode([2, 3]).unsatisfied) == (None, [0])
    assert reduction.decode([0, 2, 3]).cost == 5  # the hard clause's vertex wins the tie

"""The weighted search, against NetworkX and brute force."""

import itertools
import random

import networkx as nx
import pytest
from support import SHARED, random_graph, table

from sat2clique import Graph, limits, read_graph, reduce_to_clique
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.cliques.heaviest import search_weighted
from sat2clique.engines.clique import exact
from sat2clique.engines.clique.kernelization import ALL_RULES, Rule, kernelize
from sat2clique.engines.clique.searches import Instance
from sat2clique.graph import kernel_graph


def random_weights(rng, count):
    top = rng.choice([1, 2, 10, 1000, limits.TOTAL_WEIGHT // max(count, 1)])
    least = rng.choice([0, 1, max(top - 3, 0)])
    return [rng.randint(least, top) for _ in range(count)]


def referee(graph, weights):
    other = nx.Graph()
    other.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate(weights))
    other.add_edges_from(graph.edges())
    return nx.max_weight_clique(other)[1]


def cases(count, most_vertices):
    for seed in range(count):
        rng = random.Random(seed)
        size = rng.randint(0, most_vertices)
        graph = random_graph(rng, size, rng.choice([0, 0.05, 0.1, 0.2, 0.3, 0.5]))
        yield graph.complement() if seed % 2 else graph, random_weights(rng, size)


def test_it_agrees_with_networkx():
    for graph, weights in cases(200, 30):
        expected = referee(graph, weights)
        found = search_weighted(graph, weights, Budget())
        assert (found.weight, found.proved) == (expected, True)
        assert sum(weights[v] for v in found.vertices) == expected
        for cutoff in expected - 1, expected, min(expected + 1, limits.TOTAL_WEIGHT):
            instance = Instance(kernel_graph(graph), weights)
            instance.raise_cutoff(cutoff)
            for _ in exact.solve(instance, Budget()):
                assert instance.best_weight <= expected <= instance.upper_bound
            assert instance.best_weight == expected or cutoff >= expected
            assert expected <= instance.upper_bound <= max(cutoff, expected)


def brute_force(graph, weights):
    vertices = range(graph.vertex_count)
    return max(
        sum(weights[v] for v in some)
        for size in range(graph.vertex_count + 1)
        for some in itertools.combinations(vertices, size)
        if all(itertools.starmap(graph.has_edge, itertools.combinations(some, 2)))
    )


def branch_alone(instance, by_neighborhoods, work):
    control = native.Control(60)
    if by_neighborhoods:
        search = native.NeighborhoodSearch(instance, 0, control)
        while search.upper_bound > instance.cutoff and not instance.solved:
            search.advance(work, 1, control)
    else:
        search = native.CliqueBranchAndBound(instance, control)
        while not instance.solved:
            search.advance(work, 1, control)


def weight_of(clique, graph, weights):
    assert all(itertools.starmap(graph.has_edge, itertools.combinations(clique, 2)))
    return sum(weights[v] for v in clique)


def test_it_agrees_with_brute_force():
    for graph, weights in cases(60, 9):
        assert search_weighted(graph, weights, Budget()).weight == brute_force(graph, weights)


@pytest.mark.parametrize("vectors", [native.Vectors.portable, native.supported_vectors()])
@pytest.mark.parametrize("by_neighborhoods", [False, True])
def test_branching_alone_with_rows_of_every_width(vectors, by_neighborhoods):
    """No local search finds the clique for it, and it is paused after nearly every step."""
    shapes = [(12, 0.9), (30, 0.8), (70, 0.4), (130, 0.2), (200, 0.1), (300, 0.05), (520, 0.02)]
    native.limit_vectors(vectors)
    try:
        for count, density in shapes:
            rng = random.Random(count + by_neighborhoods)
            graph, weights = random_graph(rng, count, density), random_weights(rng, count)
            instance = Instance(kernel_graph(graph), weights)
            branch_alone(instance, by_neighborhoods, 30)
            found = weight_of(instance.best, graph, weights)
            assert found == instance.best_weight == referee(graph, weights) <= instance.upper_bound
    finally:
        native.limit_vectors(native.supported_vectors())


@pytest.mark.parametrize("by_neighborhoods", [False, True])
def test_branching_passes_over_a_clique_that_weighs_nothing(by_neighborhoods):
    """It extends every other clique in 2**50 ways, and many of those tie."""
    core = random_graph(random.Random(0), 60, 0.5)
    joins = [(u, v) for v in range(60, 110) for u in range(v)]
    graph = kernel_graph(Graph(110, [*core.edges(), *joins]))
    instance = Instance(graph, [2] * 60 + [0] * 50)
    branch_alone(instance, by_neighborhoods, 10**6)
    assert instance.best_weight == referee(core, [2] * 60)


def test_threads_share_the_search():
    rng = random.Random(0)
    for count, density in (150, 0.7), (900, 0.15):
        graph, weights = random_graph(rng, count, density), rng.choices(range(50, 99), k=count)
        alone, team = (search_weighted(graph, weights, Budget(threads=n)) for n in (1, 3))
        assert (team.weight, team.proved) == (alone.weight, True)


@pytest.mark.parametrize(
    "rules",
    [Rule(0), Rule.simplicial, Rule.folding, Rule.twins, ALL_RULES],
    ids=str,
)
def test_each_reduction_rule_keeps_the_optimum(rules):
    removed, budget = 0, Budget(60)
    for seed in range(150):
        rng = random.Random(seed)
        count = rng.randint(1, 20)
        graph = random_graph(rng, count, rng.uniform(1, 5) / count).complement()
        weights = random_weights(rng, count)
        reducer = native.Reducer(Instance(kernel_graph(graph), weights), budget.control)
        list(kernelize(reducer, rules, budget))
        removed += count - weights.count(0) - reducer.left
        components = reducer.split(budget.control)
        assert weight_of(reducer.lift([]), graph, weights) >= reducer.offset
        for each in components:
            branch_alone(each, False, 10**6)
        found = weight_of(reducer.lift([each.best for each in components]), graph, weights)
        assert found == reducer.offset + sum(each.best_weight for each in components)
        assert found == referee(graph, weights)
    assert (removed > 50) == bool(rules)


def test_an_independent_set_of_a_graph_too_large_for_a_matrix(monkeypatch):
    """A tree, whose optimum a simple recurrence gives, beside copies of a graph that stays."""
    monkeypatch.setattr(limits, "MATRIX_VERTICES", 100)
    rng, size, copies = random.Random(0), 3000, 20
    weights = rng.choices(range(1, 1000), k=size)
    edges = [(rng.randrange(v), v) for v in range(1, size)]
    taken, spared = list(weights), [0] * size
    for parent, v in reversed(edges):
        taken[parent] += spared[v]
        spared[parent] += max(taken[v], spared[v])
    for first in range(size, size + 10 * copies, 10):
        edges += [(first + u, first + v) for u, v in nx.petersen_graph().edges]
    weights += [5] * 10 * copies
    found = search_weighted(Graph(len(weights), edges).complement(), weights, Budget(60))
    assert (found.weight, found.proved) == (max(taken[0], spared[0]) + copies * 4 * 5, True)


@pytest.mark.parametrize("hub", [600, 700])
def test_many_light_twins_against_a_few_heavy_vertices(hub, monkeypatch):
    """Local search cannot trade the one side for the other, and there is no matrix."""
    monkeypatch.setattr(limits, "MATRIX_VERTICES", 100)
    graph = Graph(2003, itertools.product(range(3), range(3, 2003))).complement()
    found = search_weighted(graph, [hub] * 3 + [1] * 2000, Budget(60))
    assert (found.weight, found.proved) == (max(3 * hub, 2000), True)


def test_annealing_improves_a_large_clique():
    """A long path, whose optimum a simple recurrence gives."""
    count, control = 3000, native.Control(60)
    weights = random.Random(0).choices(range(100, 200), k=count)
    graph = Graph(count, itertools.pairwise(range(count))).complement()
    before = optimum = 0
    for weight in weights:
        before, optimum = optimum, max(optimum, before + weight)
    instance = Instance(kernel_graph(graph), weights)
    annealing = native.Annealing(instance, 0, control)
    halfway = (instance.best_weight + optimum) // 2
    annealing.advance(1_000_000, control)
    clique = sorted(instance.best)
    assert all(v - u > 1 for u, v in itertools.pairwise(clique))
    assert halfway < sum(weights[v] for v in clique) == instance.best_weight <= optimum


def test_the_graph_of_a_formula_and_its_complement():
    graph = reduce_to_clique([[1, 2], [-1, 2], [1, -2], [-1, -2], [], [3, 3, -3]]).graph
    weights = range(graph.vertex_count)
    for each in graph, graph.complement():
        assert search_weighted(each, weights, Budget()).weight == brute_force(each, weights)


@pytest.mark.parametrize(
    "row",
    [row for row in table("data/hard-graphs.tsv") if row["file"].startswith("weighted/kidney")],
    ids=lambda row: row["file"],
)
def test_kidney_exchanges(row):
    graph = read_graph(SHARED / "data" / row["file"])
    found = search_weighted(graph, graph.weights, Budget(60))
    assert (found.weight, found.proved) == (int(row["value"]), True)


def test_the_same_turns_give_the_same_bounds_each_time():
    graph = kernel_graph(random_graph(random.Random(0), 300, 0.1).complement())

    def bounds():
        instance = Instance(graph, range(1, 301))
        turns = itertools.islice(exact.solve(instance, Budget()), 15)
        return [(work, instance.best_weight, instance.upper_bound) for work in turns]

    first = bounds()
    assert first == bounds()
    assert 0 < first[-1][1] < first[-1][2] < sum(range(1, 301))

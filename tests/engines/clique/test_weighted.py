"""The weighted search, against NetworkX and brute force."""

import itertools
import random

import networkx as nx
import pytest
from support import SHARED, random_graph, table

from sat2clique import Graph, limits, read_graph, reduce_to_clique
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique import weighted, weighted_parts, weighted_rules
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
        found = weighted.search(graph, weights, Budget())
        assert (found.weight, found.upper_bound, found.proved) == (expected, expected, True)
        assert sum(weights[v] for v in found.vertices) == expected
        assert weighted.search(graph, weights, Budget(), floor=expected - 1).weight == expected
        for floor in expected, expected + 1, 2**70:
            found = weighted.search(graph, weights, Budget(), floor=floor)
            assert found.proved
            assert expected <= found.upper_bound <= floor


def brute_force(graph, weights):
    vertices = range(graph.vertex_count)
    return max(
        sum(weights[v] for v in some)
        for size in range(graph.vertex_count + 1)
        for some in itertools.combinations(vertices, size)
        if all(itertools.starmap(graph.has_edge, itertools.combinations(some, 2)))
    )


def finish(part, work, floor=0):
    """Runs a part in short turns, and gives its bounds after each."""
    bounds = []
    while part.ceiling > max(part.weight, floor):
        part.advance(work, floor)
        bounds.append((part.weight, part.ceiling))
    return bounds


def weight_of(clique, graph, weights):
    assert all(itertools.starmap(graph.has_edge, itertools.combinations(clique, 2)))
    return sum(weights[v] for v in clique)


def test_it_agrees_with_brute_force():
    for graph, weights in cases(60, 9):
        assert weighted.search(graph, weights, Budget()).weight == brute_force(graph, weights)


@pytest.mark.parametrize("vectors", [native.Vectors.portable, native.supported_vectors()])
@pytest.mark.parametrize("by_neighborhoods", [False, True])
def test_branching_alone_with_rows_of_every_width(vectors, by_neighborhoods):
    """No walk finds the clique for it, and it is paused after nearly every step."""
    shapes = [(12, 0.9), (30, 0.8), (70, 0.4), (130, 0.2), (200, 0.1), (300, 0.05), (520, 0.02)]
    control = native.Control(60)
    native.limit_vectors(vectors)
    try:
        for count, density in shapes:
            rng = random.Random(count + by_neighborhoods)
            graph, weights = random_graph(rng, count, density), random_weights(rng, count)
            best = native.Heaviest(kernel_graph(graph), weights)
            order = (native.Degeneracy(kernel_graph(graph), control), count) * by_neighborhoods
            branching = native.WeightedBranching(best, *order, 1, control)
            while not branching.advance(300, control):
                pass
            found = weight_of(best.clique, graph, weights)
            assert found == best.weight == referee(graph, weights) <= branching.ceiling
    finally:
        native.limit_vectors(native.supported_vectors())


@pytest.mark.parametrize("by_neighborhoods", [False, True])
def test_branching_passes_over_a_clique_that_weighs_nothing(by_neighborhoods):
    """It extends every other clique in 2**50 ways, and many of those tie."""
    core, control = random_graph(random.Random(0), 60, 0.5), native.Control(60)
    joins = [(u, v) for v in range(60, 110) for u in range(v)]
    graph = kernel_graph(Graph(110, [*core.edges(), *joins]))
    best = native.Heaviest(graph, [2] * 60 + [0] * 50)
    order = (native.Degeneracy(graph, control), 110) * by_neighborhoods
    assert native.WeightedBranching(best, *order, 1, control).advance(10**7, control)
    assert best.weight == referee(core, [2] * 60)


def test_threads_share_the_search():
    rng = random.Random(0)
    for count, density in (150, 0.7), (900, 0.15):
        graph, weights = random_graph(rng, count, density), rng.choices(range(50, 99), k=count)
        alone, team = (weighted.search(graph, weights, Budget(threads=n)) for n in (1, 3))
        assert (team.weight, team.proved) == (alone.weight, True)


@pytest.mark.parametrize("rules", [(), *zip(weighted_rules.RULES), weighted_rules.RULES])
def test_each_reduction_alone_keeps_the_optimum(rules, monkeypatch):
    monkeypatch.setattr(weighted_rules, "RULES", rules)
    removed = 0
    for seed in range(120):
        rng = random.Random(seed)
        count = rng.randint(1, 20)
        graph = random_graph(rng, count, rng.uniform(1, 4) / count).complement()
        weights = random_weights(rng, count)
        expected = referee(graph, weights)
        left = weighted_rules.Remainder(kernel_graph(graph), weights, Budget())
        left.reduce()
        removed += left.weights.count(0) - weights.count(0)
        part = weighted_parts.Joined(left, list(left.components()), Budget())
        assert weight_of(part.clique(), graph, weights) >= left.gained
        bounds = finish(part, 1, floor=max(expected - 1, 0) * (seed % 2))
        assert all(low <= expected <= high for low, high in bounds)
        assert weight_of(part.clique(), graph, weights) == part.weight == expected
    assert (removed > 100) == bool(rules)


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
    found = weighted.search(Graph(len(weights), edges).complement(), weights, Budget(60))
    assert (found.weight, found.proved) == (max(taken[0], spared[0]) + copies * 4 * 5, True)


@pytest.mark.parametrize("hub", [600, 700])
def test_many_light_twins_against_a_few_heavy_rivals(hub, monkeypatch):
    """Local search cannot trade the one side for the other, and there is no matrix."""
    monkeypatch.setattr(limits, "MATRIX_VERTICES", 100)
    graph = Graph(2003, itertools.product(range(3), range(3, 2003))).complement()
    found = weighted.search(graph, [hub] * 3 + [1] * 2000, Budget(60))
    assert (found.weight, found.proved) == (max(3 * hub, 2000), True)


def test_annealing_improves_a_large_clique():
    """A long path, whose optimum a simple recurrence gives."""
    count, control = 3000, native.Control(60)
    weights = random.Random(0).choices(range(100, 200), k=count)
    graph = Graph(count, itertools.pairwise(range(count))).complement()
    before = optimum = 0
    for weight in weights:
        before, optimum = optimum, max(optimum, before + weight)
    best = native.Heaviest(kernel_graph(graph), weights)
    walk = native.WeightedWalk(best, 0, control)
    halfway = (best.weight + optimum) // 2
    walk.advance(10_000_000, control)
    clique = sorted(best.clique)
    assert all(v - u > 1 for u, v in itertools.pairwise(clique))
    assert halfway < sum(weights[v] for v in clique) == best.weight <= optimum


def test_the_graph_of_a_formula_and_its_complement():
    graph = reduce_to_clique([[1, 2], [-1, 2], [1, -2], [-1, -2], [], [3, 3, -3]]).graph
    weights = range(graph.vertex_count)
    for each in graph, graph.complement():
        assert weighted.search(each, weights, Budget()).weight == brute_force(each, weights)


@pytest.mark.parametrize(
    "row",
    [row for row in table("data/hard-graphs.tsv") if row["file"].startswith("weighted/kidney")],
    ids=lambda row: row["file"],
)
def test_kidney_exchanges(row):
    graph = read_graph(SHARED / "data" / row["file"])
    found = weighted.search(graph, graph.weights, Budget(60))
    assert (found.weight, found.proved) == (int(row["value"]), True)


@pytest.mark.parametrize("work", [0, 1, 3_000_000])
def test_a_cap_on_work_gives_the_same_bounds_each_time(work):
    rng = random.Random(0)
    graph, weights = random_graph(rng, 300, 0.1).complement(), range(1, 301)
    found = weighted.search(graph, weights, Budget(), work=work)
    assert found == weighted.search(graph, weights, Budget(), work=work)
    assert not found.proved
    assert bool(work) <= found.weight < found.upper_bound <= sum(weights)

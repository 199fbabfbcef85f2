"""The weighted search, against NetworkX and brute force."""

import random

import networkx as nx
import pytest
from support import random_graph

from sat2clique import limits
from sat2clique.budget import Budget
from sat2clique.engines import weighted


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


@pytest.mark.parametrize("work", [0, 1, 3_000_000])
def test_a_cap_on_work_gives_the_same_bounds_each_time(work):
    rng = random.Random(0)
    graph, weights = random_graph(rng, 300, 0.1).complement(), range(1, 301)
    found = weighted.search(graph, weights, Budget(), work=work)
    assert found == weighted.search(graph, weights, Budget(), work=work)
    assert not found.proved
    assert bool(work) <= found.weight < found.upper_bound <= sum(weights)

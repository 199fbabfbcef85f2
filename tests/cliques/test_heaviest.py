"""``maximum_weight_clique``: where its weights come from, and how it ends."""

import _thread
import pickle
import random
import threading

import networkx as nx
import pytest
from support import random_graph

from sat2clique import (
    ArgumentError,
    Graph,
    InputError,
    LimitError,
    find_clique,
    limits,
    maximum_clique,
    maximum_weight_clique,
)
from sat2clique.budget import Budget
from sat2clique.cliques.heaviest import search_weighted
from sat2clique.engines.clique import exact


@pytest.fixture
def kite():
    graph = nx.Graph(["ab", "bc", "bd", "cd"])
    nx.set_node_attributes(graph, {"a": 9, "b": 1, "c": 3, "d": 4}, "weight")
    nx.set_node_attributes(graph, {"a": 1.0, "b": 0, "c": 2, "d": 2}, "age")
    return graph


def answer(*arguments):
    clique = maximum_weight_clique(*arguments)
    assert clique.proved
    return clique.vertices, clique.weight


def test_the_attributes_of_networkx(kite):
    assert answer(kite) == (["a", "b"], 10)
    assert answer(kite, "age") == (["c", "d"], 4)
    assert answer(kite, None) == (["b", "c", "d"], 3)
    assert answer(Graph.from_networkx(kite).complement()) == ([0, 3], 13)
    assert Graph.from_edges(kite, vertices="dc").weights == (4, 3, 9, 1)


def test_the_attributes_of_igraph(kite):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.from_networkx(kite)
    assert answer(graph) == ([0, 1], 10)
    graph.vs["name"] = list("wxyz")
    assert answer(graph, "age") == (["y", "z"], 4)
    assert Graph.from_edges(graph).weights == (9, 1, 3, 4)


def test_a_series_of_weights_is_not_taken_in_the_wrong_order():
    prices = pytest.importorskip("pandas").Series({"b": 5, "a": 2})
    assert Graph(2, labels="ba", weights=prices).weights == (5, 2)
    for labels, weights in ("ab", prices), (None, prices.reset_index(drop=True).sort_values()):
        with pytest.raises(InputError, match="in another order"):
            Graph(2, labels=labels, weights=weights)
    with pytest.raises(InputError, match="must be 2 numbers"):
        Graph(2, weights=prices.reset_index(drop=True).to_frame().T)


def test_equal_weights_zeros_and_the_limit():
    edges = [(0, 1), (1, 2), (1, 3), (2, 3)]
    assert answer(Graph(4, edges, weights=[7] * 4)) == ([1, 2, 3], 21)
    assert answer(Graph(4, edges, weights=[0] * 4)) == answer(Graph(0)) == ([], 0)
    half = limits.TOTAL_WEIGHT // 2
    assert answer(Graph(4, edges, weights=[half, 0, half - 1, 2])) == ([2, 3], half + 1)
    assert answer(Graph(4, edges, weights=[0, half, half, 1])) == ([1, 2, 3], limits.TOTAL_WEIGHT)


@pytest.mark.parametrize(
    ("value", "kind", "message"),
    [
        (-1, InputError, "'c' is negative"),
        (0.5, InputError, "multiply all the weights"),
        (None, InputError, "'c' is missing"),
        (limits.TOTAL_WEIGHT, LimitError, "divide all the weights"),
    ],
)
def test_a_weight_that_cannot_be_used(kite, value, kind, message):
    kite.nodes["c"]["weight"] = value
    with pytest.raises(kind, match=message):
        maximum_weight_clique(kite)
    assert answer(kite, "age") == (["c", "d"], 4)


def test_no_weights(kite):
    for graph in Graph(2), {"a": ["b"]}:
        with pytest.raises(InputError, match="have no weights"):
            maximum_weight_clique(graph)
        with pytest.raises(ArgumentError, match="only NetworkX and igraph"):
            maximum_weight_clique(graph, "age")
    with pytest.raises(InputError, match="no vertex has the attribute 'size'"):
        maximum_weight_clique(kite, "size")
    with pytest.raises(ArgumentError, match="name of an attribute"):
        maximum_weight_clique(kite, [1, 2, 3, 4])


def test_a_result_can_be_pickled(kite):
    result = maximum_weight_clique(kite)
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_timeout_and_ctrl_c_give_the_best_so_far(monkeypatch):
    non_edges = random_graph(random.Random(1), 500, 0.1)
    graph = Graph(500, non_edges.edges(), weights=range(500, 1000)).complement()
    result = maximum_weight_clique(graph, timeout=0.2)
    assert (result.proved, result.interrupted) == (False, False)
    assert result.weight == sum(500 + v for v in result.vertices) > 0

    budget, press = Budget(60, threads=2), threading.Timer(0.1, _thread.interrupt_main)
    monkeypatch.setattr(budget, "check", lambda: press.ident or press.start())
    outcome = search_weighted(graph, graph.weights, budget)
    assert (outcome.proved, outcome.interrupted) == (False, True)
    assert outcome.weight > 0


@pytest.mark.parametrize(
    "ask", [maximum_clique, maximum_weight_clique, lambda graph: find_clique(graph, 4)]
)
def test_an_interrupt_carries_the_best_clique_in_the_callers_names(ask, monkeypatch):
    def interrupted(*arguments, search=exact.search):
        search(arguments[0], None, arguments[2])
        raise KeyboardInterrupt

    monkeypatch.setattr(exact, "search", interrupted)
    graph = nx.Graph(["ab", "bc", "ca", "cd"])
    nx.set_node_attributes(graph, 5, "weight")
    with pytest.raises(KeyboardInterrupt) as stop:
        ask(graph)
    best = pickle.loads(pickle.dumps(stop.value)).best
    assert (best.vertices, best.interrupted) == (["a", "b", "c"], True)
    assert ask is not maximum_weight_clique or best.weight == 15

"""Graph, and its ways in and out of NetworkX and SciPy."""

import pickle
import random
import sys

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from support import random_formula

from sat2clique import (
    Graph,
    InputError,
    LimitError,
    MissingDependencyError,
    Sat2CliqueError,
    reduce_to_clique,
)


def test_networkx_keeps_its_nodes_and_their_order():
    other = nx.grid_2d_graph(3, 4)
    other.add_node("alone")
    graph = pickle.loads(pickle.dumps(Graph.from_networkx(other)))
    assert list(graph.labels) == list(other) == list(graph.to_networkx())
    assert nx.utils.graphs_equal(graph.to_networkx(), other)
    assert nx.utils.graphs_equal(graph.complement().to_networkx(), nx.complement(other))
    assert list(graph.to_networkx(labels=False)) == list(range(13))


def test_directions_repeats_and_loops_are_dropped():
    graph = Graph.from_networkx(nx.MultiDiGraph([("b", "a"), ("a", "b"), ("a", "b"), ("c", "c")]))
    assert (graph.labels, list(graph.edges())) == (("b", "a", "c"), [(0, 1)])


def test_scipy_agrees_with_networkx():
    karp = reduce_to_clique(random_formula(random.Random(0), 6, 10)).graph
    for graph in [karp, karp.complement(), Graph(3), Graph(1)]:
        matrix = graph.to_scipy()
        assert (matrix.toarray() == nx.to_numpy_array(graph.to_networkx())).all()
        for form in [matrix, scipy.sparse.tril(matrix), matrix.todok(), matrix.toarray().tolist()]:
            assert list(Graph.from_scipy(form).edges()) == list(graph.edges())


def test_repeated_entries_are_added_up_in_a_copy():
    matrix = scipy.sparse.coo_array(([2, 2, 0.5], ([0, 0, 1], [2, 2, 2])), shape=(3, 3))
    graph = Graph.from_scipy(matrix, labels="abc")
    assert (graph.labels, list(graph.edges())) == (("a", "b", "c"), [(0, 2), (1, 2)])
    assert matrix.nnz == 3


def test_building_from_edges_and_complete_subgraphs():
    graph = Graph.from_edges(iter([("a", 1)]), cliques=[[1, 2, 3, 3], [4]], vertices=[None])
    assert graph.labels == (None, "a", 1, 2, 3, 4)
    assert list(graph.edges()) == [(1, 2), (2, 3), (2, 4), (3, 4)]
    assert Graph.from_edges().vertex_count == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: Graph(-1),
        lambda: Graph(2, [(0, 2)]),
        lambda: Graph(2, labels=[[], []]),
        lambda: Graph(2, labels="aa"),
        lambda: Graph.from_edges(5),
        lambda: Graph.from_edges([(1, 2, 3)]),
        lambda: Graph.from_edges([([], 2)]),
        lambda: Graph.from_edges(cliques=[1, 2]),
        lambda: Graph.from_edges(vertices=[None]).to_networkx(),
        lambda: Graph.from_networkx({1: [2]}),
        lambda: Graph.from_scipy((2, 2)),
        lambda: Graph.from_scipy("matrix"),
        lambda: Graph.from_scipy(None),
        lambda: Graph.from_scipy(np.ones((2, 2, 2))),
    ],
)
def test_wrong_arguments_raise_our_errors(call):
    with pytest.raises(Sat2CliqueError):
        call()


def test_a_matrix_must_be_square():
    with pytest.raises(InputError, match="not 2 by 3"):
        Graph.from_scipy(np.ones((2, 3)))


def test_conversions_refuse_what_would_not_fit():
    complete = Graph(100_000).complement()
    for call in [
        complete.to_networkx,
        complete.to_scipy,
        lambda: Graph.from_edges(cliques=[range(100_000)]),
    ]:
        with pytest.raises(LimitError):
            call()


def test_a_missing_extra_gives_the_remedy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    with pytest.raises(MissingDependencyError, match="pip install scipy"):
        Graph(1).to_scipy()

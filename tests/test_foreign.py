"""Other libraries' graphs, matrices and tables, against NetworkX's cliques."""

import subprocess
import sys
from fractions import Fraction
from types import SimpleNamespace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse.csgraph

from sat2clique import (
    ArgumentError,
    Graph,
    InputError,
    count_maximal_cliques,
    find_clique,
    maximal_cliques,
    maximum_clique,
)


def assert_same_cliques(value, other):
    cliques = set(map(frozenset, nx.find_cliques(other)))
    assert set(map(frozenset, maximal_cliques(value))) == cliques
    assert count_maximal_cliques(value) == len(cliques)
    largest = maximum_clique(value, threads=1).vertices
    assert frozenset(largest) in cliques
    assert len(largest) == max(map(len, cliques))
    assert other.has_edge(*find_clique(value, 2, threads=1).vertices)
    around = {clique for clique in cliques if largest[0] in clique}
    assert set(map(frozenset, maximal_cliques(value, containing=largest[0]))) == around


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("spell", [lambda v: f"v{v}", lambda v: (v, -v), lambda v: 7 * v])
def test_answers_are_in_the_callers_names(seed, spell):
    other = nx.relabel_nodes(nx.gnp_random_graph(10, 0.4, seed), spell)
    other.add_node(spell(99))
    linked, table = nx.Graph(other.edges), nx.to_pandas_edgelist(other)
    named = igraph.Graph.from_networkx(other, vertex_attr_hashable="name")
    for value, expected in [
        (other, other),
        (named, other),
        (nx.to_dict_of_lists(other), other),
        (nx.to_dict_of_dicts(other), other),
        (other.adj, other),
        (other.edges, linked),
        (nx.MultiGraph([*other.edges] * 2).edges, linked),
        (nx.MultiDiGraph(other).edges(data=True), linked),
        (table, linked),
        (table.assign(year=2000)[["year", "target", "source"]], linked),
        (table.set_axis(["x", "y"], axis=1).assign(weight=0.5), linked),
        (nx.to_pandas_adjacency(other).iloc[::-1], other),
    ]:
        assert_same_cliques(value, expected)
        assert nx.utils.graphs_equal(Graph.from_edges(value).to_networkx(), expected)


@pytest.mark.parametrize("kind", [*"?bBhiLqefdgFD", object])
def test_matrices_of_every_numeric_type(kind):
    other = nx.gnp_random_graph(12, 0.5, 1)
    matrix = nx.to_numpy_array(other).astype(kind)
    assert_same_cliques(matrix, other)
    assert_same_cliques(np.triu(matrix), other)
    if kind not in ("e", object):  # SciPy has neither
        for sparse in scipy.sparse.csr_array, scipy.sparse.lil_matrix:
            assert_same_cliques(sparse(matrix), other)


def test_stored_zeros_are_refused_unless_on_the_diagonal():
    with pytest.raises(InputError, match=r"stores zeros.*eliminate_zeros"):
        Graph.from_scipy(scipy.sparse.coo_array(([0], ([0], [1])), (2, 2)))
    assert Graph.from_scipy(scipy.sparse.coo_array(([0], ([1], [1])), (2, 2))).edge_count == 0


def test_small_and_unnamed_values():
    assert maximum_clique(igraph.Graph(4, [(1, 3)])).vertices == [1, 3]
    assert maximum_clique(np.array([[np.nan, Fraction(1, 3)], [0, 0]])).vertices == [0, 1]
    assert Graph.from_edges(pd.DataFrame([[5, 6], [6, 7]])).labels == (5, 6, 7)
    assert count_maximal_cliques({}) == count_maximal_cliques(np.zeros((0, 0))) == 0


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (np.array([[0, np.nan], [0, 0]]), r"entry \(0, 1\) is missing"),
        (scipy.sparse.csr_array([[0, 0], [np.nan, 0]]), r"entry \(1, 0\) is missing"),
        (np.ma.masked_equal([[0, 9], [9, 0]], 9), "is missing"),
        (np.array([["0", "1"], ["0", "0"]]), "numbers alone"),
        (np.array([[0, None], [1, 0]]), "numbers alone"),
        (np.ones((3, 2)), "from_edges takes pairs"),
        (pd.DataFrame({"id": [1], "x": [2], "y": [3]}), "which columns"),
        (pd.DataFrame({"x": ["a", "b"], "y": ["b", None]}), "row 1 .* lacks"),
        (pd.DataFrame([[0, 1, 5], [1, 2, 5], [2, 0, 5]]), "for a matrix pass"),
        ({"Ada": "Bo"}, "collection of neighbours"),
        ({"Ada": [["Bo"]]}, "hashable"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), "a name of its own"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unclear_values_are_refused(value, cause):
    with pytest.raises(InputError, match=cause):
        maximum_clique(value)


def test_anything_else_is_told_what_is_taken():
    with pytest.raises(InputError, match="an edge is a pair"):
        Graph.from_edges([{"source": 1, "target": 2}])
    with pytest.raises(ArgumentError, match=r"igraph.*SciPy.*pandas.*dict.*not list"):
        maximum_clique([(0, 1)])
    with pytest.raises(InputError, match="pandas DataFrame"):
        Graph.from_edges(SimpleNamespace(columns=["to", "by"]))


def test_no_library_is_needed_for_the_values_of_another():
    program = (
        "import sys; sys.modules.update(dict.fromkeys(['scipy', 'pandas', 'igraph', 'networkx']));"
        "from sat2clique import maximum_clique as m;"
        "print(m({1: [2]}).vertices, 'numpy' in sys.modules);"
        "import numpy; print(m(numpy.ones((2, 2))).vertices)"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "[1, 2] False\n[0, 1]\n"


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (
            {"a": {"b": 1, "c": 0}, "b": {"a": 1, "c": 0}, "c": {"a": 0, "b": 0}},
            "marks a missing edge",
        ),
        ({"source": ["Ada", "Bo", "Cy"], "target": ["Bo", "Cy", "Ada"]}, "columns of a table"),
        ({"a": [("b", 1)], "b": [("a", 1)]}, "weights, positions or edges"),
        (
            pd.DataFrame([[1, 2, 5, 9], [2, 3, 5, 9], [1, 3, 5, 9], [3, 4, 1, 9]]),
            "for a matrix pass",
        ),
        (pd.DataFrame({"target": ["a", "b"], "weight": [1, 2]}, ["x", "y"]), "is not clear"),
    ],
)
def test_a_value_that_may_mean_another_graph_is_refused(value, advice):
    with pytest.raises(InputError, match=advice):
        maximum_clique(value)


def test_source_and_target_may_be_vertices():
    assert len(maximum_clique({"source": ["a"], "a": ["target"], "target": ["a"]}).vertices) == 2


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("spell", [int, "v{}".format])
def test_ends_in_the_index_are_refused_until_they_are_columns(seed, spell):
    other = nx.relabel_nodes(nx.Graph(nx.gnp_random_graph(9, 0.5, seed).edges), spell)
    table = nx.to_pandas_edgelist(other).assign(weight=3, year=2000)
    grouped = table.groupby(["source", "target"])
    for value in (
        grouped.sum(),
        grouped.agg(a=("year", "min"), b=("year", "max")),
        table.set_index("source"),
    ):
        with pytest.raises(InputError, match="reset_index"):
            Graph.from_edges(value)
        assert nx.utils.graphs_equal(Graph.from_edges(value.reset_index()).to_networkx(), other)
    with pytest.raises(InputError):
        Graph.from_edges(grouped.size())


@pytest.mark.parametrize("seed", range(10))
def test_infinity_is_no_edge_as_in_csgraph(seed):
    other = nx.gnp_random_graph(9, 0.4, seed)
    matrix = nx.to_numpy_array(other, nonedge=np.inf) * 2.5
    np.fill_diagonal(matrix, [0, np.inf][seed % 2])
    theirs = nx.Graph(scipy.sparse.csgraph.csgraph_from_dense(matrix))
    for value in matrix, matrix.astype(object), pd.DataFrame(matrix):
        assert_same_cliques(value, theirs)


@pytest.mark.parametrize(
    ("value", "advice"),
    [
        (np.array([[0, 0, np.inf], [0, 0, 1], [np.inf, 1, 0]]), r"\(0, 2\) is infinite"),
        (np.array([[0, -np.inf], [-np.inf, 0]]), "is infinite"),
        ({"nodes": [1, 2, 3], "edges": [(1, 2), (2, 3)]}, "or edges"),
        ({"home": [1, 1, 2], "away": [2, 3, 3]}, "columns of a table"),
        ({"a": [1, 2, 3], "b": [2, 3, 1]}, "columns of a table"),
        ({"u": [1, 2], "v": [2, 3]}, "columns of a table"),
        (pd.DataFrame({"source": [1, 2], "target": [2, 3]}).to_dict(), "this dict may be"),
        (nx.karate_club_graph().nodes, "attributes"),
        ({"a": {"age": 3}, "b": {"age": 4}}, "attributes"),
        ({"a": [0, 1, 1], "b": [1, 0, 0], "c": [1, 0, 0]}, "rows of a matrix"),
        ({0: [0, 5, 7], 1: [5, 0, 2], 2: [7, 2, 0]}, "rows of a matrix"),
        (nx.circular_layout(nx.path_graph(5)), "positions"),
        ({"e1": ("a", "b"), "e2": ("b", "c")}, "named edges"),
        ({"a": [(2, "b")], "b": [(2, "a")]}, "weights, positions or edges"),
        ({"a": {"b": 1, "c": np.inf}, "b": {}, "c": {}}, "marks a missing edge"),
        ({(0, 1): 1, (0, 2): 0, (1, 2): 1}, "collection of neighbours"),
        ({(0, 1): {}, (1, 2): {}}, "edges with their data"),
        ({"directed": False, "nodes": [{"id": 0}], "edges": []}, "collection of neighbours"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_only_resembles_a_graph_is_named(value, advice):
    with pytest.raises(InputError, match=advice):
        maximum_clique(value)


@pytest.mark.parametrize(
    "value",
    [
        {"Ada": ["Go", "C"], "Bo": ["Go", "C"]},
        {"Ada": {"Bo": 2, "Cy": 1}, "Bo": {"Cy": 5}},
        {"a": {"b": {}}, "c": {"b": {}}},
        {0: (1, 2), 1: (0, 2), 2: (0, 1)},
        {0: [1, 2], 1: [2, 3]},
        {0: [0, 1, 2], 1: [1, 0, 2], 2: [2, 1, 0]},
        {0.5: [1.5]},
        {(0, 0): [(0, 1)]},
    ],
)
def test_dicts_of_neighbours_as_networkx_takes_them(value):
    assert_same_cliques(value, nx.from_dict_of_lists(value))

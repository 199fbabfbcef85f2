"""The three questions, against NetworkX and brute force."""

import _thread
import itertools
import pickle
import random
import threading
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import pigeonhole, random_graph

from sat2clique import Graph, Interrupted, limits, reduce_to_clique
from sat2clique.budget import Budget
from sat2clique.cliques.largest import find_clique, maximum_clique, search
from sat2clique.cliques.listing import count_maximal_cliques, maximal_cliques, maximum_cliques
from sat2clique.engines import two_phase
from sat2clique.engines.clique import exact
from sat2clique.errors import (
    ArgumentError,
    CertificateError,
    LimitError,
    Sat2CliqueWarning,
    TimeLimitError,
)


@st.composite
def graphs(draw):
    rng = random.Random(draw(st.integers(0, 10**6)))
    density = draw(st.sampled_from([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]))
    graph = random_graph(rng, draw(st.integers(0, 24)), density)
    return graph.complement() if draw(st.booleans()) else graph


def referee(graph):
    other = nx.empty_graph(graph.vertex_count)
    other.add_edges_from(graph.edges())
    return sorted(map(sorted, nx.find_cliques(other)))


def is_clique(graph, vertices):
    return all(graph.has_edge(u, v) for u, v in itertools.combinations(vertices, 2))


@pytest.fixture(scope="module")
def hard():
    """No known method proves its clique number, or counts its maximal cliques."""
    return random_graph(random.Random(1), 700, 0.1).complement()


@given(graphs())
def test_the_three_questions_agree_with_networkx(graph):
    expected = referee(graph)
    assert sorted(maximal_cliques(graph)) == expected
    assert count_maximal_cliques(graph) == len(expected)

    largest = maximum_clique(graph)
    size = max(map(len, expected), default=0)
    assert (len(largest.vertices), largest.proved, largest.engine) == (size, True, "exact")
    assert largest.vertices in expected or not expected
    for engine, k in itertools.product(["exact", "auto"], {0, size // 2, size, size + 1, 10**30}):
        found = find_clique(graph, k, engine=engine)
        assert found.proved
        assert is_clique(graph, found.vertices)
        assert len(found.vertices) == k if k <= size else len(found.vertices) < k


@given(graphs(), st.integers(0, 10**6))
def test_the_cliques_of_some_sizes(graph, seed):
    rng, every = random.Random(seed), referee(graph)
    sizes = [len(clique) for clique in every] or [0]
    assert sorted(maximum_cliques(graph)) == [c for c in every if len(c) == max(sizes)]
    low, high = sorted(max(rng.choice(sizes) + rng.randint(-1, 1), 0) for _ in range(2))
    for least, most in (low, None), (None, high), (low, high), (10**30, None), (0, 10**30):
        bounds = {"min_size": least, "max_size": most}
        expected = [c for c in every if (least or 0) <= len(c) <= (99 if most is None else most)]
        assert sorted(maximal_cliques(graph, **bounds)) == expected
        assert count_maximal_cliques(graph, **bounds) == len(expected)
        if every:
            of_first = maximal_cliques(graph, containing=0, **bounds)
            assert sorted(of_first) == [clique for clique in expected if 0 in clique]


@pytest.mark.parametrize(("count", "density"), [(45, 0.78), (110, 0.55), (600, 0.1)])
def test_the_sizes_in_larger_graphs_and_on_several_threads(count, density):
    graph = random_graph(random.Random(count), count, density)
    sizes = Counter(map(len, maximal_cliques(graph)))
    for size in range(min(sizes) - 1, max(sizes) + 2):
        assert count_maximal_cliques(graph, min_size=size, max_size=size, threads=2) == sizes[size]


def test_sizes_prune_a_search_that_would_never_end():
    """Any choice of one vertex from each of 200 triples is a maximal clique."""
    edges = [(v + a, v + b) for v in range(0, 600, 3) for a, b in [(0, 1), (0, 2), (1, 2)]]
    graph = Graph(600, edges).complement()
    assert count_maximal_cliques(graph, min_size=201, timeout=60) == 0
    assert count_maximal_cliques(graph, max_size=199, timeout=60) == 0
    assert len(next(maximum_cliques(graph, timeout=60))) == 200


def test_the_first_maximum_clique_comes_soon():
    """The covering problem of the Steiner triples on 27 points, which is DIMACS's MANN_a27."""
    points = list(itertools.product(range(3), repeat=3))
    triples = [
        triple
        for triple in itertools.combinations(range(27), 3)
        if all(sum(axis) % 3 == 0 for axis in zip(*(points[v] for v in triple), strict=True))
    ]
    non_edges = [
        (point, 27 + 3 * at + i) for at, t in enumerate(triples) for i, point in enumerate(t)
    ]
    non_edges += [(v + i, v + (i + 1) % 3) for v in range(27, 378, 3) for i in range(3)]
    assert len(next(maximum_cliques(Graph(378, non_edges).complement(), timeout=60))) == 126


def test_two_phase_keeps_to_the_sizes():
    graph, bounds = Graph(5, [(0, 1), (1, 2), (1, 3), (2, 3)]), {"min_size": 2, "max_size": 2}
    with pytest.warns(Sat2CliqueWarning):
        assert list(maximal_cliques(graph, engine="two-phase", **bounds)) == [[0, 1]]
    with pytest.warns(Sat2CliqueWarning):
        assert list(maximal_cliques(graph, containing=1, engine="two-phase", **bounds)) == [[0, 1]]
    with pytest.warns(Sat2CliqueWarning):
        assert count_maximal_cliques(graph, engine="two-phase", **bounds) == 1


@given(graphs())
def test_the_cliques_of_one_vertex(graph):
    expected = referee(graph)
    by_node = list(two_phase.cliques_by_node(graph, Budget()))
    for v in range(0, graph.vertex_count, 3):
        assert sorted(maximal_cliques(graph, containing=v)) == [c for c in expected if v in c]
        with pytest.warns(Sat2CliqueWarning, match="incomplete"):
            assert list(maximal_cliques(graph, containing=v, engine="two-phase")) == by_node[v]


@given(graphs())
def test_two_phase_finds_only_real_cliques_and_proves_nothing(graph):
    with pytest.warns(Sat2CliqueWarning, match="incomplete"):
        found = list(maximal_cliques(graph, engine="two-phase"))
    with pytest.warns(Sat2CliqueWarning, match="incomplete"):
        assert count_maximal_cliques(graph, engine="two-phase") == len(found)
    assert set(map(tuple, found)) <= set(map(tuple, referee(graph)))
    largest = maximum_clique(graph, engine="two-phase")
    assert len(largest.vertices) == max(map(len, found), default=0)
    assert (largest.proved, largest.engine) == (False, "two-phase")
    assert not find_clique(graph, graph.vertex_count + 1, engine="two-phase").proved


def test_a_networkx_graph_is_answered_in_its_own_nodes():
    graph = nx.Graph([("z", (1, 2)), ((1, 2), 0), (0, "z"), (0, 2.5)])
    assert maximum_clique(graph).vertices == ["z", (1, 2), 0]
    assert find_clique(graph, 3).vertices == ["z", (1, 2), 0]
    assert sorted(maximal_cliques(graph), key=len) == [[0, 2.5], ["z", (1, 2), 0]]
    assert list(maximal_cliques(graph, containing=(1, 2))) == [["z", (1, 2), 0]]
    assert len(list(maximal_cliques(graph, containing=0))) == count_maximal_cliques(graph) == 2
    with pytest.raises(ArgumentError, match="no node 'y'"):
        maximal_cliques(graph, containing="y")


def test_a_result_can_be_pickled():
    result = maximum_clique(Graph(3, [(0, 2)]))
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_timeout_gives_the_best_clique_so_far(hard):
    for result in maximum_clique(hard, timeout=0.3), find_clique(hard, 75, timeout=0.3):
        assert (result.proved, result.interrupted) == (False, False)
        assert result.vertices
        assert is_clique(hard, result.vertices)


@pytest.mark.parametrize("engine", ["exact", "two-phase"])
def test_ctrl_c_gives_the_best_clique_so_far(hard, engine):
    budget, done = Budget(60, threads=2), threading.Event()

    def press():
        while not done.wait(0.01):
            if budget.control.best_size > 10 or budget.control.steps:
                return _thread.interrupt_main()
        return None

    threading.Thread(target=press).start()
    try:
        with pytest.raises(Interrupted) as stop:
            search(hard, None, engine, budget)
    finally:
        done.set()
    result = stop.value.best
    assert (result.proved, result.interrupted, result.engine) == (False, True, engine)
    assert len(result.vertices) > 10


def test_a_listing_is_lazy_and_says_when_it_is_cut_short(hard):
    first = list(itertools.islice(maximal_cliques(hard), 3000))
    assert len(set(map(tuple, first))) == 3000
    assert is_clique(hard, first[-1])
    with pytest.raises(TimeLimitError):
        sum(1 for _ in maximal_cliques(hard, timeout=0.05))
    with pytest.raises(TimeLimitError):
        count_maximal_cliques(hard, timeout=0.05)
    unproved = maximum_cliques(hard, timeout=0.05)
    with pytest.raises(TimeLimitError, match="size of the largest"):
        next(unproved)
    with pytest.warns(Sat2CliqueWarning), pytest.raises(TimeLimitError):
        sum(1 for _ in maximal_cliques(hard, engine="two-phase", timeout=0.05))


@pytest.mark.parametrize(
    "call",
    [
        lambda g: maximal_cliques("graph.clq"),
        lambda g: maximal_cliques(g, engine="fast"),
        lambda g: maximal_cliques(g, timeout=-1),
        lambda g: maximal_cliques(g, containing=2),
        lambda g: maximal_cliques(g, containing="a"),
        lambda g: maximal_cliques(g, min_size=-1),
        lambda g: maximal_cliques(g, max_size=1.5),
        lambda g: maximum_cliques(g, threads=0),
        lambda g: count_maximal_cliques(g, min_size=3, max_size=2),
        lambda g: count_maximal_cliques(g, threads=0),
        lambda g: maximum_clique([(0, 1)]),
        lambda g: maximum_clique(g, engine=None),
        lambda g: maximum_clique(g, seed=0.5),
        lambda g: find_clique(g, -1),
        lambda g: find_clique(g, 1.5),
        lambda g: find_clique(g, None),
    ],
)
def test_wrong_arguments_are_refused_at_once(call):
    with pytest.raises(ArgumentError):
        call(Graph(2, [(0, 1)]))


def test_a_dense_graph_too_large_for_a_matrix_is_not_listed():
    graph = Graph(limits.MATRIX_VERTICES + 1).complement()
    with pytest.raises(LimitError, match="32,768 vertices"):
        maximal_cliques(graph)
    with pytest.raises(LimitError, match="32,768 vertices"):
        count_maximal_cliques(graph)


def test_an_engine_that_errs_is_caught(monkeypatch):
    real = exact.search
    monkeypatch.setattr(exact, "search", lambda graph, *rest: real(graph.complement(), *rest))
    with pytest.raises(CertificateError):
        maximum_clique(Graph(3))


def test_the_graph_of_a_formula_and_its_complement_can_be_listed():
    graph = reduce_to_clique([*pigeonhole(2), [1, -1, 1]]).graph
    assert sorted(maximal_cliques(graph)) == referee(graph)
    assert sorted(maximal_cliques(graph.complement())) == referee(graph.complement())


def test_the_answer_to_a_size_is_true_only_if_it_was_found(hard):
    path = Graph(3, [(0, 1), (1, 2)])
    assert [bool(find_clique(path, size)) for size in range(4)] == [True, True, True, False]
    with pytest.raises(TypeError, match="not known"):
        bool(find_clique(hard, 60, timeout=0))

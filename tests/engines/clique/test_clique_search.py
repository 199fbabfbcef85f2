"""Each technique of the exact engine on a bare graph, forced on in turn."""

import itertools
import random

import networkx as nx
import pytest
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF
from support import pigeonhole, pysat_says_sat, random_formula, random_graph

from sat2clique import (
    Graph,
    count_maximal_cliques,
    find_clique,
    maximal_cliques,
    maximum_clique,
    reduce_to_clique,
)
from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.engines.clique import exact
from sat2clique.engines.clique.searches import Instance, branch_and_bound
from sat2clique.engines.sat.plan import ENDLESS, measured, planner
from sat2clique.graph import kernel_graph, require_clique

# Far more than any of these needs. A search that has lost its way then fails, and does not hang.
PATIENCE = 60


def by_neighborhoods(instance, budget):
    search = native.NeighborhoodSearch(instance, 0, budget.control)
    while search.upper_bound > instance.cutoff and not instance.solved:
        search.advance(2000, budget.threads, budget.control)
        yield 2000


def by_sat_search(instance, budget):
    form = native.PartiteForm(instance, budget.control)
    while form.test_upper_bound(ENDLESS, planner(measured), 0, 1, budget.control):
        yield 0


METHODS = exact.solve, branch_and_bound, by_neighborhoods, by_sat_search


def largest(graph, method=exact.solve, threads=1, size=None):
    instance = Instance(kernel_graph(graph))
    if size is not None:
        instance.raise_cutoff(size - 1)
        instance.lower_upper_bound(size)
    list(method(instance, Budget(PATIENCE, threads=threads)))
    require_clique(graph, native.IntArray(instance.best), unlimited())
    return instance.best


def to_networkx(graph):
    other = nx.empty_graph(graph.vertex_count)
    other.add_edges_from(graph.edges())
    return other


def clique_number(graph):
    return nx.max_weight_clique(to_networkx(graph), weight=None)[1]


def most_clauses_met(clauses):
    formula = WCNF()
    formula.extend([c for c in clauses if c], weights=[1] * sum(map(bool, clauses)))
    with RC2(formula) as solver:
        solver.compute()
        return len(formula.soft) - solver.cost


def shuffled(graph, rng):
    """The same nearly complete graph, with no form and no telling order."""
    names = rng.sample(range(graph.vertex_count), graph.vertex_count)
    lacking = [(names[u], names[v]) for u, v in graph.complement().edges()]
    return Graph(graph.vertex_count, lacking).complement()


@pytest.mark.parametrize("method", METHODS)
def test_each_technique_agrees_with_networkx(method):
    rng = random.Random(method.__name__)
    for _ in range(150):
        count = rng.randint(1, 18 if method is by_sat_search else 45)
        graph = random_graph(rng, count, rng.choice([0.05, 0.3, 0.6, 0.8, 0.9, 0.95]))
        size = clique_number(graph)
        assert len(largest(graph, method)) == size
        assert len(largest(graph, method, size=size)) >= size
        assert len(largest(graph, method, size=size + 1)) <= size


# Every width of row that has code of its own, at both its ends, and one that has none.
WIDTHS = [(64, 0.6), (65, 0.6), (128, 0.4), (129, 0.4), (193, 0.3), (257, 0.2), (513, 0.1)]


@pytest.fixture(scope="module", params=WIDTHS, ids=str)
def wide(request):
    """A graph, its maximal cliques, and what the portable code finds in it."""
    count, density = request.param
    graph = random_graph(random.Random(count), count - 1, density)
    # A hub makes rows of the full width also where the graph is cut into neighbourhoods.
    graph = Graph(count, [*graph.edges(), *((v, count - 1) for v in range(count - 1))])
    native.limit_vectors(native.Vectors.portable)
    try:
        portable = largest(graph, branch_and_bound), list(maximal_cliques(graph))
    finally:
        native.limit_vectors(native.supported_vectors())
    return graph, sorted(map(sorted, nx.find_cliques(to_networkx(graph)))), portable


def test_each_vector_path_finds_what_the_portable_one_does(wide, vectors):
    graph, expected, portable = wide
    best, listed = largest(graph, branch_and_bound), list(maximal_cliques(graph))
    assert (best, listed) == portable
    assert len(best) == max(map(len, expected))
    assert sorted(listed) == expected
    assert count_maximal_cliques(graph, threads=3) == len(expected)


@pytest.mark.parametrize("count", [40, 100, 150, 250, 400, 700])
def test_a_nearly_complete_graph_is_listed_at_each_width(count, vectors):
    rng = random.Random(count)
    odd = rng.sample(range(count), 24)
    core = random_graph(rng, 24, 0.25)
    graph = Graph(count, [(odd[u], odd[v]) for u, v in core.edges()]).complement()
    rest = set(range(count)) - set(odd)
    expected = sorted(
        sorted(rest.union(odd[v] for v in clique))
        for clique in nx.find_cliques(to_networkx(core.complement()))
    )
    assert sorted(maximal_cliques(graph)) == expected
    assert count_maximal_cliques(graph, threads=3) == len(expected)
    assert len(largest(graph, branch_and_bound)) == max(map(len, expected))


def test_threads_and_pauses_lose_no_branch():
    # Random graphs mostly have few largest cliques, and these take several turns.
    rng = random.Random(5)
    for count, density in [(150, 0.7), (110, 0.88), (300, 0.5), (700, 0.2)] * 2:
        graph = random_graph(rng, count, density)
        size = len(largest(graph, by_neighborhoods))
        for method in exact.solve, branch_and_bound, by_neighborhoods:
            assert len(largest(graph, method, threads=4)) == size
        # With no local search to find it first, a lost branch is a lost clique.
        for threads in 1, 4:
            assert len(largest(graph, branch_and_bound, threads, size)) == size


def test_one_thread_and_one_seed_give_one_clique():
    graph = random_graph(random.Random(2), 120, 0.85)
    assert maximum_clique(graph, seed=7, threads=1) == maximum_clique(graph, seed=7, threads=1)


@pytest.mark.parametrize("method", [exact.solve, by_sat_search])
def test_the_largest_clique_of_a_formula_is_the_most_clauses_that_can_be_met(method):
    rng = random.Random(3)
    for _ in range(120):
        clauses = [
            [rng.choice([-1, 1]) * rng.randint(1, 6) for _ in range(rng.choice([0, 1, 2, 2, 3, 3]))]
            for _ in range(rng.randint(1, 30))
        ]
        graph, size = reduce_to_clique(clauses).graph, most_clauses_met([*clauses, [7]]) - 1
        assert len(largest(graph, method)) == size
        assert len(largest(shuffled(graph, rng), method)) == size
        assert len(largest(graph, method, size=size)) >= size


def test_an_optimum_several_clauses_short_is_proved():
    clauses = random_formula(random.Random(4), 30, 220)
    result = maximum_clique(reduce_to_clique(clauses).graph, timeout=PATIENCE)
    assert result.proved
    assert len(result.vertices) == most_clauses_met(clauses) < 218


@pytest.mark.parametrize("seed", range(6))
def test_the_form_of_a_shuffled_formula_is_recovered(seed):
    # Branch and bound alone does not finish on these.
    rng = random.Random(seed)
    clauses = random_formula(rng, 120, 470) + random_formula(rng, 120, 12, width=2)
    graph = shuffled(reduce_to_clique(clauses).graph, rng)
    result = find_clique(graph, len(clauses), timeout=PATIENCE)
    assert result.proved
    assert (len(result.vertices) == len(clauses)) == pysat_says_sat(clauses)


def test_a_huge_formula_needs_no_matrix():
    chain = [[-v, v + 1] for v in range(10, 100_000)]
    clauses = [*pigeonhole(2), *chain]
    result = maximum_clique(reduce_to_clique(clauses).graph, timeout=PATIENCE)
    assert (len(result.vertices), result.proved) == (len(clauses) - 1, True)


def test_a_large_sparse_graph_needs_no_matrix():
    rng, count = random.Random(6), 50_000
    planted = sorted(rng.sample(range(count), 5))
    noise = ((rng.randrange(count), rng.randrange(count)) for _ in range(4 * count))
    graph = Graph(count, itertools.chain(noise, itertools.combinations(planted, 2)))
    assert maximum_clique(graph, threads=2).vertices == planted
    assert max(maximal_cliques(graph), key=len) == planted
    assert max(maximal_cliques(graph, containing=planted[2]), key=len) == planted


def test_the_complement_of_a_large_sparse_graph_needs_no_matrix():
    count = 100_000
    triangles = [(v, v - v % 3 + (v + 1) % 3) for v in range(count - 1)]
    result = maximum_clique(Graph(count, triangles).complement(), timeout=PATIENCE)
    assert (len(result.vertices), result.proved) == (count // 3 + 1, True)

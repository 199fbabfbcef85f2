import itertools
import random

import networkx as nx
import pytest
from support import literal_finds, random_formula, random_graph, table

from sat2clique import Graph, limits, read_graph, reduce_to_clique, solve
from sat2clique.budget import Budget
from sat2clique.engines import two_phase


def literal_cliques(graph, stop_at=None):
    return list(dict.fromkeys(literal_finds(graph, stop_at)))


def kernel_cliques(graph, threads=1):
    return [tuple(clique) for clique in two_phase.cliques(graph, Budget(threads=threads))]


def merges_on_integers(graph, node):
    """One node's cliques, with Python integers as sets. It reaches sizes that the steps cannot."""
    rows = [sum(1 << u for u in graph.neighbors(v)) for v in range(graph.vertex_count)]
    merged, cliques = [0] * len(rows), []
    for key, other in itertools.combinations(graph.neighbors(node), 2):
        if (rows[key] & ~merged[key]) >> other & 1:
            members, candidates = [key, other], rows[node] & rows[key] & rows[other]
            while candidates:
                members.append((candidates & -candidates).bit_length() - 1)
                candidates &= rows[members[-1]]
            mask = sum(1 << v for v in members)
            for v in members:
                merged[v] |= mask
            cliques.append(sorted([node, *members]))
    return cliques


@pytest.fixture(scope="module")
def cases():
    rng = random.Random(1)
    shapes = [(rng.randint(0, 16), rng.random()) for _ in range(60)]
    shapes += [(n, 0.3) for n in (63, 64, 65, 128)] + [(n, 0.03) for n in (511, 512, 513, 1025)]
    graphs = [random_graph(rng, *shape) for shape in shapes]
    graphs.append(reduce_to_clique(random_formula(rng, 12, 17)).graph)
    return [(graph, literal_cliques(graph)) for graph in graphs]


def test_the_kernel_equals_the_literal_version(cases, vectors):
    for graph, cliques in cases:
        for threads in 1, 3:
            assert kernel_cliques(graph, threads) == cliques
            run = two_phase.search(graph, None, Budget(threads=threads))
            assert tuple(run.clique) == max(cliques, key=len, default=())


def test_it_stops_at_the_first_clique_of_a_size(cases):
    for graph, cliques in cases:
        largest = max(map(len, cliques), default=0)
        for size, threads in itertools.product(range(1, largest + 1), (1, 4)):
            run = two_phase.search(graph, size, Budget(threads=threads))
            first = next(clique for clique in cliques if len(clique) >= size)
            assert (run.outcome, tuple(run.clique)) == ("found", first)
            if graph.vertex_count < 12:
                assert literal_cliques(graph, size)[-1] == first
        assert two_phase.search(graph, largest + 1, Budget()).outcome == "not-found"


def test_every_clique_is_maximal(cases):
    for graph, cliques in cases[:64]:
        maximal = {tuple(sorted(v - 1 for v in c)) for c in nx.find_cliques(graph.to_networkx())}
        assert set(cliques) <= maximal


@pytest.fixture(scope="module", params=[63, 64, 65, 511, 512, 513, 1024, 1025])
def dense_case(request):
    count, rng = request.param, random.Random(request.param)
    awkward = {v for end in range(0, count + 1, 64) for v in (end - 1, end) if 0 <= v < count}
    among = sorted({*awkward, count - 1, *rng.sample(range(count), 12)})
    missing = [rng.sample(among, 2) for _ in among]
    graph = Graph(count, missing).complement()
    return graph, merges_on_integers(graph, 0)


def test_dense_graphs_at_the_edges_of_words_and_vectors(dense_case, vectors):
    graph, cliques = dense_case
    assert next(two_phase.cliques_by_node(graph, Budget())) == cliques


def test_the_outputs_of_the_authors_program(shared):
    paths = sorted((shared / "two-phase/graphs").glob("*.clq"))
    assert paths
    for path in paths:
        graph = read_graph(path)
        lines = path.with_suffix(".cliques").read_text().splitlines()
        expected = sorted(tuple(int(word) - 1 for word in line.split()) for line in lines)
        for cliques in kernel_cliques(graph, 2), literal_cliques(graph):
            assert sorted(clique for clique in cliques if len(clique) > 1) == expected, path


def test_the_largest_cliques_of_public_formulas(shared):
    for row in table("two-phase/uf20.tsv"):
        solution = solve(shared / "data/satlib/uf20-91" / row["file"], engine="two-phase")
        assert solution.two_phase.largest == int(row["largest_clique"]), row


def test_a_graph_past_the_limit_is_stopped_by_size():
    clauses = [[v] for v in range(1, limits.TWO_PHASE_NEIGHBORS + 3)]
    solution = solve(clauses, engine="two-phase")
    assert (solution.status, solution.two_phase.stopped_by) == ("UNKNOWN", "size")

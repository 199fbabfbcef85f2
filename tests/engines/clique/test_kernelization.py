"""Kernelization, branch and reduce, and blocks: each forced on alone, and then all together."""

import itertools
import random
import re

import networkx as nx
import pytest
from support import SHARED, pysat_says_sat, random_formula, table

from sat2clique import Graph, find_clique, maximum_clique, read_graph
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.engines.clique import dense, searches
from sat2clique.engines.clique.blocks import bound_by_blocks, find_blocks
from sat2clique.engines.clique.branch_and_reduce import branch_and_reduce
from sat2clique.engines.clique.kernelization import ALL_RULES, Rule, kernelize
from sat2clique.engines.clique.partite_form import FormSearch
from sat2clique.engines.clique.searches import Instance
from sat2clique.engines.scheduling import until
from sat2clique.graph import kernel_graph, wrap_graph

PATIENCE = 60
RULES = {rule.name: rule for rule in Rule if rule != Rule.twins} | {"all": ALL_RULES}


def complement_of(lacking, rng=None):
    """The graph that lacks just these edges, in a random order if there is an ``rng``."""
    nodes = rng.sample(list(lacking), len(lacking)) if rng else lacking
    index = {node: v for v, node in enumerate(nodes)}
    return Graph(len(index), [(index[u], index[v]) for u, v in lacking.edges()]).complement()


def random_sparse(rng, most):
    """A sparse graph, with some twins, near twins and triangles for the rules to find."""
    count = rng.randint(3, most - 4)
    graph = nx.gnm_random_graph(count, int(count * rng.uniform(0.7, 3)), rng)
    for new in range(count, count + rng.choice([0, 2, 4]), 2):
        around = rng.sample(range(count), rng.choice([2, 3, 3]))
        graph.add_edges_from(itertools.product([new, new + 1], around))
        if rng.random() < 0.3:
            graph.add_edge(new, rng.randrange(count))
    return graph


def kernelized(graph, rules):
    budget = Budget(PATIENCE)
    reducer = native.Reducer(Instance(kernel_graph(graph)), budget.control)
    list(kernelize(reducer, rules, budget))
    return reducer


def by_networkx(graph):
    other = nx.empty_graph(graph.vertex_count)
    other.add_edges_from(graph.edges())
    return nx.max_weight_clique(other, weight=None)[0]


def by_brute_force(graph):
    cliques = [[]]
    for v in range(graph.vertex_count):
        around = set(graph.neighbors(v))
        cliques += [[*clique, v] for clique in cliques if around.issuperset(clique)]
    return max(cliques, key=len)


def size_of(graph, clique):
    members = set(clique)
    assert len(members) == len(clique)
    assert not any(u in members and v in members for u, v in graph.complement().edges())
    return len(clique)


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize(("referee", "most"), [(by_brute_force, 13), (by_networkx, 24)])
def test_each_rule_keeps_a_largest_clique(name, referee, most):
    rng, fired = random.Random(name), 0
    for _ in range(100):
        graph = complement_of(random_sparse(rng, most), rng)
        reducer = kernelized(graph, RULES[name])
        fired += reducer.left < graph.vertex_count
        cliques = [referee(wrap_graph(each.graph)) for each in reducer.split(unlimited())]
        size = len(referee(graph))
        assert reducer.offset + sum(map(len, cliques)) == size
        assert size_of(graph, reducer.lift(cliques)) == size
        assert (
            size_of(graph, reducer.lift([clique[1:] for clique in cliques[:1]])) >= reducer.offset
        )
    assert fired > 20


@pytest.mark.parametrize("degree", [2, 4, 20])
def test_the_recovered_form_of_a_bipartite_graph_has_a_part_for_each_vertex_of_an_optimum(degree):
    lacking = nx.bipartite.gnmk_random_graph(300, 340, 300 * degree, 1)
    matching = nx.bipartite.maximum_matching(lacking, range(300))
    form = native.PartiteForm(Instance(kernel_graph(complement_of(lacking))), unlimited())
    assert form.part_count == 640 - len(matching) // 2


@pytest.mark.parametrize("rules", [Rule(0), *RULES.values()], ids=["none", *RULES])
def test_branch_and_reduce_agrees_with_networkx(rules):
    rng = random.Random(rules.value)
    for _ in range(20):
        graph = complement_of(random_sparse(rng, 28), rng)
        size = len(by_networkx(graph))
        for brief, cutoff in itertools.product([1, 6], [0, size - 1, size]):
            instance = Instance(kernel_graph(graph))
            instance.raise_cutoff(cutoff)
            list(branch_and_reduce(instance, rules, Budget(PATIENCE), brief))
            assert instance.upper_bound == size
            assert size_of(graph, instance.best) == size or cutoff == size


def test_blocks_never_bound_below_the_clique_number():
    rng = random.Random(0)
    for _ in range(100):
        graph = complement_of(random_sparse(rng, 28), rng)
        lacking = [set(graph.complement().neighbors(v)) for v in range(graph.vertex_count)]
        blocks = find_blocks(lacking, Budget())
        assert sorted(itertools.chain(*blocks)) == list(range(graph.vertex_count))
        instance = Instance(kernel_graph(graph))
        list(bound_by_blocks(instance, Budget(PATIENCE)))
        assert instance.upper_bound >= len(by_networkx(graph))


@pytest.mark.parametrize("block", [nx.chvatal_graph(), nx.mycielski_graph(4)], ids=len)
def test_a_shuffled_graph_that_defeats_colouring_is_proved(block):
    # Each block has no triangle, and one edge of each is planted in a clique.
    rng, size, copies = random.Random(1), len(block), 20
    lacking = nx.disjoint_union_all([nx.complement(block)] * copies)
    planted = {copy * size + v for copy in range(copies) for v in next(iter(block.edges))}
    for u, v in itertools.combinations(lacking, 2):
        if u // size != v // size and not {u, v} <= planted and rng.random() < 0.02:
            lacking.add_edge(u, v)
    result = maximum_clique(complement_of(lacking, rng), timeout=PATIENCE, threads=1)
    assert (len(result.vertices), result.proved) == (2 * copies, True)


@pytest.fixture
def short_turns(monkeypatch):
    """With these, small graphs last long enough to be kernelized, split and searched in turns."""
    for module in dense, searches:
        monkeypatch.setattr(module, "FIRST_TURN", 4)
    monkeypatch.setattr(dense, "_MOST_TO_BRANCH", 40)


def several_components(rng):
    """A graph of some components that the rules leave, and of one that they may not."""
    components = [
        nx.random_regular_graph(rng.randint(3, 6), 2 * rng.randint(5, 9), rng) for _ in "abc"
    ]
    components = [*components[: rng.randint(0, 3)], random_sparse(rng, 24)]
    size = sum(len(by_networkx(complement_of(each))) for each in components)
    return complement_of(nx.disjoint_union_all(components), rng), size


@pytest.mark.usefixtures("short_turns")
def test_components_add_up_for_each_question():
    rng = random.Random(2)
    for _ in range(60):
        graph, size = several_components(rng)
        assert len(maximum_clique(graph, timeout=PATIENCE, threads=1).vertices) == size
        for wanted in size - 1, size, size + 1:
            result = find_clique(graph, wanted, timeout=PATIENCE)
            assert (len(result.vertices) == wanted, result.proved) == (wanted <= size, True)


@pytest.mark.usefixtures("short_turns")
def test_a_stop_at_any_point_leaves_a_clique(monkeypatch):
    graph, size = several_components(random.Random(5))
    for allowed in itertools.count():
        checks = itertools.count()

        def check(_, checks=checks, allowed=allowed):
            if next(checks) == allowed:
                raise TimeUp

        monkeypatch.setattr(Budget, "check", check)
        result = maximum_clique(graph, threads=1)
        assert 0 < size_of(graph, result.vertices) <= size
        if result.proved:
            break
    assert allowed > 5
    assert len(result.vertices) == size


@pytest.mark.usefixtures("short_turns")
def test_ctrl_c_while_a_component_is_set_up_leaves_a_clique(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(searches, "solve_briefly", interrupt)
    graph = complement_of(nx.disjoint_union_all([nx.random_regular_graph(5, 100, 1)] * 2))
    with pytest.raises(KeyboardInterrupt) as stop:
        maximum_clique(graph, threads=1)
    result = stop.value.best
    assert (result.interrupted, result.proved) == (True, False)
    assert size_of(graph, result.vertices) > 0


@pytest.mark.parametrize("ring", [3, 4])
def test_a_huge_graph_soon_gets_the_bound_of_its_form(ring):
    count = 36_000
    graph = Graph(count, [(v, v - v % ring + (v + 1) % ring) for v in range(count)]).complement()
    instance = Instance(kernel_graph(graph))
    job = FormSearch(instance, Budget(PATIENCE)).job()
    waited = sum(until(lambda: instance.upper_bound < count, job))
    assert waited < 50 * count
    assert instance.upper_bound == count // ring * (ring // 2)


@pytest.mark.parametrize("seed", range(4))
def test_a_form_that_folding_hides_is_still_used(seed):
    # The textbook's vertex cover: a pair for each variable, and a triangle for each clause.
    rng, variables = random.Random(seed), 80
    clauses = random_formula(rng, variables, 350)
    lacking = nx.Graph((v, -v) for v in range(1, variables + 1))
    for index, clause in enumerate(clauses):
        lacking.add_edges_from(itertools.combinations([(index, x) for x in clause], 2))
        lacking.add_edges_from(((index, x), -x) for x in clause)
    nx.add_path(lacking, [(0, clauses[0][0]), *map(str, range(1000))])
    size = variables + len(clauses) + 500
    result = find_clique(complement_of(lacking, rng), size, timeout=PATIENCE, threads=1)
    assert (len(result.vertices) == size, result.proved) == (pysat_says_sat(clauses), True)


def test_hubs_and_long_chains_take_linear_time():
    # Two hubs with 30,000 paths of two vertices between them.
    paths = 30_000
    edges = [pair for v in range(2, 2 * paths + 2, 2) for pair in [(0, v), (v, v + 1), (v + 1, 1)]]
    graph = Graph(2 * paths + 2, edges).complement()
    reducer = kernelized(graph, ALL_RULES)
    assert (reducer.left, reducer.offset) == (0, paths + 1)
    assert reducer.spent < 100 * paths


def test_the_kernel_checks_what_python_gives_it():
    budget = Budget()
    reducer = native.Reducer(
        Instance(kernel_graph(complement_of(nx.petersen_graph()))), budget.control
    )
    with pytest.raises(ValueError, match="no such vertex"):
        reducer.branch(10, True)
    assert len(reducer.split(budget.control)) == 1
    for cliques in [[10]], [[0], [0]]:
        with pytest.raises(ValueError, match=r"out of range|more cliques"):
            reducer.lift(cliques)
    with pytest.raises(ValueError, match="no such vertex"):
        reducer.branch(0, True)


# Some quick ones of each kind. The benchmark holds every answer against the table.
PUBLISHED = table("data/hard-graphs.tsv")
QUICK = r"_0(01|07|11|15|29|33|39|75)|_1(11|31)\.|N1(20|21|38|50)-|^protein|1tc|1dc.(64|128)"


@pytest.mark.filterwarnings("ignore:.*has no edge count")
@pytest.mark.parametrize(
    "row",
    [row for row in PUBLISHED if row["value"] and re.search(QUICK, row["file"])],
    ids=lambda row: row["file"],
)
def test_published_values(row):
    graph, size = read_graph(SHARED / "data" / row["file"]), int(row["value"])
    graph = graph if row["problem"] == "clique" else graph.complement()
    result = maximum_clique(graph, timeout=PATIENCE, threads=1)
    assert (len(result.vertices), result.proved) == (size, True)

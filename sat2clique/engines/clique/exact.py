"""The exact engine on any graph: a largest or heaviest clique, and all the maximal ones."""

from collections.abc import Iterator
from itertools import chain

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique import dense
from sat2clique.engines.clique.searches import (
    FIRST_TURN,
    WORK_FOR_THREADS,
    Instance,
    non_edge_count,
)
from sat2clique.engines.scheduling import Job, growing_turns, interleave, until
from sat2clique.errors import CertificateError, LimitError, require_within
from sat2clique.graph import Graph, kernel_graph

# From this density, a graph with weights is searched on one matrix.
_DENSE_WITH_WEIGHTS = 0.25


Sizes = native.Sizes  # of the cliques to list or count


def search(graph: Graph, size: int | None, budget: Budget) -> None:
    """Look for a clique of at least ``size`` vertices, or with None for a largest one.

    The best clique is in ``budget.control``, also after TimeUp or Ctrl-C. A normal return proves
    that it is a largest one, or that it or none has the size.
    """
    budget.begin("exact search")
    instance = Instance(kernel_graph(graph), observer=budget.control)
    if graph.vertex_count:
        instance.offer([0])
    if size is not None:
        size = min(size, graph.vertex_count + 1)
        instance.raise_cutoff(size - 1)
        instance.lower_upper_bound(size)
    for _ in solve(instance, budget):
        pass


def solve(instance: Instance, budget: Budget) -> Job:
    """Solve an instance, with or without weights, by the method that suits its graph."""
    graph = instance.graph
    has_form = graph.is_partite and not instance.weighted
    if not has_form:
        require_within(min(graph.edge_count, non_edge_count(graph)), limits.GRAPH_EDGES, "edges")
    is_dense = graph.density >= (_DENSE_WITH_WEIGHTS if instance.weighted else dense.DENSE)
    method = dense.search if has_form or is_dense else _search_sparse
    yield from until(lambda: instance.solved, method(instance, budget))
    if not instance.solved:
        raise CertificateError(
            f"a search ended between {instance.cutoff} and {instance.upper_bound}"
        )


def _search_sparse(instance: Instance, budget: Budget) -> Job:
    """The dense core is searched as one graph, and each other vertex among its neighbours."""
    rest = native.NeighborhoodSearch(instance, limits.MATRIX_VERTICES, budget.control)
    core = Instance(instance, rest.core, budget.control)

    def search_rest() -> Job:
        yield FIRST_TURN  # the core is likely to give a good cutoff
        for work in growing_turns(FIRST_TURN + instance.graph.vertex_count, 2):
            threads = budget.threads if work >= WORK_FOR_THREADS else 1
            rest.advance(work, threads, budget.control)
            yield work

    jobs = {
        until(lambda: core.solved, dense.search(core, budget)): 1,
        until(lambda: rest.upper_bound <= instance.cutoff, search_rest()): 1 / 2,
    }
    for work in chain([0], interleave(jobs)):
        core.raise_cutoff(instance.cutoff)
        instance.lower_upper_bound(max(instance.cutoff, core.upper_bound, rest.upper_bound))
        yield work


def batches(graph: Graph, sizes: Sizes, budget: Budget) -> Iterator[list[list[int]]]:
    """Every maximal clique of these sizes once, ascending, a few at a time."""
    budget.begin("listing", "cliques")
    lister = native.CliqueLister(kernel_graph(graph), sizes, budget.control)
    while batch := lister.next(budget.control):
        budget.check()
        yield batch


def count(graph: Graph, sizes: Sizes, budget: Budget) -> int:
    """The number of maximal cliques of these sizes."""
    budget.begin("counting", "cliques")
    return native.count_maximal_cliques(kernel_graph(graph), sizes, budget.threads, budget.control)


def require_enumerable(graph: Graph) -> None:
    """Refuse a graph that is too large for ``batches`` and ``count``."""
    if not native.enumerates_whole(kernel_graph(graph)):
        require_within(graph.edge_count, limits.GRAPH_EDGES, "edges")
    elif graph.vertex_count > limits.MATRIX_VERTICES:
        raise LimitError(
            f"a graph this dense can have its maximal cliques listed or counted up to "
            f"{limits.MATRIX_VERTICES:,} vertices, and this one has {graph.vertex_count:,}"
        )
